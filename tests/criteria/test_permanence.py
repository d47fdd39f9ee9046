import pytest
from support import applies, declines, flow_of, formula, point, verdict

from symlv.algebra.functions import log
from symlv.errors import Undecided
from symlv.proof.formula import TRUE, Property
from symlv.theorems.extinction import (
    attracting_equilibrium,
    falling_function,
    interior_orbit_leaves,
    no_interior_equilibrium,
    saturated_equilibrium,
)
from symlv.theorems.faces import Face
from symlv.theorems.permanence import Stage, attracting_boundary, average_lyapunov, permanent_by_comparison

COMPETITION = "x' = x*(1 - x - {a}*y); y' = y*(1 - y - {a}*x)"
CYCLIC = "x' = x*(1 - x - {a}*y - {b}*z); y' = y*(1 - {b}*x - y - {a}*z); z' = z*(1 - {a}*x - {b}*y - z)"
SEIR = "S' = m - b*S*I - m*S; E' = b*S*I - (s + m)*E; I' = s*E - (g + m)*I; R' = g*I - m*R"


@pytest.mark.parametrize(
    ("model", "condition"),
    [
        ("x' = x*(1 - x - a*y); y' = r*y*(1 - y - b*x)", "a < 1 and b < 1"),
        ("x' = x*(r*(1 - x/K) - a*y/(x + h)); y' = y*(b*x/(x + h) - d)", "K*(b - d) > d*h"),
        (SEIR, "b*s > (s + m)*(g + m)"),
        ("S' = A - b*S*I/(S + I) - m*S; I' = b*S*I/(S + I) - (g + m)*I", "b > g + m"),
        (CYCLIC.format(a="a", b="b"), "a + b < 2"),
    ],
)
def test_the_condition_for_permanence_is_exact(model, condition):
    assert verdict(model, f"permanent iff {condition}") == "proved"


@pytest.mark.parametrize(
    "model",
    [
        "x' = x*(a - b*y); y' = y*(c*x - d)",
        "x' = x*(x - 1)*(2 - x)",
        "x' = x*(1 - x - a*y - b*z); y' = y*(c*x - d); z' = z*(e*x - m)",
        "x' = x*(1 - x - y/2 - 2*z); y' = y*(1 - 3*x - y - z/2); z' = z*(1 - x/3 - 2*y - z)",
    ],
)
def test_a_system_is_shown_not_permanent(model):
    assert verdict(model, "not permanent") == "proved"


def test_a_ratio_dependent_predator_persists_by_comparison():
    model = "x' = x*(1 - x) - s*x*y/(x + y); y' = y*(x/(x + y) - r)"
    assert verdict(model, "s < 1 and r < 1 implies permanent") == "proved"


def test_a_leslie_predator_is_permanent_although_the_field_has_a_pole():
    assert verdict("x' = x*(1 - x) - a*x*y/(x + d); y' = b*y*(1 - y/x)", "permanent") == "proved"


def test_a_cycle_of_saddles_repels_or_attracts_by_its_eigenvalues():
    for b, repels in (("5/4", True), ("2", False)):
        flow = flow_of(CYCLIC.format(a="1/2", b=b))
        assert applies(flow, average_lyapunov(flow, (), (Stage(flow.state),))) == repels
        assert declines(flow, average_lyapunov(flow, (), tuple(Stage((x,)) for x in flow.state)))
        matrix = tuple(
            tuple(f / x * (x == y) for y in flow.state) for x, f in zip(flow.state, flow.rates, strict=True)
        )
        stages = (Stage(flow.state, matrix), Stage(flow.state))
        assert applies(flow, attracting_boundary(flow, (), stages)) != repels


def test_repelling_faces_need_a_compact_attractor_and_must_cover_the_boundary():
    flow = flow_of("x' = x")
    assert declines(flow, average_lyapunov(flow, (), (Stage(flow.state),)))
    flow = flow_of("x' = x*(1 - x); y' = -y")
    assert declines(flow, average_lyapunov(flow, (), (Stage(flow.state[:1]),)))


def test_equilibria_do_not_speak_for_a_face_with_a_limit_cycle():
    flow = flow_of("x' = x*(1 - x/6 - y/(1 + x)); y' = y*(2*x/(1 + x) - 1); z' = z*(x - 1/2 - z)")
    face = Face(flow, flow.state[2:])
    assert not face.averages_at_equilibria(flow.state[2:])
    assert face.only_equilibria_recur() != TRUE


def test_comparison_needs_growth_where_the_variable_vanishes():
    for model, judge in (("x' = x*(1 - x)", applies), ("x' = -x^2", declines)):
        flow = flow_of(model)
        (x,) = flow.state
        assert judge(flow, permanent_by_comparison(flow, formula("0 = 0"), ((x, flow.rates[0] / x),)))


def test_the_refutations_decline_a_permanent_system():
    flow = flow_of(COMPETITION.format(a="(1/2)"))
    x, y = flow.state
    assert declines(flow, no_interior_equilibrium(flow))
    assert declines(flow, saturated_equilibrium(flow, (y,), point(1, 0), (), TRUE))
    assert declines(flow, attracting_equilibrium(flow, ~Property("permanent"), point(1, 0), (), TRUE))
    assert declines(flow, interior_orbit_leaves(flow, x))


def test_the_refutations_apply_to_strong_competition():
    flow = flow_of(COMPETITION.format(a="2"))
    assert applies(flow, saturated_equilibrium(flow, flow.state[1:], point(1, 0), (), TRUE))
    assert applies(flow, attracting_equilibrium(flow, ~Property("permanent"), point(1, 0), (), TRUE))


def test_a_lyapunov_function_with_a_minimum_refutes_nothing():
    flow = flow_of("x' = x*(1 - x)")
    (x,) = flow.state
    for reason in ("critical point", "unbounded"):
        assert declines(flow, falling_function(flow, x - log(x), reason))


def test_a_witness_may_not_choose_the_value_of_a_parameter():
    flow = flow_of(COMPETITION.format(a="a") + "; assume a < 1")
    with pytest.raises(Undecided, match="neither parameters"):
        saturated_equilibrium(flow, flow.state[1:], point(1, 0), ("a",), TRUE)
    with pytest.raises(Undecided, match="neither parameters"):
        attracting_equilibrium(flow, ~Property("permanent"), point(1, 0), ("a",), TRUE)


def test_a_cycle_on_a_face_may_resist_an_invader_that_its_equilibrium_admits():
    for growth, judge in ((-1, applies), (1, declines)):
        flow = flow_of(
            f"real x, y; let R = {growth} - x^2 - y^2; "
            "x' = x*R - y; y' = y*R + x; z' = z*(1/2 - x^2 - y^2 - z)"
        )
        assert judge(flow, average_lyapunov(flow, (), (Stage(flow.state[2:]),)))


def test_only_an_interior_attractor_of_all_orbits_gives_permanence():
    for model, judge in (("x' = x*(2 - x)", applies), ("x' = x*(x - 1)*(2 - x)", declines)):
        flow = flow_of(model)
        assert judge(flow, attracting_equilibrium(flow, Property("permanent"), point(2), (), TRUE))
