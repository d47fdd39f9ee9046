import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symlv.algebra.expr import symbol, total
from symlv.algebra.text import to_text
from symlv.language import parse_formula, parse_model
from symlv.model.meaning import Meaning
from symlv.proof.formula import RELATIONS, And, Or, all_of, any_of, exists, positive, sign_in
from symlv.proof.phrasing import phrase

MODEL = parse_model("x' = a*b*c*d*h*r*H*K*beta*gamma*mu*rho*sigma")


def meaning(text):
    return Meaning().formula(parse_formula(text, MODEL).formula)


@pytest.mark.parametrize(
    "text",
    [
        "K*(b - d) > (b + d)*h",
        "K*(b - d) > d*h",
        "K*(b - d) = (b + d)*h",
        "beta*sigma > (gamma + mu)*(mu + sigma)",
        "b < a^2 + 1",
        "a*b < 1",
        "a > 2",
        "a >= -1/2",
        "b > d",
        "a^2 > 1",
        "4*H < K*r",
        "(a - 1)*(b - 1) > 0",
        "d*h < K*(b - d) < (b + d)*h",
        "0 < a < 1",
        "1/2 <= a < 1 or b != c",
        "rho*(sigma - b - 1) < sigma*(b + sigma + 3)",
        "true",
        "false",
    ],
)
def test_a_condition_comes_back_as_a_paper_states_it(text):
    assert to_text(phrase(meaning(text))) == text


def test_a_state_variable_stands_on_the_left():
    assert to_text(phrase(meaning("K > x"), variables=["x"])) == "x < K"


def test_a_quantified_formula_is_refused():
    with pytest.raises(ValueError, match="quantified"):
        phrase(exists(["x"], positive(symbol("x") - symbol("a"))))


def unordered(formula):
    if isinstance(formula, And | Or):
        return type(formula), frozenset(map(unordered, formula.parts))
    return formula


letters = st.sampled_from([symbol("a"), symbol("b"), symbol("c"), 1, 1])
sums = st.lists(st.builds(lambda k, u, v: k * u * v, st.integers(-2, 2), letters, letters), max_size=4).map(
    total
)
signs = st.sampled_from(list(RELATIONS.values()))
comparisons = st.builds(lambda u, v, w, s: sign_in(u * v + w, s), sums, sums, sums, signs)
bounds = st.builds(
    lambda u, v, w, s, z: sign_in(u - v, s) & sign_in(u - w, z), sums, sums, sums, signs, signs
)
formulas = st.lists(
    st.lists(comparisons | bounds, min_size=1, max_size=3).map(all_of), min_size=1, max_size=2
)


@settings(derandomize=True, deadline=None, max_examples=120)
@given(formulas.map(any_of))
def test_the_phrase_means_exactly_the_same(formula):
    assert unordered(meaning(to_text(phrase(formula)))) == unordered(formula)
