from fractions import Fraction

import pytest

from symlv.signs.intervals import as_intervals
from tests.support import formula


@pytest.mark.parametrize("positive", [False, True])
@pytest.mark.parametrize(
    "text",
    [
        "x^2*(x - 1)*(x - 3) >= 0",
        "(x - 1)^2*(x + 2) > 0 and x < 4",
        "(x - 2)^2 <= 0 or x*(x + 1) < 0",
        "x^2 + 1 > 0 and x != 3",
    ],
)
def test_intervals_hold_at_the_same_points_ends_included(text, positive):
    intervals = as_intervals(formula(text), "x", positive)
    for halves in range(1 if positive else -8, 12):
        at = {"x": Fraction(halves, 2)}
        assert intervals.subs(at) == formula(text).subs(at)
