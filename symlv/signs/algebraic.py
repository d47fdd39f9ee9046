"""Exact arithmetic at points with real algebraic coordinates, by z3's library of such numbers."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import cache, cmp_to_key
from math import ceil, floor
from typing import Any

import z3

from symlv.algebra.expr import Expr, as_expr
from symlv.algebra.poly import Poly
from symlv.signs import clock
from symlv.signs.solver import exact_number

Number = Any  # a Fraction, or one of z3's irrational algebraic numbers
Sample = Mapping[str, Number]


@cache
def _context() -> Any:
    return z3.Context()


def _call(function: Any, poly: Poly, sample: Sample, last: tuple[str, ...]) -> Any:
    clock.tick()
    context = _context()
    z3.Z3_update_param_value(
        context.ref(), "timeout", str(int(1000 * min(60.0, 2 * clock.remaining() + 0.05)))
    )
    known = sorted(poly.variables - set(last))
    sort = z3.RealSort(context)
    variables = {name: z3.Var(i, sort) for i, name in enumerate((*known, *last))}

    def term(monomial: tuple[tuple[str, int], ...], coefficient: Fraction) -> Any:
        factors = [
            z3.RealVal(str(coefficient), context),
            *(variables[n] for n, k in monomial for _ in range(k)),
        ]
        return z3.ArithRef(z3.Z3_mk_mul(context.ref(), len(factors), _array(factors)), context)

    terms = [term(*pair) for pair in (poly / abs(poly.content)).terms()]
    whole = z3.ArithRef(z3.Z3_mk_add(context.ref(), len(terms), _array(terms)), context)
    try:
        return function(context.ref(), whole.as_ast(), len(known), _array([sample[name] for name in known]))
    except z3.Z3Exception:
        raise clock.OutOfTime from None


def _array(items: list[Any]) -> Any:
    return (z3.Ast * len(items))(*(item.as_ast() for item in items))


def _rational_part(poly: Poly, sample: Sample) -> Poly:
    return poly.at({name: value for name, value in sample.items() if isinstance(value, Fraction)})


def sign_at(poly: Poly, sample: Sample) -> int:
    poly = _rational_part(poly, sample)
    if poly.is_constant:
        return (poly.value > 0) - (poly.value < 0)
    return int(_call(z3.Z3_algebraic_eval, poly, sample, ()))


def roots_at(poly: Poly, name: str, sample: Sample) -> list[Number] | None:
    """The real roots in one variable, in increasing order; None if the polynomial vanishes identically."""
    poly = _rational_part(poly, sample)
    coefficients = poly.coefficients(name)
    while coefficients and sign_at(coefficients[-1], sample) == 0:
        poly -= coefficients.pop() * Poly.variable(name) ** len(coefficients)
    if not coefficients:
        return None
    roots = []
    for factor in poly.factors:
        if factor.variables == {name} and factor.total_degree == 1:
            constant, slope = factor.coefficients(name)
            roots.append(-constant.value / slope.value)
        elif factor.degree(name):
            found = z3.AstVector(_call(z3.Z3_algebraic_roots, factor, sample, (name,)), _context())
            roots += [root.as_fraction() if z3.is_rational_value(root) else root for root in found]
    return in_order(roots)


def compare(a: Number, b: Number) -> int:
    if isinstance(a, Fraction) and isinstance(b, Fraction):
        return (a > b) - (a < b)
    context = _context()
    a, b = (z3.RealVal(str(v), context) if isinstance(v, Fraction) else v for v in (a, b))
    if z3.Z3_algebraic_lt(context.ref(), a.as_ast(), b.as_ast()):
        return -1
    return int(z3.Z3_algebraic_gt(context.ref(), a.as_ast(), b.as_ast()))


def in_order(numbers: list[Number]) -> list[Number]:
    ordered = sorted(numbers, key=cmp_to_key(compare))
    return [number for i, number in enumerate(ordered) if i == 0 or compare(ordered[i - 1], number)]


def _near(number: Number, digits: int) -> Fraction:
    return number if isinstance(number, Fraction) else number.approx(digits).as_fraction()


def between(low: Number | None, high: Number | None) -> Fraction:
    """A plain rational strictly between two numbers; None stands for an infinite end."""
    if low is None or high is None:
        if low is None and high is None:
            return Fraction(0)
        return Fraction(floor(_near(high, 3)) - 1 if low is None else ceil(_near(low, 3)) + 1)
    digits = 4
    while True:
        middle = (_near(low, digits) + _near(high, digits)) / 2
        for size in (1, 2, 10, 10 ** (digits // 2), 10**digits, middle.denominator):
            guess = middle.limit_denominator(size)
            if compare(low, guess) < 0 < compare(high, guess):
                return guess
        digits *= 2


def as_expression(number: Number) -> Expr:
    return as_expr(number) if isinstance(number, Fraction) else exact_number(number)
