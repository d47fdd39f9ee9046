"""Small exact points that satisfy a formula."""

from __future__ import annotations

import random
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import product
from math import inf

from symlv.algebra.enclosure import approximate
from symlv.algebra.expr import Expr, as_expr, is_polynomial_in
from symlv.algebra.imaginary import rationalised
from symlv.proof.formula import FALSE, TRUE, ZERO, And, Atom, Formula, Or, Signs, atoms
from symlv.signs import clock
from symlv.signs.axioms import is_exact
from symlv.signs.facts import QUICK, Facts
from symlv.signs.solver import solve

Values = dict[str, Expr]
_WHOLE_OR_UNIT = "1 2 3 1/2 4 5 1/4 6 8 10 1/3 1/5"
_OTHERS = "3/2 2/3 3/4 4/5 9/10 5/4 1/10 20 1/20 100 1/100"
_NICE = [Fraction(text) for text in f"{_WHOLE_OR_UNIT} {_OTHERS}".split()]


def find_point(formula: Formula, facts: Facts, seconds: float = 2.0) -> Values | None:
    """Values for all symbols, at which the facts and the formula are proved to hold."""
    whole = facts.formula & formula
    with clock.attempt(seconds):
        for values in candidates(whole, sorted(whole.symbols)):
            if Facts().proves(whole.subs(values), QUICK):
                return values
    return None


def candidates(formula: Formula, names: Sequence[str], seconds: float = 1.0) -> Iterator[Values]:
    """Values for `names` at which the formula may hold, the plainest first. Callers confirm them."""
    ranges = Facts().given(*(p for p in _top_atoms(formula) if len(p.poly) == 1)).ranges
    if formula == FALSE:
        return
    tried = 0
    grid = _grid(names, ranges)
    for point in grid:
        if _may_hold(formula, point):
            tried += 1
            yield {name: as_expr(value) for name, value in point.items()}
            if tried == 3:
                break
    yield from _on_equation(formula, names, ranges, seconds)
    if (solved := _by_solver(formula, names, ranges, seconds)) is not None:
        yield solved
    for point in _scattered(names, ranges):
        if _may_hold(formula, point):
            yield {name: as_expr(value) for name, value in point.items()}


def _on_equation(
    formula: Formula, names: Sequence[str], ranges: Mapping[str, Signs], seconds: float
) -> Iterator[Values]:
    """A grid misses an equation with a root in it, and the solver is slow there: solve it for one symbol."""
    equations = [a.poly for a in atoms(formula) if a.signs == ZERO and any(k.symbols for k in a.kernels)]
    options = [
        (equation, name)
        for equation in sorted(equations, key=len)
        for name in names
        if equation.degree(name) == 1 and is_polynomial_in(equation, name)
    ]
    if not options or not formula.symbols <= set(names) or any(k.kind == "applied" for k in formula.kernels):
        return
    equation, name = options[0]
    constant, slope = equation.coefficients(name)
    found: list[Values] = []
    with clock.attempt(2 * seconds):
        for point in _grid([other for other in names if other != name], ranges):
            values = {other: as_expr(value) for other, value in point.items()}
            with suppress(ZeroDivisionError):
                values[name] = rationalised(-Expr(constant).subs(values) / Expr(slope).subs(values))
                if _may_hold_at(formula, values):
                    found.append(values)
                    break
    yield from found


def _may_hold_at(formula: Formula, values: Values) -> bool:
    if isinstance(formula, And | Or):
        parts = sorted(formula.parts, key=lambda part: len(part.poly) if isinstance(part, Atom) else inf)
        return (all if isinstance(formula, And) else any)(_may_hold_at(part, values) for part in parts)
    return not isinstance(formula, Atom) or Facts().reduce(formula.subs(values)) != FALSE


def _top_atoms(formula: Formula) -> list[Atom]:
    parts = formula.parts if isinstance(formula, And) else (formula,)
    return [part for part in parts if isinstance(part, Atom)]


