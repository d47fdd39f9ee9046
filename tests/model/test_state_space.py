import pytest
from support import flow_of, verdict

from symlv.errors import InputError, Undecided
from symlv.language import parse_model
from symlv.model.state_space import read_flow


def test_the_orthant_is_taken_if_the_flow_cannot_leave_it():
    assert len(flow_of("x' = a - x*y\ny' = x - y").walls) == 2


def test_the_term_that_leads_out_is_named():
    reading = read_flow(parse_model("x' = x*(1 - x) - h"))
    assert reading.flow.walls == ()
    assert reading.leak[0] == "x"


def test_an_assumption_can_keep_the_flow_in_the_orthant():
    assert flow_of("x' = a - b - x").walls == ()
    assert len(flow_of("x' = a - b - x\nassume a > b").walls) == 1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x' = a - b*x\nassume a > b and b > a", "nothing satisfies"),
        ("x' = -x\ny' = x\nz' = z\ndomain x + y + z = 1", "not conserved"),
        ("nonnegative x\nx' = -x\ndomain x < -1", "nothing satisfies"),
        ("x' = x*(1 - x)\nassume x < 1", "write domain"),
        ("x' = x*(1 - x)\ny' = y*(x - d)\nassume x > 0 and y > 0", "write domain"),
        ("x' = x*(1 - x)\ny' = y*(x - d)\nassume x + y <= K", "write domain"),
    ],
)
def test_a_model_that_means_nothing_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        flow_of(text)


def test_a_point_where_the_field_is_undefined_is_no_equilibrium():
    assert verdict("real x\nx' = x^2/x", "count(all) = 0") == "proved"


def test_a_comparison_with_an_undefined_part_is_false():
    assert verdict("x' = -a*x", "(a - 1)/(a - 1) = 1") == "refuted"
    assert verdict("x' = -a*x", "sqrt(a - 1) >= 0 iff a >= 1") == "proved"
    assert verdict("x' = -a*x", "not 1/(a - 1) = 0 and (not 1/(a - 1) != 0 iff a = 1)") == "proved"


def test_an_assumption_that_can_hold_on_the_whole_state_space_is_kept():
    assert verdict("x' = x*(1 - x)\ndomain x <= 1\nassume x < a", "a > 2") == "refuted"


@pytest.mark.parametrize("domain", ["x <= 1 or y <= 1", "not (x > 1 and y > 1)", "a > 1 implies x <= 1"])
def test_a_domain_with_a_choice_is_not_read_as_the_whole_orthant(domain):
    with pytest.raises(Undecided, match="joined by 'and'"):
        flow_of(f"x' = 2 - x; y' = 2 - y; domain {domain}")


def test_a_choice_that_the_rest_of_the_domain_implies_is_dropped():
    assert len(flow_of("x' = -x; y' = -y; domain x <= 1 and (x <= 2 or y <= 1)").walls) == 3


def test_the_orthant_is_given_up_only_for_functions_that_lead_out():
    model = "function h(y); x' = h(y) - x; y' = -y; assume h(0) = 0 and h'(0) = 0 and h''(0) = 0"
    assert flow_of(f"{model} and h'''(y) != 0").walls == ()
    # Here h ≥ 0 by Taylor's theorem, which is beyond the lemmas on functions.
    with pytest.raises(Undecided, match="declare it"):
        flow_of(f"{model} and h'''(y) > 0")
