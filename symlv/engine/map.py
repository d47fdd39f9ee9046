"""`map`: one or two parameters cut into regions by the number and kinds of the equilibria.

The boundary polynomials come from projecting the conditions of each branch. On each cell that they cut
out nothing changes, so one exact point decides the cell.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from symlv.algebra.expr import Expr, symbol
from symlv.algebra.poly import Poly
from symlv.engine.question import reading_of, time_limit
from symlv.engine.results import Boundary, Census, ParameterMap, Region
from symlv.equilibria.branch import Branch
from symlv.equilibria.places import branches, existence
from symlv.equilibria.spectrum import spectrum
from symlv.errors import InputError, Undecided
from symlv.model.flow import Flow
from symlv.model.model import Model
from symlv.proof.formula import (
    TRUE,
    ZERO,
    Atom,
    Formula,
    all_of,
    atoms,
    conjuncts,
    map_leaves,
    positive,
    sign_in,
    zero,
)
from symlv.signs.algebraic import Sample, as_expression, sign_at
from symlv.signs.cells import Cell, Decomposition, constants
from symlv.signs.cylindrical import describe, truth_at
from symlv.signs.radicals import without_square_roots

_REFINEMENTS = 3


@dataclass(frozen=True)
class _Source:
    """A branch, with its conditions as polynomial formulas. `cells` lifts a sample to its unknowns."""

    where: str
    condition: Formula
    kinds: tuple[tuple[str, Formula], ...]
    cells: Decomposition
    reasons: dict[Poly, str]


def parameter_map(model: Model, names: Sequence[str], seconds: float) -> Iterator[ParameterMap]:
    _check_names(model, names)
    with time_limit(seconds):
        flow = reading_of(model).flow
        sources = [_source(flow, branch, names) for branch in branches(flow)]
        polys = [poly for source in sources for level in source.cells.levels[: len(names)] for poly in level]
        polys += [atom.poly for atom in atoms(flow.assumptions)]
        yield (
            _line(flow, names[0], sources, polys) if len(names) == 1 else _plane(flow, names, sources, polys)
        )


def _check_names(model: Model, names: Sequence[str]) -> None:
    if not 1 <= len(set(names)) == len(names) <= 2:
        raise InputError("a map needs one parameter, or two different ones")
    for name in names:
        if name not in model.parameters:
            hint = (
                "it has a value; free it first"
                if name in model.values
                else f"they are {', '.join(model.parameters)}"
            )
            raise InputError(f"{name} is not one of the free parameters: {hint}")
    if others := [name for name in model.parameters if name not in names]:
        example = ",".join(f"{name}=1" for name in others)
        raise InputError(f'the other parameters need values, as in --set "{example}"')


def _source(flow: Flow, branch: Branch, names: Sequence[str]) -> _Source:
    facts = flow.facts.given(branch.condition)
    inside = facts.proves(flow.interior.subs(flow.placed(branch.point)), 0.5)
    present = [
        name for name, value in zip(flow.coordinates, flow.full_point(branch.point), strict=True) if value
    ]
    where = "interior" if inside else f"only({', '.join(present)})" if present else "origin"
    tests: list[tuple[str, Formula]] = []
    unknowns: tuple[str, ...]
    kinds: tuple[tuple[str, Formula], ...]
    if branch.kind == "continuum":
        condition, unknowns, kinds = existence(flow, branch), (), (("continuum", TRUE),)
    else:
        if branch.kind == "unresolved" or not facts.proves(flow.smooth.subs(flow.placed(branch.point)), 0.5):
            raise Undecided(
                "a map needs equilibria that are roots of polynomials, and a field that is smooth there"
            )
        found = spectrum(flow, branch.point, branch.condition)
        condition, unknowns = branch.condition, branch.unknowns
        kinds = tuple(
            (k, facts.reduce(without_square_roots(getattr(found, k)))) for k in ("sink", "source", "saddle")
        )
        tests = [("Hopf", zero(f.hurwitz(f.degree - 1))) for f in found.open_factors if f.degree > 1]
        tests += [("zero eigenvalue", zero(f.coefficients[-1])) for f in found.open_factors]
    condition = without_square_roots(condition)
    formulas = [condition, *(formula for _, formula in kinds)]
    if any(formula.has_quantifiers for formula in formulas):
        raise Undecided("the conditions for the kinds of the equilibria could not be freed of quantifiers")
    equations = [p.poly for p in conjuncts(condition) if unknowns and isinstance(p, Atom) and p.signs == ZERO]
    equation = next((e for e in equations if all(f.degree(unknowns[-1]) for f in e.factors)), None)
    origin = constants(dict.fromkeys(kernel for formula in formulas for kernel in formula.kernels))
    polys = [atom.poly for formula in formulas for atom in atoms(formula)]
    cells = Decomposition(polys, [*names, *unknowns], flow.facts.ranges, origin, equation)
    return _Source(where, condition, kinds, cells, _reasons(tests, condition, equation, unknowns))


def _reasons(
    tests: list[tuple[str, Formula]], condition: Formula, equation: Poly | None, unknowns: Sequence[str]
) -> dict[Poly, str]:
    """What each boundary polynomial of a branch stands for; a later entry explains it better."""
    found: dict[Poly, str] = {}
    for reason, test in (*tests, ("existence", condition)):
        for atom in atoms(without_square_roots(test)):
            poly = atom.poly
            if equation is not None and poly.degree(unknowns[-1]):
                folding = poly == equation
                poly = poly.discriminant(unknowns[-1]) if folding else poly.resultant(equation, unknowns[-1])
                found |= dict.fromkeys(poly.factors, "fold" if folding else reason)
            else:
                found |= dict.fromkeys(poly.factors, reason)
    return found


def _census(sources: Sequence[_Source], sample: Sample, depth: int) -> Census:
    found = []
    for source in sources:
        stack = [Cell({**source.cells.origin.sample, **sample}, (1,) * depth)]
        for _ in source.cells.order[depth:]:
            stack = [higher for cell in stack for higher in source.cells.above(cell)]
        for cell in stack:
            if truth_at(source.condition, cell.sample):
                kind = next(
                    (k for k, formula in source.kinds if truth_at(formula, cell.sample)), "non-hyperbolic"
                )
                found.append((source.where, kind))
    return tuple(
        sorted(found, key=lambda pair: (pair[0] == "interior", pair[0] != "origin", len(pair[0]), pair))
    )


def _decomposition(
    flow: Flow, names: Sequence[str], sources: Sequence[_Source], polys: list[Poly]
) -> Decomposition:
    origin = constants(flow.assumptions.kernels) | {
        k: v for s in sources for k, v in s.cells.origin.sample.items()
    }
    return Decomposition(polys, names, flow.facts.ranges, origin)


def _boundary(poly: Poly, sources: Sequence[_Source]) -> Boundary:
    reasons = {source.reasons[poly] for source in sources if poly in source.reasons}
    if "fold" in reasons:
        kind = "fold"
    elif "zero eigenvalue" in reasons:
        kind = "zero eigenvalue"
    else:
        kind = "existence" if "existence" in reasons else "Hopf" if "Hopf" in reasons else "other"
    return Boundary(Expr(poly), kind)


def _line(flow: Flow, name: str, sources: Sequence[_Source], polys: list[Poly]) -> ParameterMap:
    cells = _decomposition(flow, [name], sources, polys)
    stack = list(cells.above(cells.origin))
    census = [_census(sources, c.sample, 1) if truth_at(flow.assumptions, c.sample) else None for c in stack]
    p, regions = symbol(name), []
    thresholds: dict[Poly, None] = {}
    start = 0
    for end in range(len(stack)):
        if end + 1 < len(stack) and census[end + 1] == census[start]:
            continue
        bounds = []
        for own, outer, side in ((start, start - 1, 1), (end, end + 1, -1)):
            closed = stack[own].position[0] % 2 == 1
            if closed or 0 <= outer < len(stack):
                sample = stack[own if closed else outer].sample
                gap = (p - as_expression(sample[name])) * side
                bounds.append(~positive(-gap) if closed else positive(gap))
                thresholds |= {
                    poly: None for poly in cells.levels[0] if len(poly) > 1 and sign_at(poly, sample) == 0
                }
        if (own_census := census[start]) is not None:
            inner = next((cell for cell in stack[start : end + 1] if cell.position[0] % 2 == 0), stack[start])
            regions.append(Region(all_of(bounds), (as_expression(inner.sample[name]),), own_census))
        start = end + 1
    return ParameterMap((name,), tuple(_boundary(poly, sources) for poly in thresholds), tuple(regions))


def _plane(flow: Flow, names: Sequence[str], sources: Sequence[_Source], polys: list[Poly]) -> ParameterMap:
    for _ in range(_REFINEMENTS):
        cells = _decomposition(flow, names, sources, polys)
        described = sorted((poly for level in cells.levels for poly in level), key=lambda poly: poly.order)
        table: dict[tuple[int, ...], set[Census]] = {}
        samples: dict[Census, list[Sample]] = {}
        separating: dict[Poly, None] = {}
        for strip in (cell for cell in cells.above(cells.origin) if cell.position[0] % 2 == 0):
            stack = list(cells.above(strip))
            open_cells = [c for c in stack if c.position[1] % 2 == 0 and truth_at(flow.assumptions, c.sample)]
            census = {cell.position[1]: _census(sources, cell.sample, 2) for cell in open_cells}
            for cell in open_cells:
                own = census[cell.position[1]]
                table.setdefault(tuple(sign_at(poly, cell.sample) for poly in described), set()).add(own)
                samples.setdefault(own, []).append(cell.sample)
            for cell in stack:
                below, above = (census.get(cell.position[1] + step) for step in (-1, 1))
                if below is not None and above is not None and below != above:
                    separating |= {poly: None for poly in cells.levels[1] if sign_at(poly, cell.sample) == 0}
        if all(len(found) == 1 for found in table.values()):
            break
        polys = polys + [
            poly.derivative(n)
            for n, level in zip(names, cells.levels, strict=True)
            for poly in level
            if poly.degree(n) > 1 and (n == names[0] or poly in separating)
        ]
    else:
        raise Undecided("the regions could not be told apart by the signs of polynomials")
    preferred = sorted(range(len(described)), key=lambda i: (described[i] not in separating, i))
    regions = []
    for own, points in samples.items():
        patterns = {
            tuple(signature[i] for i in preferred): own in found for signature, found in table.items()
        }
        condition = _strict(describe([described[i] for i in preferred], patterns))
        plainest = min(points, key=lambda sample: sum(len(str(sample[name])) for name in names))
        regions.append(Region(condition, tuple(as_expression(plainest[name]) for name in names), own))
    vertical = [
        a.poly for r in regions for a in atoms(r.condition) if any(a.poly in s.reasons for s in sources)
    ]
    curves = dict.fromkeys([*separating, *(poly for poly in vertical if not poly.degree(names[1]))])
    regions.sort(key=lambda region: (len(region.equilibria), region.equilibria))
    return ParameterMap(tuple(names), tuple(_boundary(poly, sources) for poly in curves), tuple(regions))


def _strict(formula: Formula) -> Formula:
    """Only open cells were looked at, so each inequality is strict."""
    return map_leaves(
        formula, lambda atom: sign_in(atom.poly, atom.signs - ZERO) if isinstance(atom, Atom) else atom
    )
