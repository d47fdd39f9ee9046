"""Faults of a model that show without any analysis."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from fractions import Fraction

from symlv.algebra import terms as t
from symlv.algebra.text import to_text
from symlv.language.binding import free_names, rational
from symlv.language.functions import refusal
from symlv.language.limits import Complaint
from symlv.language.source import shortened
from symlv.model.model import Model

_HOLDS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


def check_rate(rate: t.Term, complain: Complaint) -> None:
    for node in t.walk(rate):
        match node:
            case t.Name(name) if name.endswith("'"):
                raise complain(f"this equation is implicit: put in the right side of {name}, or solve for it")
            case t.Call(name) if name in t.QUERIES and name != "diff":
                raise complain(f"{name}(...) depends on the equations, and cannot be part of them")
            case t.Constant("oo"):
                raise complain("infinity has no place in an equation")
            case t.Comparison():
                raise complain(refusal("a comparison", "piecewise"))
            case t.Quotient(_, t.Number(value)) if not value:
                raise complain("this equation divides by zero")


def check_value(model: Model, name: str, complain: Complaint) -> None:
    term = model.values[name]
    for other in free_names(term):
        if other in model.variables:
            raise complain(f"the value of {name} holds the state variable {other}: define {name} with let")
    value, declared = rational(term), model.ranges.get(name, "real")
    if value is not None and declared != "real" and (value < 0 or (value == 0 and declared == "positive")):
        raise complain(f"{name} is declared {declared}, and cannot be {shortened(to_text(term))}")


def check_assumption(model: Model, assumption: t.Term, complain: Complaint) -> None:
    for left, relation, right in _comparisons(assumption):
        low, high = rational(left), rational(right)
        text = shortened(to_text(t.Comparison((left, right), (relation,))))
        if low is not None and high is not None and not _HOLDS[relation](low, high):
            raise complain(f"nothing satisfies the assumption {text}: it is false at the values that are set")
        if isinstance(left, t.Name) and high is not None:
            _check_bound(model, left.name, relation, high, text, complain)
        elif isinstance(right, t.Name) and low is not None:
            _check_bound(model, right.name, _MIRRORED.get(relation, relation), low, text, complain)


def _check_bound(
    model: Model, name: str, relation: str, bound: Fraction, text: str, complain: Complaint
) -> None:
    kind = model.ranges.get(name, "real" if name in model.variables else "positive")
    if kind == "real" or relation not in ("<", "<=", "=") or bound > 0:
        return
    if bound < 0 or relation == "<" or kind == "positive":
        why = f"is declared {kind}" if name in model.ranges else "is positive by default"
        raise complain(f"nothing satisfies the assumption {text}, as {name} {why}: declare `real {name}`")


def _comparisons(formula: t.Term) -> Iterator[tuple[t.Term, t.Relation, t.Term]]:
    if isinstance(formula, t.Comparison):
        yield from zip(formula.sides, formula.relations, formula.sides[1:], strict=False)
    elif isinstance(formula, t.Connective) and formula.name == "and":
        for part in formula.parts:
            yield from _comparisons(part)
