"""Whether an answer is the expected condition, by exact arithmetic at seeded points."""

import random
from fractions import Fraction
from typing import Any

import sympy as sp

from benchmarks.speed.questions import Question

SAMPLES = 300
_SPREADS = (0.2, 0.7, 2.0)


def samples(question: Question) -> list[list[Fraction]]:
    """Scattered, near and far, about a point at which the formula holds."""
    draw = random.Random(0).lognormvariate
    centre = [question.inside.get(p.name, 1) for p in question.parameters]
    return [
        [Fraction(f"{value * draw(0, spread):.6g}") for value in centre]
        for spread in _SPREADS
        for _ in range(SAMPLES // len(_SPREADS))
    ]


def truths(question: Question, condition: Any) -> list[bool]:
    plain = condition.xreplace({symbol: sp.Symbol(symbol.name) for symbol in condition.free_symbols})
    holds = sp.lambdify([sp.Symbol(p.name) for p in question.parameters], plain, "math")
    return [bool(holds(*point)) for point in samples(question)]


def agrees(question: Question, condition: Any) -> bool:
    return truths(question, condition) == truths(question, question.condition)
