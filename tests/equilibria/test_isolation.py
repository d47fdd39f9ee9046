from fractions import Fraction

import flint
import pytest

from symlv.algebra.expr import as_expr, symbol
from symlv.algebra.functions import absolute, exp
from symlv.equilibria.ball_spectrum import _by_routh, ball_spectrum
from symlv.equilibria.branch import Branch
from symlv.equilibria.isolation import decided, equations_of, isolate
from symlv.equilibria.subdivision import Search
from symlv.proof.formula import TRUE, nonnegative, nonzero, positive, zero
from tests.support import flow_of

x = symbol("x")


def solving(value, side=TRUE):
    return Branch((x,), zero(value) & side, "unresolved", ("x",), None)


def box(low, high):
    return ((Fraction(low), Fraction(high)),)


def test_a_box_passes_only_with_exactly_one_zero():
    equations = equations_of(solving(x**2 - 2))
    assert equations.has_one_zero_in(box("1.4", "1.5"))
    assert not equations.has_one_zero_in(box("1.5", "1.6"))
    assert not equations.has_one_zero_in(box(-2, 3))


def test_a_box_with_a_corner_of_the_function_does_not_pass():
    assert not equations_of(solving(absolute(x) / 10 + x)).has_one_zero_in(box(-1, 1))


def test_a_zero_that_breaks_a_side_condition_is_no_point():
    assert isolate(solving(exp(x) - 2 - x, positive(x)), [Fraction(-2)]) is None
    assert isolate(solving(exp(x) - 2 - x, positive(x)), [Fraction(2)]) is not None


def test_a_ball_across_zero_decides_nothing():
    around = {"x": flint.arb(0, 1)}
    assert [decided(test(x), around) for test in (zero, nonzero, positive, nonnegative)] == [None] * 4


def test_subdivision_finds_two_zeros_that_are_very_close():
    # exp(u) = 1 + u + ε has the roots ±√(2ε), to first order.
    search = Search(solving(exp(x - 1) - x - Fraction(2, 10**10), positive(x) & positive(5 - x)))
    search.exhaust()
    assert search.region is not None
    assert [float(point.tight[0][0]) - 1 for point in search.points] == pytest.approx([-2e-5, 2e-5], 1e-4)


@pytest.mark.parametrize(
    ("rates", "growing"),
    [
        ("x' = y; y' = -x", None),
        ("x' = -x + y; y' = x - y", None),
        ("x' = y; y' = x", 1),
        ("x' = y; y' = -x - 2*y", 0),
        ("x' = y; y' = -x + y/10^30", 2),
        ("x' = abs(x) - 2*x; y' = -y", None),
    ],
)
def test_a_kind_is_given_only_to_a_smooth_hyperbolic_point(rates, growing):
    found = ball_spectrum(flow_of(f"real x, y; {rates}"), (as_expr(0), as_expr(0)), {})
    assert (found and found.growing) == growing


@pytest.mark.parametrize("roots", [(-1, -2, -3), (1, -2, -4), (1, 2, -7, -9), (1, 2, 3, 4, -6)])
def test_routh_counts_the_positive_roots(roots):
    coefficients = flint.arb_poly.from_roots(roots).coeffs()[::-1]
    assert _by_routh(coefficients) == sum(root > 0 for root in roots)
