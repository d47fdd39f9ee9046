"""Remove a quantifier by deciding it at one exact point of each cell, and describing the cells where it
holds.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from math import inf

from symlv.algebra.poly import Poly
from symlv.errors import Undecided
from symlv.proof.formula import (
    ANY,
    ZERO,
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
)
from symlv.signs import clock
from symlv.signs.algebraic import Sample, sign_at
from symlv.signs.cells import Cell, Decomposition, constants
from symlv.signs.facts import Facts
from symlv.signs.radicals import without_square_roots

_MOST_PARAMETERS = 4
_MOST_VARIABLES = 5
_REFINEMENTS = 3
Signature = tuple[int, ...]


def eliminate_by_cells(node: Count, facts: Facts) -> Formula | None:
    """A formula equivalent, under the facts, to an affirmed count whose body has no quantifier."""
    body = without_square_roots(node.body)
    free = sorted(body.symbols - set(node.bound), key=lambda name: _weight(body, name), reverse=True)
    if len(free) > _MOST_PARAMETERS or len(free) + len(node.bound) > _MOST_VARIABLES or body.has_quantifiers:
        return None
    context = [Atom(p, s) for p, s in facts.known.items() if p.variables <= set(free) and 1 < len(p) <= 12]
    own = Facts().given(*(part for part in conjuncts(body) if isinstance(part, Atom) and len(part.poly) == 1))
    ranges = {n: s for n, s in facts.ranges.items() if n in free} | {
        n: s for n, s in own.ranges.items() if n in node.bound
    }
    bound = sorted(node.bound, key=lambda name: _weight(body, name), reverse=True)
    polys = [atom.poly for atom in (*atoms(body), *context)]
    try:
        origin = constants(body.kernels)
        for _ in range(_REFINEMENTS):
            cells = Decomposition(polys, [*free, *bound], ranges, origin, _equation(body, bound[-1]))
            described = sorted(
                (p for level in cells.levels[: len(free)] for p in level), key=lambda p: p.order
            )
            table: dict[Signature, dict[bool, Cell]] = {}
            for cell in _cells(cells, cells.origin, len(free), context):
                holds = _count(cells, cell, body, node.least) >= node.least
                table.setdefault(tuple(sign_at(p, cell.sample) for p in described), {})[holds] = cell
            clashes = [pair for pair in table.values() if len(pair) == 2]
            if not clashes:
                return describe(described, {signature: True in pair for signature, pair in table.items()})
            polys += _separating(cells, clashes)
    except clock.OutOfTime:
        raise
    except Undecided:
        return None
    return None


def _weight(body: Formula, name: str) -> tuple[int, int, str]:
    """Variables of low degree are projected away first."""
    degrees = [atom.poly.degree(name) for atom in atoms(body)]
    return max(degrees), sum(degrees), name


def _equation(body: Formula, name: str) -> Poly | None:
    equations = [
        part.poly
        for part in conjuncts(body)
        if isinstance(part, Atom) and part.signs == ZERO and all(f.degree(name) for f in part.poly.factors)
    ]
    return min(equations, key=lambda poly: poly.degree(name), default=None)


def _cells(cells: Decomposition, cell: Cell, depth: int, context: Sequence[Atom]) -> Iterator[Cell]:
    if len(cell.position) == depth:
        yield cell
        return
    for higher in cells.above(cell):
        if all(truth_at(atom, higher.sample) is not False for atom in context):
            yield from _cells(cells, higher, depth, context)


def _count(cells: Decomposition, cell: Cell, body: Formula, enough: int) -> float:
    """The number of points over a cell's sample that satisfy the body, counted no further than `enough`."""
    holds = truth_at(body, cell.sample)
    if holds is False or len(cell.position) == len(cells.order):
        return int(bool(holds))
    total = 0.0
    for higher in cells.above(cell):
        found = _count(cells, higher, body, enough)
        total += found if not found or higher.position[-1] % 2 else inf
        if total >= enough:
            break
    return total


def truth_at(formula: Formula, sample: Sample) -> bool | None:
    """None if the truth depends on variables that the sample lacks."""
    if isinstance(formula, Atom):
        return (
            sign_at(formula.poly, sample) in formula.signs
            if formula.poly.variables <= sample.keys()
            else None
        )
    assert isinstance(formula, And | Or)
    decisive = isinstance(formula, Or)
    result: bool | None = not decisive
    for part in formula.parts:
        if (own := truth_at(part, sample)) == decisive:
            return decisive
        result = None if own is None else result
    return result


def _separating(cells: Decomposition, clashes: list[dict[bool, Cell]]) -> list[Poly]:
    """Derivatives tell apart the cells of one stack that have the same signs (Thom's lemma)."""
    found: list[Poly] = []
    for pair in clashes:
        level = next(
            i
            for i, (a, b) in enumerate(zip(pair[True].position, pair[False].position, strict=True))
            if a != b
        )
        name = cells.order[level]
        found += [poly.derivative(name) for poly in cells.levels[level] if poly.degree(name) > 1]
    return list(dict.fromkeys(found))


def describe(polys: Sequence[Poly], table: Mapping[Signature, bool]) -> Formula:
    """A short formula that has the table's truth value at each of its sign patterns."""
    true = {signature for signature, holds in table.items() if holds}
    false = set(table) - true
    direct, opposite = _cover(polys, true, false), ~_cover(polys, false, true)
    return min(direct, opposite, key=lambda formula: sum(len(atom.poly) + 3 for atom in atoms(formula)))


def _cover(polys: Sequence[Poly], true: set[Signature], false: set[Signature]) -> Formula:
    Literal = tuple[int, Signs]

    def meeting(literals: Sequence[Literal], signatures: set[Signature]) -> set[Signature]:
        return {s for s in signatures if all(s[i] in signs for i, signs in literals)}

    cases: list[list[Literal]] = []
    left = set(true)
    while left:
        clock.tick()
        seed = min(left, key=lambda signature: (signature.count(0), signature))
        options = [
            (i, signs)
            for i, own in enumerate(seed)
            for signs in (frozenset({own}), *(ANY - {other} for other in (0, -1, 1) if other != own))
        ]
        case: list[Literal] = []
        wrong, right = set(false), set(left)
        while wrong:

            def merit(
                literal: Literal, wrong: set[Signature] = wrong, right: set[Signature] = right
            ) -> tuple[float, int]:
                excluded = len(wrong) - len(meeting([literal], wrong))
                return excluded * len(meeting([literal], right)) ** 2, -literal[0]

            case.append(max(options, key=merit))
            wrong, right = meeting(case[-1:], wrong), meeting(case[-1:], right)
        for literal in sorted(case, key=lambda own: -own[0]):
            if not meeting(fewer := [other for other in case if other != literal], false):
                case = fewer
        cases.append(case)
        left -= meeting(case, left)
    for case in reversed(cases.copy()):
        others = [other for other in cases if other is not case]
        if set().union(*(meeting(other, true) for other in others)) == true:
            cases = others
    return any_of(all_of(Atom(polys[i], signs) for i, signs in case) for case in cases)