def _choices(signs: Signs | None) -> list[Fraction]:
    found = [side * value for value in _NICE for side in (1, -1) if signs is None or side in signs]
    return [*found[:1], Fraction(0), *found[1:]] if signs is None or 0 in signs else found


def _grid(names: Sequence[str], ranges: Mapping[str, Signs]) -> Iterator[dict[str, Fraction]]:
    """Points in order of how far their coordinates lie down the list of nice numbers."""
    choices = [_choices(ranges.get(name)) for name in names]

    def ranks(left: int, position: int) -> Iterator[tuple[int, ...]]:
        if position == len(names):
            if left == 0:
                yield ()
            return
        for rank in range(min(left, len(choices[position]) - 1), -1, -1):
            yield from ((rank, *rest) for rest in ranks(left - rank, position + 1))

    for count, chosen in enumerate(r for (height,) in product(range(40)) for r in ranks(height, 0)):
        if count == 400:
            return
        clock.tick()
        yield {name: choices[i][rank] for i, (name, rank) in enumerate(zip(names, chosen, strict=True))}


def _scattered(names: Sequence[str], ranges: Mapping[str, Signs]) -> Iterator[dict[str, Fraction]]:
    generator = random.Random(0)
    choices = {name: _choices(ranges.get(name)) for name in names}
    for _ in range(1500 if names else 0):
        clock.tick()
        yield {name: generator.choice(own) for name, own in choices.items()}


def _may_hold(formula: Formula, point: Mapping[str, Fraction]) -> bool:
    done: dict[Formula, bool] = {}
    exprs = {name: as_expr(value) for name, value in point.items()} if formula.kernels else {}

    def visit(node: Formula) -> bool:
        if node not in done:
            if isinstance(node, And | Or):
                done[node] = (all if isinstance(node, And) else any)(visit(part) for part in node.parts)
            elif not isinstance(node, Atom):
                done[node] = True
            elif node.kernels:
                done[node] = Facts().reduce(node.subs(exprs)) != FALSE
            else:
                value = node.poly.at(point)
                done[node] = not value.is_constant or (value.value > 0) - (value.value < 0) in node.signs
        return done[node]

    return visit(formula)


def _by_solver(
    formula: Formula, names: Sequence[str], ranges: Mapping[str, Signs], seconds: float
) -> Values | None:
    """Fix one symbol after another at the nicest number that leaves the rest solvable."""
    outcome = solve(formula, seconds)
    if outcome.status != "satisfiable":
        return None
    best = (
        {name: outcome.values().get(name, as_expr(1)) for name in names}
        if len(names) > 12
        else outcome.values()
    )
    fixed: Values = {}
    with clock.attempt(seconds):
        for name in names:
            if name not in formula.symbols:
                best[name] = as_expr(_choices(ranges.get(name))[0])
                continue
            for choice in _choices(ranges.get(name))[:12] + _roundings(best.get(name)):
                narrowed = formula.subs({name: choice})
                outcome = solve(narrowed, QUICK / 2)
                if narrowed == TRUE or outcome.status == "satisfiable":
                    formula, fixed[name] = narrowed, as_expr(choice)
                    best = best | outcome.values() | fixed
                    break
    values = {name: best.get(name, as_expr(1)) for name in names}
    if not is_exact(formula):
        # In a relaxation an irrational value is an artefact more often than not.
        values = {n: v if v.is_rational_number else as_expr(_roundings(v)[-1]) for n, v in values.items()}
    return values


def _roundings(value: Expr | None) -> list[Fraction]:
    if value is None:
        return []
    near = value.value if value.is_rational_number else Fraction(approximate(value))
    rounded = [Fraction(round(near * scale), scale) for scale in (1, 2, 5, 10, 20, 100, 1000, 10**5)]
    return list(dict.fromkeys(rounded + ([near] if value.is_rational_number else [])))
