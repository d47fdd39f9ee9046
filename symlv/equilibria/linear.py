"""The one equilibrium of a face on which the equations are linear, by sparse elimination.

Each pivot has an evident sign, so there is no special case to keep.
"""

from __future__ import annotations

from collections.abc import Sequence

from symlv.algebra.expr import Expr, as_expr, symbol, total
from symlv.equilibria.branch import Branch
from symlv.errors import Undecided
from symlv.model.flow import Flow
from symlv.proof.formula import FALSE, NEGATIVE, POSITIVE, ZERO, Formula, all_of, conjuncts, positive, sign_in
from symlv.signs import clock
from symlv.signs.facts import Facts

_MOST_TERMS, _MOST_PRODUCTS = 3000, 200_000
_TOO_LONG = "the coordinates of an equilibrium are too long to write out"
_CONSTANT = ""
Row = dict[str, Expr]
"""The coefficients of an equation, by variable."""


def on_linear_face(flow: Flow, vanishing: Sequence[Expr], condition: Formula) -> tuple[Branch, ...] | None:
    """None unless some variables vanish, the others are positive, and the equations are linear and regular.

    Raises Undecided if the point is too long to be of use.
    """
    absent = {name for value in vanishing if (name := value.as_variable) in flow.variables}
    present = [name for name in flow.variables if name not in absent]
    signs = {part for name in present for part in conjuncts(positive(symbol(name)))}
    if len(absent) < len(set(vanishing)) or set(conjuncts(condition)) != signs:
        return None
    rows = []
    for name, rate in zip(flow.variables, flow.rates, strict=True):
        if (row := _row(flow, rate, name, absent)) is None:
            return None
        rows += [row] if row else []
    values = _solved(rows, present, flow.facts)
    if values is None:
        return None
    needed = _not_implied(rows, present, flow.facts)
    inside = flow.facts.reduce(all_of(_positive(values[name], flow.facts) for name in needed))
    point = tuple(values.get(name, as_expr(0)) for name in flow.variables)
    return () if inside == FALSE else (Branch(point, inside),)


def _positive(value: Expr, facts: Facts) -> Formula:
    """Without a long denominator multiplied in."""
    below = facts.signs(value.den)
    return sign_in(value.num, below) if below in (POSITIVE, NEGATIVE) else positive(value)


def _row(flow: Flow, rate: Expr, name: str, absent: set[str]) -> Row | None:
    if rate.kernels or not rate.den.variables.isdisjoint(flow.variables):
        return None
    own = rate.num.at(dict.fromkeys(absent & rate.num.variables, 0))
    if name in own.variables and not own.coefficients(name)[0]:
        own = own / symbol(name).num
    table = own.collect(flow.variables)
    if any(sum(power for _, power in monomial) > 1 for monomial in table):
        return None
    return {monomial[0][0] if monomial else _CONSTANT: Expr(c) for monomial, c in table.items()}


def _solved(equations: Sequence[Row], unknowns: Sequence[str], facts: Facts) -> dict[str, Expr] | None:
    rows, eliminated = [dict(row) for row in equations], []
    while rows:
        clock.tick()
        rows.sort(key=lambda row: len(row.keys() - {_CONSTANT}))
        options = ((i, n) for i, row in enumerate(rows) for n in _by_use(row, rows))
        found = next(((i, n) for i, n in options if 0 not in facts.signs(rows[i][n])), None)
        if found is None:
            return None
        row, name = rows.pop(found[0]), found[1]
        pivot = -row.pop(name)
        value = {other: _times(c, 1 / pivot) for other, c in row.items()}
        eliminated.append((name, value))
        for other in rows:
            if (weight := other.pop(name, None)) is not None:
                for key, c in value.items():
                    if new := _bounded(other.pop(key, 0) + _times(weight, c)):
                        other[key] = new
    if len(eliminated) < len(unknowns):
        return None
    values = {_CONSTANT: as_expr(1)}
    for name, value in reversed(eliminated):
        clock.tick()
        values[name] = _bounded(total(_times(c, values[other]) for other, c in value.items()))
    return values


def _by_use(row: Row, rows: Sequence[Row]) -> list[str]:
    return sorted(row.keys() - {_CONSTANT}, key=lambda name: (sum(name in own for own in rows), name))


def _times(first: Expr, second: Expr) -> Expr:
    if first.size * second.size > _MOST_PRODUCTS:
        raise Undecided(_TOO_LONG)
    return _bounded(first * second)


def _bounded(value: Expr) -> Expr:
    if value.size > _MOST_TERMS:
        raise Undecided(_TOO_LONG)
    return value


def _not_implied(rows: Sequence[Row], present: Sequence[str], facts: Facts) -> list[str]:
    """Variables whose being positive makes the others so: a term alone on its side has the other's sign."""
    needs: list[tuple[str, set[str]]] = []
    for row in rows:
        signs = {name: facts.signs(c) for name, c in row.items()}
        for side, other in ((POSITIVE, NEGATIVE), (NEGATIVE, POSITIVE)):
            own = [name for name in row if not signs[name] <= other | ZERO]
            if len(own) == 1 and signs[own[0]] == side and other in signs.values():
                needs.append((own[0], row.keys() - {own[0], _CONSTANT}))

    def follows(start: set[str]) -> bool:
        known = set(start)
        while new := {name for name, others in needs if name not in known and others <= known}:
            known |= new
        return known.issuperset(present)

    kept = set(present)
    for name in present:
        kept -= {name} if follows(kept - {name}) else set()
    return [name for name in present if name in kept]
