"""sympy with the short cuts that an expert would choose for each kind of question."""

from functools import reduce
from typing import Any

import sympy as sp

from benchmarks.speed.questions import Question
from benchmarks.speed.trial import Trial
from benchmarks.speed.with_sympy import all_positive, existence, hurwitz_matrix, trial_of


def attempt(question: Question, cap: float) -> Trial:
    return trial_of(condition, question, cap)


def condition(question: Question) -> Any:
    return _stability(question) if question.kind else _all_roots_positive(question)


def nullclines(field: list[Any], state: list[Any]) -> list[Any]:
    """The numerators of the rates, less the factors that vanish only where a coordinate does."""
    numerators = (sp.numer(sp.cancel(rate)) for rate in field)
    return [sp.Poly(numerator, *state).terms_gcd()[1].as_expr() for numerator in numerators]


def jacobian(field: list[Any], state: list[Any]) -> sp.Matrix:
    """At an equilibrium with no zero coordinate, where the row of a rate x*g is x times the gradient of g."""
    rows = []
    for x, rate in zip(state, field, strict=True):
        factor = x if rate.subs(x, 0) == 0 else 1
        growth = sp.Add(*(term / factor for term in sp.Add.make_args(rate)))
        rows.append([factor * growth.diff(y) for y in state])
    return sp.Matrix(rows)


def hurwitz(matrix: sp.Matrix, kind: str) -> list[Any]:
    """What is positive just at a sink or source: Liénard and Chipart's half of the Hurwitz conditions."""
    n = matrix.rows
    coefficients = (matrix if kind == "sink" else -matrix).charpoly(simplify=lambda c: c).all_coeffs()
    a = [1, *sp.symbols(f"a1:{n + 1}", cls=sp.Dummy)]
    minors = [hurwitz_matrix(a)[:k, :k].det(method="laplace") for k in range(n - 1, 0, -2)]
    values = dict(zip(a[1:], coefficients[1:], strict=True))
    return [side.xreplace(values) for side in (*a[n:0:-2], *minors)]


def _stability(question: Question) -> Any:
    field, state = question.field, question.state
    signs = {} if question.real else {x: sp.Dummy(positive=True) for x in state}
    # What is positive at every positive state is dropped before the equilibrium makes it large.
    sides = hurwitz(jacobian(field, state), question.kind)
    sides = [sp.factor(side) for side in sides if not sp.expand(side.xreplace(signs)).is_positive]
    cases = []
    for point in sp.solve(nullclines(field, state), state, dict=True):
        if 0 not in point.values():
            cases.append(
                all_positive([*existence(question, point), *(side.xreplace(point) for side in sides)])
            )
    return sp.And(*cases)


def _all_roots_positive(question: Question) -> Any:
    """For three equilibria in one or two variables, where `solve` would give Cardano's formulas.

    The roots of a cubic are distinct and positive just if its discriminant is and its signs alternate.
    """
    state = question.state
    curves = nullclines(question.field, state)
    cubics = [
        sp.Poly(reduce(lambda f, g, x=x: sp.resultant(f, g, *set(state) - {x}), curves), x) for x in state
    ]
    sides = [cubics[0].discriminant()]
    for cubic in cubics:
        sides += [(-1) ** k * c * cubic.LC() for k, c in enumerate(cubic.all_coeffs()) if k]
    return all_positive(sides)
