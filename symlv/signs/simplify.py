"""The shortest equivalent condition that we can find and prove."""

from __future__ import annotations

from collections.abc import Mapping

from symlv.algebra.enclosure import constant_sign
from symlv.algebra.expr import Expr, compose
from symlv.algebra.poly import Poly
from symlv.proof.formula import (
    ANY,
    FALSE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    TRUE,
    And,
    Atom,
    Count,
    Formula,
    Or,
    Signs,
    all_of,
    any_of,
    atoms,
    conjuncts,
    nodes,
)
from symlv.signs import clock
from symlv.signs.facts import QUICK, Facts
from symlv.signs.radicals import without_square_roots
from symlv.signs.solver import solve

_MOST_CASES = 12
_LARGEST_WALKED = 400


def length(formula: Formula) -> float:
    """Roughly how much there is to read."""
    sizes: dict[Formula, float] = {}

    def size(node: Formula) -> float:
        if node not in sizes:
            if isinstance(node, Atom):
                sizes[node] = 3 + sum(len(f) + f.total_degree / 4 for f in node.poly.factors)
            elif isinstance(node, And | Or):
                sizes[node] = sum(map(size, node.parts))
            else:
                sizes[node] = 20 + (size(node.body) if isinstance(node, Count) else 0)
        return sizes[node]

    return size(formula)


def tidy(formula: Formula, facts: Facts) -> Formula:
    """Shorten each part by what its neighbours say, with the cheap methods alone."""
    formula = facts.reduce(formula)
    if not isinstance(formula, And | Or) or not formula.parts or length(formula) > 20 * _LARGEST_WALKED:
        return formula
    if isinstance(formula, Or):
        return ~tidy(~formula, facts)
    literals = [part for part in formula.parts if isinstance(part, Atom)]
    if facts.given(*literals).absurd:
        return FALSE
    for literal in sorted(literals, key=length, reverse=True) if len(literals) <= 24 else ():
        clock.tick()
        others = [other for other in literals if other != literal]
        shorter = conjuncts(facts.given(*others).reduce(literal))
        if all(isinstance(part, Atom) for part in shorter):
            position = literals.index(literal) if literal in literals else 0
            literals = [*others[:position], *shorter, *others[position:]]  # type: ignore[list-item]
    inner = facts.given(*literals)
    rest = [tidy(part, inner) for part in formula.parts if not isinstance(part, Atom)]
    result = all_of([*literals, *rest])
    grown = any(isinstance(piece, Atom) for part in rest for piece in conjuncts(part))
    return tidy(result, facts) if grown and length(result) < length(formula) else result


def simplify(formula: Formula, facts: Facts, seconds: float = 2.0) -> Formula:
    """A formula that is proved equivalent to the given one under the facts, and no longer to read."""
    best = facts.reduce(formula)
    with clock.attempt(seconds):
        best = tidy(best, facts)
        if (rootless := without_square_roots(best)) != best:
            best = tidy(rootless, facts)
        if best in (TRUE, FALSE) or best.has_properties:
            return best
        patience = max(QUICK / 2, seconds / 8)
        if facts.proves(best, patience):
            return TRUE
        if facts.proves(~best, patience):
            return FALSE
        if isinstance(best, Atom) and len(best.poly.factors) == 1:
            return _plainest(best, facts, patience)
        if best.has_quantifiers:
            return best
        if isinstance(best, And | Or) and sum(1 for _ in nodes(best)) == len(best.parts) + 1:
            best = _without_implied(best, facts, patience)
            if all(len(atom.poly.factors) == 1 for atom in atoms(best)) and not _has_thin_part(best):
                return best
        for negate in (False, True) if isinstance(best, And) else (True, False):
            cover = _cover(~best if negate else best, facts, patience)
            if cover is not None and length(cover) <= length(best):
                best = ~cover if negate else cover
            if sum(1 for _ in atoms(best)) <= 2:
                break
    return best


def _has_thin_part(formula: Formula) -> bool:
    """Whether equations or excluded values occur; those often merge with an inequality."""
    return any(atom.signs in (NONZERO, ANY - NONZERO) for atom in atoms(formula))


def _plainest(atom: Atom, facts: Facts, seconds: float) -> Formula:
    if len(atom.signs) == 2:
        for sign in atom.signs:
            if facts.proves(Atom(atom.poly, ANY - {sign}), seconds):
                return Atom(atom.poly, atom.signs - {sign})
    return atom


def _without_implied(formula: Formula, facts: Facts, seconds: float) -> Formula:
    if isinstance(formula, Or):
        return ~_without_implied(~formula, facts, seconds)
    parts = list(conjuncts(formula))
    for part in sorted(parts, key=length, reverse=True):
        others = [other for other in parts if other != part]
        if not facts.seen_with(all_of([*others, ~part])) and facts.given(*others).proves(part, seconds):
            parts = others
    return all_of(parts)


def signs_at(polys: list[Poly], values: Mapping[str, Expr]) -> dict[Poly, Signs]:
    """A guess at the signs at the solver's point: what enclosures cannot tell from 0 counts as 0."""
    return {poly: frozenset({constant_sign(compose(poly, values)) or 0}) for poly in polys}


def _cover(formula: Formula, facts: Facts, seconds: float) -> Formula | None:
    """The formula as a union of cases, each with as few conditions as still imply it."""
    polys = sorted({f for atom in atoms(formula) for f in atom.poly.factors}, key=lambda poly: poly.order)
    cases: list[Formula] = []
    for _ in range(_MOST_CASES):
        uncovered = facts.given(formula, ~any_of(cases))
        if uncovered.impossible(2 * seconds):
            return _merged(cases, facts, seconds)
        outcome = solve(facts.formula & formula & ~any_of(cases), 2 * seconds)
        if outcome.status != "satisfiable":
            return None
        case = _widened(signs_at(polys, outcome.values()), formula, facts, seconds)
        if case is None or case in cases:
            return None
        cases.append(case)
    return None


def _widened(cube: dict[Poly, Signs], formula: Formula, facts: Facts, seconds: float) -> Formula | None:
    def joined(signs: Mapping[Poly, Signs]) -> Formula:
        return all_of(Atom(poly, own) for poly, own in signs.items())

    def suffices(signs: Mapping[Poly, Signs]) -> bool:
        case = joined(signs)
        return not facts.seen_with(case & ~formula) and facts.given(case).proves(formula, seconds)

    if not suffices(cube):
        return None
    for poly in reversed(list(cube)):
        if suffices(fewer := {other: own for other, own in cube.items() if other != poly}):
            cube = fewer
    for poly, own in list(cube.items()):
        for wider in (NONZERO, NONNEGATIVE, NONPOSITIVE):
            if own < wider and suffices(cube | {poly: wider}):
                others = facts.given(joined({other: signs for other, signs in cube.items() if other != poly}))
                if not others.proves(Atom(poly, ANY - (wider - own)), seconds):
                    cube = cube | {poly: wider}
                    break
    return joined(cube)


def _merged(cases: list[Formula], facts: Facts, seconds: float) -> Formula:
    for case in sorted(cases, key=length, reverse=True) if len(cases) > 1 else ():
        others = [other for other in cases if other != case]
        if facts.given(case).proves(any_of(others), seconds):
            cases = others
    return _factored(cases)


def _factored(cases: list[Formula]) -> Formula:
    """The union of the cases, with what they all share written once."""
    if len(cases) < 2:
        return any_of(cases)
    shared = [part for part in conjuncts(cases[0]) if all(part in conjuncts(case) for case in cases)]
    return all_of(shared) & any_of(all_of(p for p in conjuncts(case) if p not in shared) for case in cases)
