import pytest
from support import flow_of, verdict

from symlv.errors import InputError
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
