import pytest

from symlv.algebra.expr import as_expr
from symlv.proof.formula import Property
from symlv.theorems.lienard import (
    damped_far_out,
    kuang_freedman_uniqueness,
    lienard_uniqueness,
    zhang_uniqueness,
)
from tests.support import applies, declines, flow_of, verdict

# By averaging, F = x(x² − 1)(x² − 4)(x² − 9)/1000 gives three cycles, and the outermost attracts.
THREE_CYCLES = "x*(x^2 - 1)*(x^2 - 4)*(x^2 - 9)/1000"


@pytest.mark.parametrize(
    ("model", "claim"),
    [
        ("real x, y, mu; x' = y; y' = mu*(1 - x^2)*y - x", "unique_cycle iff mu != 0"),
        ("real x, y; x' = y; y' = y - y^3/3 - x", "unique_cycle"),
        ("real x, y; x' = y; y' = (1 - x^2)*y - x^3", "unique_cycle"),
        ("x' = a - (b + 1)*x + x^2*y; y' = b*x - x^2*y", "b > 1 + a^2 implies unique_cycle"),
    ],
)
def test_classical_oscillators_have_one_cycle(model, claim):
    assert verdict(model, claim) == "proved"


def test_damping_that_changes_sign_often_is_declined():
    flow = flow_of(f"real x, y; x' = y - {THREE_CYCLES}; y' = -x")
    for sign in (-1, 1):
        assert declines(flow, lienard_uniqueness(flow, 0, sign))
        assert declines(flow, zhang_uniqueness(flow, 0, (), sign))
        assert declines(flow, kuang_freedman_uniqueness(flow, 0, as_expr(-1), as_expr(1), (), sign))


def test_uniqueness_needs_a_cycle():
    flow = flow_of("real x, y; x' = y; y' = -x - (1 + x^2)*y")
    assert declines(flow, lienard_uniqueness(flow, 0, 1))


def test_far_damping_bounds_orbits_only_with_a_restoring_force():
    for force, check in (("x^3 - x", applies), ("x^2", declines), ("-x", declines)):
        flow = flow_of(f"real x, y; x' = y; y' = (1 - x^2)*y - ({force})")
        assert check(flow, damped_far_out(flow, Property("bounded"), 0))
