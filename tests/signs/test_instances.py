"""The sign ladder on unspecified functions. Each statement that is not proved is really false."""

import pytest

from symlv.algebra.expr import as_expr, symbol
from symlv.algebra.functions import applied
from symlv.proof.formula import NEGATIVE, POSITIVE, TRUE
from symlv.signs.mean_values import point_between
from tests.support import flow_of, formula

GAUSE = """nonnegative x, y; real a, b; function g(u), p(u)
x' = x*g(x) - y*p(x); y' = y*(p(x) - d)
assume p(0) = 0 and g(1) = 0 and p'(x) > 0 and g'(x) < 0"""
OPEN_EDGE = GAUSE.replace("p(x) - d", "d - y/x")
KOLMOGOROV = """real a, b, c, d; function M(x, y); x' = x*M; y' = -y
assume diff(M, x) < 0 and diff(M, y) <= 0
assume x >= K implies M <= 0"""
CONCAVE = "nonnegative x; real a; function p(u); x' = -p(x); assume p(0) = 0 and p''(x) < 0 and p'(x) < 2"
RESTORING = "real x; function g(u); x' = -g(x); assume x != 0 implies x*g(x) > 0"
PUNCTURED = "real x, a, b; function g(u); x' = g(x); assume x^2 > 1 implies g'(x) > 0"


@pytest.mark.parametrize(
    ("model", "statement", "true"),
    [
        (GAUSE, "a >= 0 implies p'(a) > 0", True),
        (GAUSE, "p'(a) > 0", False),
        (GAUSE, "a > 0 implies p(a) > 0", True),
        (GAUSE, "a < 0 implies p(a) < 0", False),
        (GAUSE, "a >= 0 and b >= 0 and p(a) = p(b) implies a = b", True),
        (GAUSE, "a >= 0 implies (g(a) > 0 iff a < 1)", True),
        (OPEN_EDGE, "g(0) > 0 and p'(0) >= 0", True),
        (OPEN_EDGE, "p'(0) > 0", False),
        (KOLMOGOROV, "0 <= a < b and 0 <= c <= d implies M(b, d) < M(a, c)", True),
        (KOLMOGOROV, "0 <= a <= b and 0 <= c < d implies M(b, d) < M(a, c)", False),
        (KOLMOGOROV, "0 <= a < b and 0 <= d < c implies M(b, d) < M(a, c)", False),
        (KOLMOGOROV, "a > K and b >= 0 implies M(a, b) < 0", True),
        (KOLMOGOROV, "b >= 0 implies M(K, b) < 0", False),
        (CONCAVE, "a > 0 implies a*p'(a) < p(a) < 2*a", True),
        (CONCAVE, "a > 0 implies p(a) < a", False),
        (PUNCTURED, "1 <= a < b implies g(a) < g(b)", True),
        (RESTORING, "g(0) = 0", True),
        (RESTORING, "g(-1) < 0 < g(1)", True),
        (RESTORING, "g'(0) > 0", False),
        (PUNCTURED, "g(-2) < g(2)", False),
    ],
)
def test_a_statement_on_functions_is_proved_just_when_it_follows(model, statement, true):
    assert flow_of(model).facts.proves(formula(statement, model)) == true


def test_the_cheap_methods_see_assumed_signs_and_monotonicity():
    flow = flow_of(GAUSE)
    inside = flow.facts.given(flow.interior)
    assert inside.signs(flow.jacobian[0][1]) == NEGATIVE
    assert inside.signs(flow.jacobian[1][0]) == POSITIVE
    assert flow.facts.reduce(formula("p'(a) > 0", GAUSE)) != TRUE


def test_a_parameter_is_not_taken_for_the_point_of_the_mean_value_theorem():
    ends = [applied("p", (end,), (0,)).kernels[-1] for end in (as_expr(0), symbol("b"))]
    for name in (point_between(*ends), point_between(*ends[::-1])):
        model = CONCAVE.replace("-p(x)", f"-b*{name}*p(x)")
        assert not flow_of(model).facts.proves(formula(f"p(b) > 0 implies {name} < b", model))
