"""Expressions and formulas as functions of floats. They guide searches, and prove nothing."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from operator import itemgetter
from typing import Any

from symlv.algebra.enclosure import approximate
from symlv.algebra.expr import Expr, Kernel, kernel_named
from symlv.algebra.poly import Poly
from symlv.algebra.work import meter
from symlv.errors import Undecided
from symlv.proof.formula import And, Atom, Formula, Or

Values = Mapping[str, float]
Point = Sequence[float]
Function = Callable[[Point], float]

_UNDEFINED = (ArithmeticError, ValueError)
_ELEMENTARY: dict[str, Callable[[float], float]] = {
    "exp": math.exp,
    "log": math.log,
    "sin": math.sin,
    "cos": math.cos,
    "acos": math.acos,
    "atan": math.atan,
    "abs": abs,
}


def compiled(expr: Expr, variables: Sequence[str], values: Values) -> Function:
    """A function of a point with these coordinates, at given values of the other symbols.

    It gives nan where the expression is undefined. Raises Undecided for an unspecified function, or a
    symbol with no value.

    >>> from symlv.algebra.expr import symbol
    >>> compiled(symbol("a") / symbol("x"), ["x"], {"a": 3.0})([2.0])
    1.5
    """
    function = _expr(expr, tuple(variables), values)

    cost = 1 + expr.size / 3

    def guarded(point: Point) -> float:
        meter.units += cost
        try:
            return function(point)
        except _UNDEFINED:
            return math.nan

    return guarded


def compiled_vector(
    exprs: Sequence[Expr], variables: Sequence[str], values: Values
) -> Callable[[Point], list[float]]:
    functions = [compiled(expr, variables, values) for expr in exprs]

    def vector(point: Point) -> list[float]:
        plain = [float(coordinate) for coordinate in point]
        return [function(plain) for function in functions]

    return vector


def tabulated(
    exprs: Sequence[Expr], variables: Sequence[str], values: Values, points: Sequence[Point]
) -> Any:
    """A numpy array with a row for each point. An entry that is undefined is not finite."""
    import numpy

    if not points or any(expr.kernels for expr in exprs):
        row = compiled_vector(exprs, variables, values)
        return numpy.array([row(point) for point in points]).reshape(-1, len(exprs))
    table = numpy.full((len(points), len(exprs)), math.nan)
    coordinates: Any = numpy.array(points).T
    with numpy.errstate(all="ignore"):
        for index, expr in enumerate(exprs):
            table[:, index] = compiled(expr, variables, values)(coordinates)
    return table


def evaluate(expr: Expr, values: Values) -> float:
    if expr.is_rational_number:
        with suppress(OverflowError):
            return float(expr.value)
    return compiled(expr, (), values)(())


def compiled_formula(formula: Formula, variables: Sequence[str], values: Values) -> Callable[[Point], bool]:
    """Whether the formula may hold: up to rounding, and taking as true what floats cannot judge."""
    if isinstance(formula, And | Or):
        parts = [compiled_formula(part, variables, values) for part in formula.parts]
        join = all if isinstance(formula, And) else any
        return lambda point: join(part(point) for part in parts)
    if not isinstance(formula, Atom) or any(kernel.kind == "applied" for kernel in formula.kernels):
        return lambda _: True
    terms, signs = _terms(formula.poly, tuple(variables), values), formula.signs

    def holds(point: Point) -> bool:
        meter.units += 1 + len(terms) / 2
        value = noise = 0.0
        try:
            for term, factors in terms:
                for factor, power in factors:
                    term *= factor(point) ** power
                value += term
                noise += 1e-11 * abs(term)
        except _UNDEFINED:
            return False
        return not math.isnan(value) and (value > noise) - (value < -noise) in signs

    return holds


def may_hold(formula: Formula, values: Values) -> bool:
    if isinstance(formula, And | Or):
        return (all if isinstance(formula, And) else any)(may_hold(part, values) for part in formula.parts)
    return compiled_formula(formula, (), values)(())


def _expr(expr: Expr, variables: tuple[str, ...], values: Values) -> Function:
    top = _poly(expr.num, variables, values)
    if expr.den.is_one:
        return top
    bottom = _poly(expr.den, variables, values)
    return lambda point: top(point) / bottom(point)


def _poly(poly: Poly, variables: tuple[str, ...], values: Values) -> Function:
    terms = _terms(poly, variables, values)

    def value(point: Point) -> float:
        total = 0.0
        for term, factors in terms:
            for factor, power in factors:
                term *= factor(point) ** power
            total += term
        return total

    return value


def _terms(
    poly: Poly, variables: tuple[str, ...], values: Values
) -> list[tuple[float, list[tuple[Function, int]]]]:
    """Each term as a coefficient, with the values put in, and the factors that depend on the point."""
    moving: dict[str, Function] = {}
    for name in poly.variables:
        if name in variables:
            moving[name] = itemgetter(variables.index(name))
        elif kernel := kernel_named(name):
            moving[name] = _kernel(kernel, variables, values)
        elif name not in values:
            raise Undecided(f"{name} has no numerical value")
    terms = []
    meter.units += 2 + len(poly)
    for monomial, coefficient in poly.terms():
        factors = []
        try:
            scale = coefficient.numerator / coefficient.denominator
            for name, power in monomial:
                if name in moving:
                    factors.append((moving[name], power))
                else:
                    scale *= values[name] ** power
        except OverflowError:
            scale = math.nan
        terms.append((scale, factors))
    return terms


def _kernel(kernel: Kernel, variables: tuple[str, ...], values: Values) -> Function:
    if kernel.kind == "applied":
        raise Undecided("an unspecified function has no numerical value")
    if kernel.kind in ("pi", "root"):
        number = approximate(kernel.expr)
        return lambda _: number
    first, *rest = (_expr(arg, variables, values) for arg in kernel.args)
    if kernel.kind == "radical":
        return lambda point: math.pow(first(point), 1 / kernel.index)
    if kernel.kind == "power":
        return lambda point: math.pow(first(point), rest[0](point))
    outer = _ELEMENTARY[kernel.kind]
    return lambda point: outer(first(point))
