"""A question as polynomial constraints on one equilibrium, for z3 and QEPCAD. Making them is not timed."""

from typing import Any

import sympy as sp

from benchmarks.speed.questions import Question
from benchmarks.speed.with_tuned_sympy import hurwitz, jacobian, nullclines


def constraints(question: Question) -> list[Any]:
    field, state = question.field, question.state
    sides = hurwitz(jacobian(field, state), question.kind) if question.kind else []
    return [
        *(sp.Ne(x, 0) if question.real else x > 0 for x in state),
        *(sp.Eq(curve, 0, evaluate=False) for curve in nullclines(field, state)),
        *(positive(side, question) for side in sides),
    ]


def positive(side: Any, question: Question) -> Any:
    numerator, denominator = sp.fraction(sp.cancel(side))
    signs = {} if question.real else {x: sp.Dummy(positive=True) for x in question.state}
    known = denominator.xreplace(signs).is_positive
    return sp.Gt(numerator if known else sp.expand(numerator * denominator), 0, evaluate=False)
