"""Consequences of literals that may bring a contradiction nearer."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, product

from symlv.algebra.expr import Expr
from symlv.algebra.poly import ONE, Poly
from symlv.certify.charting import charted, equations, literals, reduces, unknowns
from symlv.certify.steps import Line, oriented
from symlv.proof.formula import NEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, ZERO, Formula, negative, positive

_MOST_RESULTANTS = 9
_LARGEST = 150


def common_roots(line: Line) -> Iterator[Line]:
    """Split a quadratic into factors, with a square root of its discriminant that an equation provides."""
    for (poly, _), other in product(literals(line), equations(line)):
        own = [name for name in unknowns(poly) if poly.degree(name) == 2 and not other.degree(name)]
        roots = [
            name for name in sorted(other.variables) if other.degree(name) == 2 and not poly.degree(name)
        ]
        mark = ("roots", frozenset([poly, other]))
        for name, root in product(own, roots) if mark not in line.tried else ():
            first, second = poly.discriminant(name), other.discriminant(root)
            common = first.gcd(second)
            left = poly.coefficients(name)[2] * (second / common)
            right = -other.coefficients(root)[2] * (first / common)
            if sum(factor.degree(name) == 1 for factor in (left * poly + right * other).factors) == 2:
                yield line.marked(mark).add([left, poly], [right, other])


def twin_roots(line: Line) -> Iterator[Line]:
    """p(x) − p(y) has the factor x − y."""
    for first, second in combinations(equations(line), 2):
        apart = sorted(first.variables ^ second.variables)
        if len(apart) == 2 and ("twins", first, second) not in line.tried:
            for other in (second, -second):
                if not (first + other).compose({apart[0]: Poly.variable(apart[1])}):
                    yield line.marked(("twins", first, second)).add([first], [other])


def remainders(line: Line) -> Iterator[Line]:
    for poly in equations(line):
        for name in sorted(poly.variables, key=lambda own: (not own.startswith("~"), poly.degree(own), own)):
            if reduces(line, poly, name) and 0 not in line.signs(poly.coefficients(name)[-1]):
                yield line.eliminate(name, poly)


def resultants(line: Line) -> Iterator[Line]:
    """Fourier and Motzkin: compare each lower bound on a variable with each upper bound."""
    inequalities = [poly for poly, signs in literals(line) if signs != NONZERO]
    options = []
    for name in dict.fromkeys(name for poly in inequalities for name in unknowns(poly)):
        own = Poly.variable(name)
        bounds = [poly for poly in inequalities if poly.degree(name)]
        bounds += [] if line.signs(own) >= NONZERO else [oriented(own, line.signs(own))[0]]
        if all(poly.degree(name) == 1 and len(poly) < _LARGEST for poly in bounds):
            slopes = {poly: line.signs(poly.derivative(name)) for poly in bounds}
            lower, upper = (
                [poly for poly in bounds if slopes[poly] == side] for side in (POSITIVE, NEGATIVE)
            )
            if len(lower) + len(upper) == len(bounds) and len(lower) * len(upper) <= _MOST_RESULTANTS:
                options.append((name, list(product(lower, upper))))
    for name, pairs in sorted(options, key=lambda option: len(option[1])):
        more = line.marked(("gone", name))
        for low, high in pairs:
            more = (
                more if more.closed else more.add([-high.derivative(name), low], [low.derivative(name), high])
            )
        yield more


def _if_closed(line: Line) -> Line | None:
    return found if (found := charted(line)).closed else None


def discriminants(line: Line) -> Iterator[Line]:
    """If a·x² + b·x + c ≥ 0 and a < 0, then b² − 4ac = (2ax + b)² − 4a·(ax² + bx + c) is not negative."""
    for poly, signs in reversed(literals(line)):
        usable = signs != NONZERO and ("square", poly) not in line.tried and len(poly) < _LARGEST
        for name in (name for name in unknowns(poly) if usable and poly.degree(name) == 2):
            _, b, a = poly.coefficients(name)
            start: Line | None = line
            if signs != ZERO and not line.signs(a) <= NONPOSITIVE:
                start = line.without(~negative(Expr(a)), _if_closed) if -1 in line.signs(a) else None
            if start is not None:
                slope = a * Poly.variable(name) * 2 + b
                yield start.marked(("square", poly)).add([slope, slope], [a * -4, poly])


def cuts(line: Line) -> Iterator[Formula]:
    """Cases after which slack variables may show more."""
    polys = [poly for poly, signs in reversed(literals(line)) if signs != NONZERO]
    variables = [Poly.variable(name) for name in dict.fromkeys(n for poly in polys for n in unknowns(poly))]
    for own in variables:
        if len(signs := line.signs(own)) > 1:
            yield (positive if 1 in signs else negative)(Expr(own))
            return
    if len(variables) <= 3:
        sizes = [own * min(line.signs(own)) for own in variables]
        yield from (positive(Expr(a - b)) for a, b in combinations([*sizes, ONE], 2))
