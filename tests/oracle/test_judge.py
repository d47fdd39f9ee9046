"""The oracle against facts that can be checked by hand, with no call of symlv."""

import pytest

from oracle.judge import Oracle
from oracle.text import NO, YES, Model

ENRICHED = "x' = x*(6 - x) - 6*x*y/(1 + x); y' = y*(2*x/(1 + x) - 1)"
TWO_RINGS = (
    "x' = -y - x*(x^2 + y^2 - 1)*(x^2 + y^2 - 2)/8; y' = x - y*(x^2 + y^2 - 1)*(x^2 + y^2 - 2)/8; real x, y"
)
VOLTERRA = "x' = x*(1 - y); y' = y*(x - 1)"
BISTABLE = "x' = x*(1 - x - 2*y); y' = y*(1 - 2*x - y)"


@pytest.mark.parametrize(
    ("model", "formula"),
    [
        (BISTABLE, "count(all) = 4 and count(all, sink) = 2 and saddle(interior) and node((0, 0))"),
        (BISTABLE, "not globally_stable(only(x)) and not permanent and no_cycles"),
        ("x' = x^2 - 2; y' = y^3 - x; real x, y", "count(all) = 2 and count(all, source) = 1"),
        ("x' = x*(1 - x - y); y' = y*(1 - x - y)", "count(interior) = oo and not equilibrium(interior)"),
        ("x' = x*(1 - x)/(x - 1)", "count(interior) = 0"),
        ("x' = -x^2", "stable(0) and not sink(0) and globally_stable(0) and bounded and not permanent"),
        ("x' = -x^2; real x", "unstable(0) and not bounded"),
        ("x' = x*y; y' = -y - x^2; real x, y", "stable((0, 0))"),
        ("x' = x*y; y' = -y + x^2; real x, y", "unstable((0, 0))"),
        ("x' = y; y' = x^2; real x, y", "unstable((0, 0))"),
        ("x' = -y - x^3; y' = x; real x, y", "supercritical((0, 0)) and not center((0, 0))"),
        ("x' = -y + x^5; y' = x; real x, y", "weak_focus((0, 0), 2) and not subcritical((0, 0))"),
        ("x' = -y + x*z; y' = x + y*z; z' = x^2 + y^2 - z; real x, y, z", "subcritical((0, 0, 0))"),
        (VOLTERRA, "hopf(interior) and not weak_focus(interior, 1) and not no_cycles and not unique_cycle"),
        (VOLTERRA, "not bounded and not dulac(1/(x*y)) and not invariant(x <= 1)"),
        (ENRICHED, "source(interior) and limit_cycle"),
        (TWO_RINGS, "not no_cycles"),
        ("x' = -x - y; y' = x - y", "sink((0, 0)) and not stable((0, 0)) and not bounded"),
        ("x' = y - 2*x*y; y' = 2*x*y - y; domain x + y = 1", "sink(interior) and source(only(x))"),
    ],
)
def test_the_oracle_is_sure_of_what_is_plainly_true(model, formula):
    assert Oracle(Model(model), {}).answer(formula) == YES


@pytest.mark.parametrize(
    ("model", "formula"),
    [
        (VOLTERRA, "center(interior) and not limit_cycle and not unstable(interior)"),
        (ENRICHED, "unique_cycle and bounded and permanent and invariant(x <= 6)"),
        ("x' = x*(2 - x - y); y' = y*(x - 1)", "globally_stable(interior) and no_cycles and permanent"),
    ],
)
def test_the_oracle_is_not_sure_of_what_needs_a_proof(model, formula):
    assert Oracle(Model(model), {}).answer(formula) not in (YES, NO)
