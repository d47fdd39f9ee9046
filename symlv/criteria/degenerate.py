"""Equilibria that one normal form does not decide: continua, linear systems, and several zero eigenvalues."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import combinations, product

from symlv.algebra.expr import as_expr, total
from symlv.algebra.matrix import Vector, characteristic_polynomial, inner
from symlv.criteria.base import Effort, Goal, criterion
from symlv.equilibria.factors import Factor
from symlv.equilibria.places import branches
from symlv.equilibria.spectrum import face_of, split
from symlv.errors import Undecided
from symlv.model.flow import Flow
from symlv.proof.formula import Formula, all_of, zero
from symlv.proof.steps import Application
from symlv.signs import clock
from symlv.theorems.curves import (
    along_ray,
    attracting_manifold,
    curve_of_equilibria,
    free_indices,
    repelling_ray,
)
from symlv.theorems.direct_method import chetaev_function, local_lyapunov_function
from symlv.theorems.linear import is_linear, jordan_block, semisimple_spectrum
from symlv.theorems.nilpotent import is_nilpotent, nilpotent_point, on_nullcline

_HIGHEST_NILPOTENT_POWER = 7
_RADIUS = as_expr(Fraction(1, 100))


def _zero_eigenvalues(goal: Goal, number: int) -> Formula:
    flow = goal.flow
    polynomial = flow.remember(
        ("characteristic", goal.point()), lambda: characteristic_polynomial(flow.jacobian_at(goal.point()))
    )
    return all_of(map(zero, polynomial[-number:]))


@criterion("not stable", "not unstable", "not center", effort=Effort.SEARCH, rank=8, seconds=3)
def by_continuum(goal: Goal) -> Iterator[Application]:
    flow, point = goal.flow, goal.point()
    if not goal.may_hold(_zero_eigenvalues(goal, 1)):
        return
    for graph in sorted(dict.fromkeys(_graphs(flow)), key=lambda graph: -len(free_indices(flow, graph))):
        with suppress(ZeroDivisionError):
            if not goal.may_hold(
                all_of(zero(g.subs(flow.placed(point)) - p) for g, p in zip(graph, point, strict=True))
            ):
                continue
            if goal.property.name == "unstable":
                yield attracting_manifold(flow, point, face_of(flow, point, goal.facts), graph)
                continue
            for direction in _directions(flow, free_indices(flow, graph)):
                yield curve_of_equilibria(flow, goal.property, graph, direction)


def _graphs(flow: Flow) -> Iterator[Vector]:
    for branch in branches(flow):
        names = [coordinate.as_variable for coordinate in branch.point]
        if branch.kind == "continuum" and set(branch.unknowns) <= set(names):
            own = {name: flow.state[names.index(name)] for name in branch.unknowns}
            yield tuple(coordinate.subs(own) for coordinate in branch.point)


def _directions(flow: Flow, indices: list[int]) -> Iterator[Vector]:
    """Along one of these axes, and then along a diagonal of two."""
    for size in (1, 2):
        for chosen, signs in product(combinations(indices, size), product((1, -1), repeat=size)):
            steps = dict(zip(chosen, signs, strict=True))
            yield tuple(as_expr(steps.get(i, 0)) for i in range(flow.dimension))


@criterion("unstable", "not unstable", effort=Effort.SEARCH, rank=5)
def by_minimal_polynomial(goal: Goal) -> Iterator[Application]:
    flow, point = goal.flow, goal.point()
    if not is_linear(flow):
        return
    polynomial = characteristic_polynomial(flow.jacobian)
    for zeros in range(flow.dimension + 1):
        kept = flow.dimension + 1 - zeros
        if not goal.may_hold(all_of(map(zero, polynomial[kept:]))):
            break
        factors = Counter(split(polynomial[:kept]))
        pairs = [f for f in factors if f.degree == 2 and goal.may_hold(f.one_pair)]
        if goal.property.affirmed:
            for lower in range(zeros - 1):
                yield jordan_block(flow, point, as_expr(0), (*polynomial[:kept], *[as_expr(0)] * lower))
            for pair in pairs:
                for lower in range(factors[pair] - 1):
                    rest = _product(factors - Counter({pair: factors[pair] - lower}))
                    yield jordan_block(flow, point, pair.coefficients[2], (*rest, *[as_expr(0)] * zeros))
            continue
        for chosen in (c for size in range(len(pairs) + 1) for c in combinations(pairs, size)):
            squares = (*[as_expr(0)] * bool(zeros), *(pair.coefficients[2] for pair in chosen))
            if squares:
                rest = _product(Counter({f: k for f, k in factors.items() if f not in chosen}))
                yield semisimple_spectrum(flow, point, squares, rest)


def _product(factors: Counter[Factor]) -> Vector:
    result: Vector = (as_expr(1),)
    for factor in factors.elements():
        own = factor.coefficients
        result = tuple(
            total(c * own[k - i] for i, c in enumerate(result) if 0 <= k - i < len(own))
            for k in range(len(result) + factor.degree)
        )
    return result


@criterion("stable", "unstable", effort=Effort.SEARCH, rank=20, seconds=3)
def by_nilpotent_part(goal: Goal) -> Iterator[Application]:
    flow, point = goal.flow, goal.point()
    for index in (0, 1) if flow.dimension == 2 else ():
        needed = is_nilpotent(flow, point, index)
        for m in range(2, _HIGHEST_NILPOTENT_POWER + 1):
            if not goal.may_hold(needed):
                break
            leading = on_nullcline(flow, point, index, flow.dot(flow.rates[index]), m)[-1]
            for n in range((m + 3) // 2 if m % 2 else 1) if leading else ():
                if goal.property.name == "unstable" or (n and n % 2 == 0):
                    with suppress(Undecided):
                        yield nilpotent_point(flow, goal.property, index, m, n)
                    clock.tick()
            needed &= zero(leading)


@criterion("unstable", effort=Effort.SEARCH, rank=30, seconds=2)
def by_repelling_ray(goal: Goal) -> Iterator[Application]:
    flow, point = goal.flow, goal.point()
    if goal.may_hold(singular := _zero_eigenvalues(goal, 1)):
        for direction in _directions(flow, list(range(flow.dimension))):
            if goal.may_hold(singular, *along_ray(flow, point, direction)):
                yield repelling_ray(flow, point, direction)


@criterion("unstable", effort=Effort.LONG_SEARCH, rank=30, seconds=2)
def by_chetaev_function(goal: Goal) -> Iterator[Application]:
    flow, point = goal.flow, goal.point()
    if not 2 <= flow.dimension <= 3 or flow.kernels or not goal.may_hold(_zero_eigenvalues(goal, 2)):
        return
    offset = [x - p for x, p in zip(flow.state, point, strict=True)]
    squares = total(u**2 for u in offset)
    for direction in _directions(flow, list(range(flow.dimension))):
        along = inner(direction, offset)
        rest = squares - along**2 / inner(direction, direction)
        cone = [u * d for u, d in zip(offset, direction, strict=True) if d]
        sides = [cone[0] * cone[1]] if len(cone) == 2 else [along**2 - rest, along - rest]
        for function in (along, *sides, squares):
            application = chetaev_function(flow, point, function, _RADIUS, direction)
            if all(goal.may_hold(hypothesis.formula) for hypothesis in application.hypotheses):
                yield application


@criterion("stable", effort=Effort.LONG_SEARCH, rank=30, seconds=2)
def by_sum_of_powers(goal: Goal) -> Iterator[Application]:
    flow, point = goal.flow, goal.point()
    if not 2 <= flow.dimension <= 3 or flow.kernels or not goal.may_hold(_zero_eigenvalues(goal, 2)):
        return
    offset = [x - p for x, p in zip(flow.state, point, strict=True)]
    inside = goal.facts.given(flow.space)
    choices = [[u**2, u**4 / 2] if -1 in inside.signs(u) else [u, u**2] for u in offset]
    for weights in (w for w in product((1, 2), repeat=flow.dimension) if 1 in w):
        for terms in product(*choices):
            function = total(term * weight for term, weight in zip(terms, weights, strict=True))
            application = local_lyapunov_function(flow, point, function, _RADIUS)
            if all(goal.may_hold(hypothesis.formula) for hypothesis in application.hypotheses):
                yield application
