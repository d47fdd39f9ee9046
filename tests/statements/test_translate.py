"""The expected derivatives are by implicit differentiation."""

import pytest
from support import condition, verdict

from symlv.proof.formula import FALSE

CUBIC = "x' = a - x - x^3"
PREDATION = "x' = x*(1 - x/K - y); y' = y*(x - d)"
SIRS = "S' = w*R - b*S*I; I' = b*S*I - I; R' = I - w*R; domain S + I + R = N"


@pytest.mark.parametrize(
    ("model", "claim"),
    [
        (CUBIC, "diff(coordinate(interior, x), a) = 1/(1 + 3*coordinate(interior, x)^2)"),
        (CUBIC, "diff(coordinate(interior, x), a, a) < 0 and diff(trace(interior), a) < 0"),
        ("x' = 1 - x - (a - b)*x^2; assume a = b", "diff(coordinate(interior, x), a) = -1"),
        (PREDATION, "diff(coordinate(only(x), x), K) = 1"),
        (PREDATION, "diff(coordinate(interior, y), K) = d/K^2 iff K > d"),
        (SIRS, "b*N > 1 implies diff(coordinate(interior, R), N) = 1/(1 + w)"),
    ],
)
def test_a_place_moves_with_a_parameter(model, claim):
    assert verdict(model, claim) == "proved"


def test_a_root_with_no_formula_is_not_taken_for_a_constant():
    found = condition(CUBIC, "diff(coordinate(interior, x), a) = 0")
    assert (found.holds, found.exact) == (FALSE, True)


def test_a_count_has_no_derivative():
    assert verdict("x' = x*(a - 1 - x)", "diff(count(all), a) = 0") == "unknown"


@pytest.mark.parametrize(("rate", "point"), [("-x*(x - 1)/(x - 1)", 1), ("-sqrt(x)^2", -1)])
def test_there_is_no_jacobian_where_the_field_as_written_is_undefined(rate, point):
    assert verdict(f"x' = {rate}", f"trace((2)) = -1 and not trace(({point})) = -1") == "proved"


def test_a_point_off_the_level_set_is_not_moved_onto_it():
    model = "x' = y^2 - x; y' = x - y^2; domain x + y = 2"
    assert verdict(model, "trace((1, 1)) = -3") == "proved"
    assert verdict(model, "trace((1, 5)) = -3") != "proved"
