"""Sentences about a claim as a whole: the values that it speaks of, and its counterexample."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from symlv.algebra import terms as t
from symlv.algebra.expr import Expr, symbol
from symlv.algebra.functions import applied
from symlv.model.meaning import Value
from symlv.proof.formula import FALSE
from symlv.proof.prose import Text, joined, listed, say

_LARGEST_SHOWN = 60


def computed_values(computed: Iterable[tuple[t.Term, Value]], at: Mapping[str, Expr] | None = None) -> Text:
    """The value of each query of a claim, at a state if one is given."""
    shown = []
    for term, value in computed:
        if value.defined != FALSE and value.expr.size <= _LARGEST_SHOWN:
            try:
                shown.append(say("$@term = @value$", term=term, value=value.expr.subs(at or {})))
            except ZeroDivisionError:
                shown.append(say("@term undefined", term=term))
    return (
        say("Direct computation gives @values.", values=listed(list(dict.fromkeys(shown))))
        if shown
        else Text("")
    )


def assignment(
    values: Mapping[str, Expr], functions: Mapping[str, Expr], declared: Mapping[str, tuple[str, ...]]
) -> Text:
    """r = K = 1 and b = 2: names with one value are written together."""
    groups: dict[Expr, list[Expr]] = {}
    for name, value in values.items():
        groups.setdefault(value, []).append(symbol(name))
    shown = [
        say("$@f = @body$", f=applied(name, tuple(map(symbol, declared[name]))), body=body)
        for name, body in functions.items()
    ]
    shown += [say("$@names$", names=joined([*names, value], " = ")) for value, names in groups.items()]
    return listed(shown)
