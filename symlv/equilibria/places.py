"""The equilibria of a place, found face by face of the state space."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from symlv.algebra.expr import Expr, symbol
from symlv.algebra.terms import Place
from symlv.equilibria.branch import Branch
from symlv.equilibria.linear import on_linear_face
from symlv.equilibria.solve import Case, solve
from symlv.equilibria.supports import supports
from symlv.equilibria.uniqueness import has_one_interior_equilibrium_at_most
from symlv.model.flow import Flow
from symlv.proof.formula import (
    FALSE,
    NEGATIVE,
    POSITIVE,
    TRUE,
    ZERO,
    Atom,
    Count,
    Formula,
    all_of,
    atoms,
    exists,
    fresh_names,
    nodes,
    nonzero,
    positive,
    zero,
)
from symlv.signs import clock
from symlv.signs.eliminate import eliminate
from symlv.signs.facts import QUICK, Facts
from symlv.signs.simplify import length, simplify, tidy

ALL, INTERIOR = Place("all"), Place("interior")
_FEWEST_FOR_SPARSE = 4
_FEWEST_FOR_SUPPORTS = 5


def starred(name: str) -> str:
    return f"{name}*"


def branches(flow: Flow, place: Place = ALL) -> tuple[Branch, ...]:
    """Every equilibrium of the place is on exactly one of these branches."""
    return flow.find(("branches", place), lambda: tuple(_branches(flow, place)))


def _branches(flow: Flow, place: Place) -> Iterator[Branch]:
    if place.kind == "interior":
        yield from on_face(flow, (), flow.interior)
        return
    vanishing: tuple[Expr, ...] = ()
    condition = flow.open_part
    if place.kind == "only":
        vanishing = tuple(value for name, value in flow.coordinates.items() if name not in place.names)
        condition &= all_of(nonzero(flow.coordinates[name]) for name in place.names)
    if _is_large_orthant(flow):
        present = {name: name in place.names for name in flow.variables if place.kind == "only"}
        found = _orthant_faces(flow, present)
    else:
        found = _faces(flow, flow.walls, vanishing, condition)
    for equations, face in found:
        whole = not equations and place.kind == "all"
        yield from on_face(flow, equations, flow.interior if whole else face)


def faces(flow: Flow) -> Iterator[tuple[tuple[Expr, ...], Formula]]:
    """For each face that may hold an equilibrium: the walls that vanish, and the rest of its definition."""
    return (
        _orthant_faces(flow, {}) if _is_large_orthant(flow) else _faces(flow, flow.walls, (), flow.open_part)
    )


def _is_large_orthant(flow: Flow) -> bool:
    return (
        len(flow.coordinates) == flow.dimension >= _FEWEST_FOR_SUPPORTS
        and flow.walls == flow.state
        and flow.open_part == TRUE
        and not flow.kernels
    )


def _orthant_faces(flow: Flow, start: dict[str, bool]) -> Iterator[tuple[tuple[Expr, ...], Formula]]:
    for present in supports(flow, start):
        sides = [(x, present[name]) for name, x in zip(flow.variables, flow.state, strict=True)][::-1]
        yield tuple(x for x, up in sides if not up), all_of(positive(x) for x, up in sides if up)


def _faces(
    flow: Flow, walls: Sequence[Expr], vanishing: tuple[Expr, ...], condition: Formula
) -> Iterator[tuple[tuple[Expr, ...], Formula]]:
    """The faces that may hold an equilibrium, the last variables vanishing first."""
    clock.tick()
    facts = flow.facts.given(flow.space, condition, *(zero(value) for value in vanishing))
    if facts.absurd or any(0 not in facts.signs(rate) for rate in flow.rates):
        return
    if not walls:
        yield vanishing, condition
        return
    *others, wall = walls
    yield from _faces(flow, others, vanishing if wall in vanishing else (*vanishing, wall), condition)
    yield from _faces(flow, others, vanishing, condition & positive(wall))


def on_face(flow: Flow, vanishing: Sequence[Expr], condition: Formula) -> tuple[Branch, ...]:
    """The equilibria at which some expressions vanish and a condition, open in the state, holds."""

    def compute() -> tuple[Branch, ...]:
        if flow.dimension >= _FEWEST_FOR_SPARSE:
            linear = on_linear_face(flow, vanishing, flow.facts.reduce(condition))
            if linear is not None:
                return tuple(kept for branch in linear if (kept := _if_possible(flow, branch)))
        unknowns = fresh_names([starred(name) for name in flow.variables], flow.parameters)
        point = tuple(symbol(name) for name in unknowns)
        values = flow.placed(point)
        simpler = _growth_differences(flow, condition)
        equations = tuple(value.subs(values).num for value in (*vanishing, *flow.rates, *simpler))
        found: Iterable[Branch] = solve(Case(point, equations, condition.subs(values), unknowns), flow.facts)
        if not vanishing and condition == flow.interior:
            found = _if_unique(flow, list(found))
        return tuple(kept for branch in found if (kept := _if_possible(flow, branch)))

    return flow.find(("face", frozenset(vanishing), flow.facts.reduce(condition)), compute)


def _growth_differences(flow: Flow, condition: Formula) -> list[Expr]:
    """Equations of lower degree than the rates: in a game, that the strategies in use earn the same."""

    def degree(value: Expr) -> int:
        return max((sum(p for _, p in monomial) for monomial in value.num.collect(flow.variables)), default=0)

    facts = flow.facts.given(condition)
    growths = [flow.dot(wall) / wall for wall in flow.walls if wall and 0 not in facts.signs(wall)]
    growths = [growth for growth in growths if growth.is_polynomial and not growth.kernels]
    return [g - growths[-1] for g in growths[:-1] if 0 < degree(g - growths[-1]) < degree(g)]


def _if_unique(flow: Flow, found: list[Branch]) -> list[Branch]:
    """If the interior can hold only one equilibrium, a branch that always holds one is all of it."""
    if all(branch.kind == "explicit" for branch in found) or not has_one_interior_equilibrium_at_most(flow):
        return found
    found = [replace(branch, most=1) for branch in sorted(found, key=lambda b: length(b.condition))]
    first = _if_possible(flow, found[0])
    return [first] if first and len(found) > 1 and existence(flow, first) == TRUE else found


def _if_possible(flow: Flow, branch: Branch) -> Branch | None:
    if branch.kind == "explicit" and is_plain_threshold(branch.condition, flow.facts):
        return branch
    if branch.kind == "explicit":
        # Many parameters of either sign make many cases, which a long search does not make short.
        seconds = 1.0 if len(branch.condition.symbols - flow.facts.ranges.keys()) < 5 else 0.25
        condition = flow.remember(
            ("short", branch.condition), lambda: simplify(branch.condition, flow.facts, seconds)
        )
    else:
        condition = tidy(branch.condition, flow.facts)
        if flow.facts.given(condition).impossible(QUICK):
            return None
    return None if condition == FALSE else replace(branch, condition=condition)


def is_plain_threshold(formula: Formula, facts: Facts) -> bool:
    """Whether it is one irreducible, strict bound on a free positive parameter: that has no shorter form."""
    if not isinstance(formula, Atom) or len(formula.signs) > 1 or 0 in formula.signs or formula.kernels:
        return False
    poly = formula.poly
    if facts.others or len(facts.known) > len(facts.ranges) or poly.factor()[1] != ((poly, 1),):
        return False
    return all(facts.ranges.get(name) == POSITIVE for name in poly.variables) and any(
        {own.coefficient_signs for own in poly.coefficients(name)} == {POSITIVE, NEGATIVE}
        for name, degree in poly.degrees.items()
        if degree == 1
    )


def existence(flow: Flow, branch: Branch) -> Formula:
    """Exactly when the branch holds an equilibrium; with a quantifier if that could not be removed."""
    return eliminated(flow, exists(branch.unknowns, branch.condition))


def eliminated(flow: Flow, formula: Formula) -> Formula:
    """An equivalent formula, with as many quantifiers removed as the time allows."""
    if not formula.has_quantifiers:
        return formula
    # With many parameters these are mostly the continua of special cases, which few claims turn on.
    seconds = 2.0 if len(formula.symbols) < 5 or _is_univariate(formula) else 0.4
    return flow.find(("equivalent", formula, "eliminated"), lambda: eliminate(formula, flow.facts, seconds))


def _is_univariate(formula: Formula) -> bool:
    """Whether it counts the roots of an equation in one unknown."""
    counts = [node for node in nodes(formula) if isinstance(node, Count)]
    return all(len(node.bound) == 1 and any(a.signs == ZERO for a in atoms(node.body)) for node in counts)
