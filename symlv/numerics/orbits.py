"""Simulated orbits and equilibria in floats."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from symlv.algebra.expr import Expr
from symlv.algebra.terms import Place
from symlv.equilibria.branch import Branch
from symlv.equilibria.places import ALL, branches
from symlv.model.flow import Flow
from symlv.numerics.floats import Point, Values, compiled_formula, compiled_vector, evaluate, may_hold
from symlv.numerics.samples import interior_samples
from symlv.proof.formula import ZERO, Atom, all_of, conjuncts
from symlv.signs import clock

FAR = 1e9


@dataclass(frozen=True)
class Orbit:
    """`complete` if the whole time was covered; `escaped` if it ended by growing past `FAR`."""

    times: list[float]
    points: list[list[float]]
    complete: bool
    escaped: bool


def field(flow: Flow, values: Values) -> Callable[[Point], list[float]]:
    return compiled_vector(flow.rates, flow.variables, values)


def jacobian(flow: Flow, values: Values) -> Callable[[Point], list[list[float]]]:
    rows = [compiled_vector(row, flow.variables, values) for row in flow.jacobian]
    return lambda point: [row(point) for row in rows]


def orbit(
    flow: Flow, values: Values, start: Point, duration: float, steps: int = 5000, tolerance: float = 1e-8
) -> Orbit:
    """The solution at the integrator's own steps, at most `steps` of them. A negative duration runs back."""
    from scipy.integrate import LSODA

    rates = field(flow, values)
    solver = LSODA(lambda _, x: rates(x), 0.0, list(start), duration, rtol=tolerance, atol=tolerance * 1e-4)
    times, points = [0.0], [[float(x) for x in start]]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        while solver.status == "running" and len(times) <= steps:
            clock.tick()
            solver.step()
            point = solver.y.tolist()
            if solver.status == "failed" or not all(map(math.isfinite, point)):
                return Orbit(times, points, complete=False, escaped=False)
            times.append(float(solver.t))
            points.append(point)
            if max(map(abs, point)) > FAR:
                return Orbit(times, points, complete=False, escaped=True)
    return Orbit(times, points, complete=solver.status == "finished", escaped=False)


def equilibria(flow: Flow, values: Values, place: Place = ALL) -> list[tuple[Branch, list[float]]]:
    """The equilibria that were found at these values, each with its branch. Some may be missed."""
    return [(branch, p) for branch in branches(flow, place) for p in branch_points(flow, branch, values)]


def branch_points(flow: Flow, branch: Branch, values: Values) -> list[list[float]]:
    """The points of one branch; of a continuum, a few."""
    if not branch.unknowns:
        there = may_hold(branch.condition, values)
        return [[evaluate(coordinate, values) for coordinate in branch.point]] if there else []
    equations = [p for p in conjuncts(branch.condition) if isinstance(p, Atom) and p.signs == ZERO]
    rest = all_of(part for part in conjuncts(branch.condition) if part not in equations)
    holds = compiled_formula(rest, branch.unknowns, values)
    position = compiled_vector(branch.point, branch.unknowns, values)
    moving = [equation for equation in equations if equation.symbols & set(branch.unknowns)]
    if not may_hold(all_of(equation for equation in equations if equation not in moving), values):
        return []
    starts = [start[: len(branch.unknowns)] for start in interior_samples(flow, values, 12)]
    found: list[list[float]] = []
    for solution in _solutions(moving, branch.unknowns, values, starts):
        point = position(solution)
        fresh = all(math.dist(point, other) > 1e-6 * (1 + math.hypot(*point)) for other in found)
        if fresh and holds(solution):
            found.append(point)
    return found


def _solutions(
    equations: list[Atom], unknowns: tuple[str, ...], values: Values, starts: list[list[float]]
) -> list[list[float]]:
    import numpy

    if not equations:
        return starts
    if len(unknowns) == len(equations) == 1 and not equations[0].kernels:
        coefficients = [evaluate(Expr(c), values) for c in equations[0].poly.coefficients(unknowns[0])]
        roots = numpy.roots(coefficients[::-1] if all(map(math.isfinite, coefficients)) else [1.0])
        return [[float(z.real)] for z in roots if abs(z.imag) <= 1e-7 * (1 + abs(z))]
    from scipy.optimize import least_squares

    residual = compiled_vector([Expr(equation.poly) for equation in equations], unknowns, values)
    found = []
    for start in starts:
        clock.tick()
        with suppress(ValueError), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            result = least_squares(residual, start, xtol=1e-14, ftol=1e-14, gtol=1e-14, max_nfev=60)
            if result.cost < 1e-20:
                found.append(result.x.tolist())
    return found
