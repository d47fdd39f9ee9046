"""The textbook's recipe in plain sympy: solve, Jacobian, Hurwitz determinants, reduce_inequalities."""

import signal
from collections.abc import Callable
from typing import Any

import sympy as sp
from sympy.core.cache import clear_cache

from benchmarks.speed.processes import Cost
from benchmarks.speed.questions import Question
from benchmarks.speed.trial import Trial, timed


def attempt(question: Question, cap: float) -> Trial:
    return trial_of(condition, question, cap)


def trial_of(script: Callable[[Question], Any], question: Question, cap: float) -> Trial:
    """A script ends with inequalities. Reducing them for one parameter counts only where that succeeds."""
    clear_cache()
    # With no handler the signal ends the process, even inside compiled code.
    signal.setitimer(signal.ITIMER_REAL, cap)
    try:
        found, cost = timed(lambda: script(question))
        if found is None:
            return Trial(None, f"only Cardano's formulas, after {cost.wall:.2g} s")
        inequalities, parameter = sp.And.make_args(found), question.read(question.parameter)
        try:
            reduced, more = timed(lambda: sp.reduce_inequalities(sorted(inequalities, key=str), parameter))
        except NotImplementedError:
            return Trial(cost, "unreduced", found)
        return Trial(Cost(cost.wall + more.wall, cost.cpu + more.cpu), "", reduced)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def condition(question: Question) -> Any:
    """None for a count, since the formulas for the roots of a cubic do not show which are real."""
    field, state = sp.Matrix(question.field), question.state
    points = [point for point in sp.solve(list(field), state, dict=True) if 0 not in point.values()]
    if question.kind is None:
        return None
    cases = []
    for point in points:
        jacobian = field.jacobian(state).subs(point).applyfunc(sp.factor)
        a = (jacobian if question.kind == "sink" else -jacobian).charpoly(simplify=sp.factor).all_coeffs()
        minors = [hurwitz_matrix(a)[:k, :k].det(method="berkowitz") for k in range(1, len(state))]
        cases.append(all_positive([*existence(question, point), *minors, a[-1]]))
    return sp.And(*cases)


def existence(question: Question, point: dict[Any, Any]) -> list[Any]:
    return [value**2 if question.real else value for value in point.values()]


def hurwitz_matrix(a: list[Any]) -> sp.Matrix:
    n = len(a) - 1
    return sp.Matrix(n, n, lambda i, j: a[2 * j - i + 1] if 0 <= 2 * j - i + 1 <= n else 0)


def all_positive(sides: list[Any]) -> Any:
    factored = (sp.Mul.make_args(sp.factor(side)) for side in sides)
    return sp.And(*(sp.Mul(*(f for f in factors if not f.is_positive)) > 0 for factors in factored))
