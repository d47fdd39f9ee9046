"""Searches for average Lyapunov functions, and for reasons why a system is not permanent."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, product

from symlv.algebra.expr import Expr, symbol, total
from symlv.algebra.functions import log
from symlv.algebra.matrix import Vector
from symlv.criteria.ansatz import cancelling, conserved
from symlv.criteria.base import Effort, Goal, criterion
from symlv.criteria.bounds import absorbing_set, final_bounds
from symlv.criteria.estimates import Estimator
from symlv.equilibria.branch import Branch
from symlv.equilibria.places import INTERIOR, branches
from symlv.model.flow import Flow
from symlv.numerics.floats import compiled
from symlv.numerics.samples import parameter_samples, state_cloud
from symlv.proof.definedness import defined
from symlv.proof.formula import POSITIVE, TRUE, Atom, Formula, atoms, nonnegative, positive, zero
from symlv.proof.steps import Application
from symlv.signs import clock
from symlv.signs.facts import QUICK, Facts
from symlv.theorems.extinction import (
    attracting_equilibrium,
    falling_function,
    interior_orbit_leaves,
    no_interior_equilibrium,
    saturated_equilibrium,
)
from symlv.theorems.faces import boundary_faces
from symlv.theorems.growth import closure
from symlv.theorems.permanence import (
    Stage,
    attracting_boundary,
    average_lyapunov,
    completed_by,
    invasion,
    permanent_by_comparison,
)
from symlv.theorems.plane import is_affine

_MOST_ORDERS = 3


def _invariant_walls(flow: Flow) -> Vector:
    def compute() -> Vector:
        return tuple(w for w in flow.walls if flow.facts.given(zero(w)).proves(zero(flow.dot(w)), QUICK))

    return flow.remember("invariant walls", compute)


def _guards(flow: Flow) -> Vector:
    """Sums of variables, such as a total population, that the field divides by."""
    closed = flow.facts.given(*map(nonnegative, flow.walls))
    factors = (Expr(f) for atom in atoms(flow.open_part) if isinstance(atom, Atom) for f in atom.poly.factors)
    moving = (f for f in factors if not f.symbols.isdisjoint(flow.variables) and is_affine(flow, f))
    return tuple(dict.fromkeys(f for f in moving if not closed.proves(positive(f), QUICK)))


def _as_sum(flow: Flow, names: tuple[str, ...]) -> Stage | None:
    """The stage for variables that stay zero together."""
    rows = []
    try:
        for name in names:
            rest, row = flow.dot(symbol(name)), []
            for other in names:
                without = rest.subs({other: 0})
                row.append((rest - without) / symbol(other))
                rest = without
            if rest:
                return None
            rows.append(tuple(row))
    except ZeroDivisionError:
        return None
    return Stage(tuple(map(symbol, names)), tuple(rows))


def _simple_stages(flow: Flow) -> list[Stage]:
    """Each invariant wall, and the smallest groups of other variables that stay zero together."""
    stages = [Stage((wall,)) for wall in _invariant_walls(flow)]
    names = [name for name in flow.variables if symbol(name) in flow.walls]
    for size in range(2, len(names) + 1):
        for group in combinations(names, size):
            clock.tick()
            walls = set(map(symbol, group))
            if not any(set(stage.walls) <= walls for stage in stages) and (stage := _as_sum(flow, group)):
                stages.append(stage)
    return stages


def _chains(goal: Goal, done: list[Stage], waiting: list[Stage], facts: Facts) -> Iterator[tuple[Stage, ...]]:
    """Orders in which each stage can invade what the earlier ones leave."""
    flow = goal.flow
    if facts.proves(completed_by(flow, done), QUICK):
        yield tuple(done)
        return
    options: list[tuple[Stage, Formula]] = []
    for stage in waiting:
        condition = goal.prover.condition(invasion(flow, stage, done).formula, facts)
        if facts.proves(condition, QUICK):
            options = [(stage, TRUE)]
            break
        if not facts.given(condition).impossible(QUICK):
            options.append((stage, condition))
    for stage, condition in options:
        rest = [other for other in waiting if other != stage]
        yield from _chains(goal, [*done, stage], rest, facts.given(condition))


def _with_product(flow: Flow) -> tuple[Stage, ...]:
    walls = _invariant_walls(flow)
    sums = tuple(stage for stage in _simple_stages(flow) if stage.matrix)
    return (Stage(walls), *sums) if len(walls) > 1 else ()


@criterion("permanent", effort=Effort.SEARCH, rank=5)
def by_symmetry(goal: Goal) -> Iterator[Application]:
    """Equal exponents are as good as any where a rotation of the variables keeps the field."""
    flow = goal.flow
    turn = flow.placed((*flow.state[1:], flow.state[0]))
    symmetric = [rate.subs(turn) for rate in flow.rates] == [*flow.rates[1:], flow.rates[0]]
    if flow.dimension > 2 and symmetric and _invariant_walls(flow):
        yield average_lyapunov(flow, _guards(flow), (Stage(_invariant_walls(flow), (), True),))


@criterion("permanent", effort=Effort.SEARCH, rank=10, seconds=6)
def by_invasions_in_turn(goal: Goal) -> Iterator[Application]:
    flow = goal.flow
    if any(guard in _invariant_walls(flow) for guard in _guards(flow)):
        return
    for _, stages in zip(
        range(_MOST_ORDERS), _chains(goal, [], _simple_stages(flow), goal.facts), strict=False
    ):
        yield average_lyapunov(flow, _guards(flow), stages)


@criterion("permanent", effort=Effort.SEARCH, rank=20, seconds=6)
def by_a_product(goal: Goal) -> Iterator[Application]:
    if stages := _with_product(goal.flow):
        yield average_lyapunov(goal.flow, _guards(goal.flow), stages)


@criterion("permanent", effort=Effort.SEARCH, rank=30)
def by_comparison(goal: Goal) -> Iterator[Application]:
    flow = goal.flow
    inside = goal.facts.given(flow.interior)
    waiting = [x for x in flow.state if inside.signs(x) == POSITIVE]
    for box in _boxes(goal, inside):
        known, left, floors = closure(flow) & box, list(waiting), []
        while floor := next((f for x in left for f in _floors(goal, x, known, inside)), None):
            floors.append(floor)
            left.remove(floor[0])
            known &= positive(floor[0])
        if not left:
            yield permanent_by_comparison(flow, box, tuple(floors))


def _boxes(goal: Goal, inside: Facts) -> Iterator[Formula]:
    flow = goal.flow
    yield TRUE
    box = absorbing_set(flow, goal.facts)
    yield box
    upper = {
        name: b for w, side, b in final_bounds(flow, goal.facts) if side == 1 and (name := w.as_variable)
    }
    for (name, x), y in product(zip(flow.variables, flow.state, strict=True), flow.state):
        # A predator whose capacity is proportional to its prey stays below a multiple of that prey.
        growth = flow.dot(y / x) * x / y
        if x != y and x.num in growth.den.factors and x.num not in (growth * x).den.factors:
            crowding = -(growth * x).subs({name: 0}) / y
            most = Estimator(flow, inside, upper).ceiling(growth + crowding * y / x)
            if most is not None and crowding and crowding.symbols.isdisjoint(flow.variables):
                yield box & goal.facts.reduce(
                    nonnegative((Estimator(flow, inside).positive_part(most) / crowding + 1) * x - y)
                )


def _floors(goal: Goal, x: Expr, known: Formula, inside: Facts) -> Iterator[tuple[Expr, Expr | None]]:
    flow, face = goal.flow, known & zero(x)
    rate = flow.dot(x)
    loss = Estimator(flow, inside).without_logarithms(-rate / x)
    for m in (None, rate / x, *([-loss] if loss is not None else [])):
        speed = rate if m is None else m
        if goal.facts.given(face).proves(defined(speed), QUICK):
            condition = goal.prover.condition(flow.everywhere(positive(speed), face), goal.facts)
            if not goal.facts.given(condition).impossible(QUICK):
                yield x, m


def _fresh(goal: Goal, branch: Branch) -> Branch:
    return branch.avoiding(goal.facts.formula.symbols)


@criterion("permanent", effort=Effort.LONG_SEARCH, seconds=8)
def by_global_stability(goal: Goal) -> Iterator[Application]:
    for branch in (_fresh(goal, b) for b in branches(goal.flow, INTERIOR) if b.kind != "continuum"):
        yield attracting_equilibrium(
            goal.flow, goal.property, branch.point, branch.unknowns, branch.condition
        )


@criterion("not permanent", effort=Effort.SEARCH, rank=10)
def by_no_interior_equilibrium(goal: Goal) -> Iterator[Application]:
    flow = goal.flow
    for wall in flow.walls:
        if not goal.facts.given(flow.space, zero(wall)).proves(nonnegative(flow.dot(wall)), QUICK):
            yield interior_orbit_leaves(flow, wall)
    yield no_interior_equilibrium(flow)


@criterion("not permanent", effort=Effort.SEARCH, rank=20)
def by_a_boundary_equilibrium(goal: Goal) -> Iterator[Application]:
    flow = goal.flow
    for face in boundary_faces(flow):
        for branch in (_fresh(goal, branch) for branch in face.equilibria):
            place = (branch.point, branch.unknowns, branch.condition)
            if set(face.vanishing) <= set(_invariant_walls(flow)) and len(face.values) == len(face.vanishing):
                yield saturated_equilibrium(flow, face.vanishing, *place)
            elif branch.kind != "continuum":
                yield attracting_equilibrium(flow, goal.property, *place)


@criterion("not permanent", effort=Effort.SEARCH, rank=15)
def by_a_falling_function_first(goal: Goal) -> Iterator[Application]:
    """With many walls, one function often covers what the boundary equilibria cover only case by case."""
    if len(goal.flow.walls) > 2:
        yield from by_a_falling_function(goal)


@criterion("not permanent", effort=Effort.SEARCH, rank=30)
def by_a_falling_function(goal: Goal) -> Iterator[Application]:
    flow = goal.flow
    for function in _monotone_candidates(flow):
        for signed in (function, -function):
            if _seems_to_fall(flow, goal.facts, signed):
                if signed.kernels:
                    yield falling_function(flow, signed, "unbounded")
                yield falling_function(flow, signed, "critical point")


def _monotone_candidates(flow: Flow) -> Iterator[Expr]:
    walls = _invariant_walls(flow)
    logs = [log(wall) for wall in walls]
    yield from conserved(flow, [*logs, *flow.state])
    yield from cancelling(flow, logs, lambda monomial: not monomial)
    yield from (*flow.state, *logs)
    if len(walls) > 1:
        yield total(logs)
        yield total(logs) - len(walls) * log(total(walls))
        yield from (a - b for a, b in combinations(logs, 2))


def _seems_to_fall(flow: Flow, facts: Facts, function: Expr) -> bool:
    rate = flow.dot(function)
    if not rate or flow.functions:
        return not rate and not function.symbols.isdisjoint(flow.variables)
    for values in parameter_samples(flow, facts, 8):
        speed = compiled(rate, flow.variables, values)
        cloud = state_cloud(flow, values)
        if all(speed(point) <= 1e-9 * (1 + max(map(abs, point))) for point in cloud):
            return True
    return False


@criterion("not permanent", effort=Effort.SEARCH, rank=40, seconds=6)
def by_an_attracting_boundary(goal: Goal) -> Iterator[Application]:
    flow, walls = goal.flow, _invariant_walls(goal.flow)
    if len(walls) < 3:
        return
    everyone = _as_sum(flow, flow.variables) if set(flow.walls) == set(flow.state) else None
    yield attracting_boundary(flow, _guards(flow), (everyone, Stage(walls)) if everyone else (Stage(walls),))


@criterion("not permanent", effort=Effort.LONG_SEARCH, seconds=6)
def by_a_degenerate_attractor(goal: Goal) -> Iterator[Application]:
    for face in boundary_faces(goal.flow):
        for branch in (_fresh(goal, branch) for branch in face.equilibria if branch.kind != "continuum"):
            yield attracting_equilibrium(
                goal.flow, goal.property, branch.point, branch.unknowns, branch.condition
            )
