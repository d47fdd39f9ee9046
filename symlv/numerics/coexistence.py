"""Parameters at which a large system has an interior equilibrium. They are candidates, and prove nothing.

Among many parameters, plain or random values almost never let all species coexist. So the equilibrium is
chosen along with them: each equation in turn is solved for a symbol that stands alone on one side of it.
"""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from symlv.algebra.expr import Expr, as_expr
from symlv.algebra.poly import Poly
from symlv.equilibria.web import gradients
from symlv.model.flow import Flow
from symlv.numerics.floats import evaluate, may_hold
from symlv.proof.formula import ANY, POSITIVE, ZERO, Atom, conjuncts
from symlv.signs import clock

Values = dict[str, Fraction]
_SIZES = [Fraction(text) for text in ("1", "1", "2", "3", "5", "10", "1/2", "1/5", "1/10")]
_TRIALS = 150
_MOST_UNSTABLE = 3


def _pivots(equation: Poly) -> list[str]:
    """The symbols that are positive if the others are: linear, and in all the terms of one sign alone."""
    sides = [
        [dict(monomial) for monomial, c in equation.terms() if (c > 0) == gain] for gain in (True, False)
    ]
    return [
        name
        for own, other in (sides, sides[::-1])
        for name in sorted(own[0] if own and other else ())
        if all(term.get(name) == 1 for term in own) and not any(name in term for term in other)
    ]


def _order(equations: Sequence[Poly], state: Sequence[str]) -> list[tuple[Poly, str]] | None:
    """Each equation with a pivot that no earlier one holds."""
    left, last = {equation: _pivots(equation) for equation in equations}, []
    uses = Counter(name for equation in left for name in equation.variables)
    while left:
        options = [(name in state, e, name) for e, own in left.items() for name in own if uses[name] == 1]
        options = options or [
            (name in state, e, name)
            for e in left
            for name in sorted(e.variables)
            if uses[name] == 1 and e.degree(name) == 1
        ]
        if not options:
            return None
        _, equation, name = min(options, key=lambda option: option[0])
        last.append((equation, name))
        uses.subtract(equation.variables)
        del left[equation]
    return last[::-1]


def _completed(
    flow: Flow, order: Sequence[tuple[Poly, str]], chosen: Mapping[str, Fraction]
) -> Values | None:
    values = dict(chosen)
    for equation, name in order:
        constant, slope = (own.at(values).value for own in equation.coefficients(name))
        if not slope:
            return None
        values[name] = -constant / slope
    floats = {name: float(value) for name, value in values.items()}
    return values if may_hold(flow.assumptions & flow.interior, floats) else None


def _growth(flow: Flow, values: Values) -> float:
    """The largest real part of an eigenvalue."""
    import numpy

    floats = {name: float(value) for name, value in values.items()}
    rows = numpy.array([[evaluate(e, floats) if e else 0.0 for e in row] for row in gradients(flow, ())])
    return float(numpy.linalg.eigvals(rows).real.max()) if numpy.isfinite(rows).all() else 0.0


def coexisting(flow: Flow) -> Iterator[dict[str, Expr]]:
    """The plainest values; then with a parameter at 0 or below; then some with an unstable equilibrium."""
    if any(rate.kernels for rate in flow.rates):
        return
    balance = conjuncts(flow.facts.given(flow.interior).reduce(flow.stationary))
    equations = [own.poly for own in balance if isinstance(own, Atom) and own.signs == ZERO]
    if len(equations) < len(balance) or not balance:
        return
    plain = dict.fromkeys((*flow.variables, *flow.parameters), Fraction(1))
    ranges = {name: flow.facts.ranges.get(name, ANY) for name in flow.parameters}
    loose = [name for name in flow.parameters if ranges[name] != POSITIVE]
    special: list[Values] = [{}]
    if loose:
        special.append({name: Fraction(0) for name in loose if 0 in ranges[name]})
        special += [{name: Fraction(sign)} for sign in (-1, 0) for name in loose if sign in ranges[name]]
    orders = []
    for fixed in special:
        clock.tick()
        if (order := _order([e.at(fixed) for e in equations], flow.variables)) is not None:
            orders.append((fixed, order))
            if values := _completed(flow, order, plain | fixed):
                yield {name: as_expr(values[name]) for name in flow.parameters}
    generator, found = random.Random(0), 0
    for trial in range(_TRIALS if orders else 0):
        clock.tick()
        fixed, order = orders[trial % len(orders)]
        share = (0.15, 0.5, 1.0)[trial % 3]
        chosen = {name: generator.choice(_SIZES) for name in plain if generator.random() < share}
        if (values := _completed(flow, order, plain | chosen | fixed)) and _growth(flow, values) > 1e-7:
            yield {name: as_expr(values[name]) for name in flow.parameters}
            if (found := found + 1) == _MOST_UNSTABLE:
                return
