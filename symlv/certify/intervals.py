"""Literals in one variable: cut its range until the terms have one sign on each piece."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import flint

from symlv.algebra.enclosure import bounds, enclose
from symlv.algebra.expr import Expr
from symlv.algebra.poly import Poly, to_fmpq
from symlv.certify.charting import charted, literals, unknowns
from symlv.certify.steps import Line
from symlv.proof.formula import NONZERO, ZERO, negative, positive

_DEEPEST = 14


def is_univariate(line: Line) -> bool:
    return len({name for poly, _ in literals(line) for name in unknowns(poly)}) == 1


def by_intervals(line: Line, depth: int = 0) -> Line | None:
    while not (line := charted(line)).closed:
        polys = [poly for poly, signs in literals(line) if signs != NONZERO]
        if not polys or not is_univariate(line) or (depth := depth + 1) > _DEEPEST:
            return None
        (name,) = unknowns(polys[0])
        own = Poly.variable(name)
        signs = line.signs(own)
        if len(signs) > 1:
            case = (positive if 1 in signs else negative)(Expr(own))
        else:
            known = [poly for poly, signs in literals(line) if signs == ZERO]
            case = positive(Expr(own * min(signs) - _cut(polys, known, name, min(signs))))
        if (rest := line.without(case, lambda inner, below=depth: by_intervals(inner, below))) is None:  # type: ignore[misc]
            return None
        line = rest
    return line


def _roots(poly: Poly, name: str, side: int) -> list[complex]:
    """Approximately, those to one side of 0, reflected to its right."""
    rising = [sum(bounds(enclose(Expr(c)))) / 2 * side**i for i, c in enumerate(poly.coefficients(name))]
    found = flint.fmpq_poly([to_fmpq(Fraction(c)) for c in rising]).complex_roots()
    return [z for root, _ in found if (z := complex(root.mid())).real > 0]


def _cut(polys: Sequence[Poly], equations: Sequence[Poly], name: str, side: int) -> Fraction:
    """A short number that parts the real roots, or else lies next to the complex root that hides a sign."""
    roots = [z for poly in polys for z in _roots(poly, name, side)]
    real = sorted({z.real for z in roots if not z.imag})
    solutions = sorted(z.real for poly in equations for z in _roots(poly, name, side) if not z.imag)
    if len(solutions) == 1 and len(roots) > 1:
        # Only the solution matters, so close in on it from the side that has the nearest other root.
        (x,) = solutions
        other = min((z for z in roots if z != x), key=lambda z: abs(z - x), default=0j)
        gap = min(abs(other - x), x) / 3
        low, high = (x + gap / 2, x + gap) if other.real > x else (x - gap, x - gap / 2)
    elif len(real) > 1:
        low, high = real[len(real) // 2 - 1], real[len(real) // 2]
    elif hiding := [z for z in roots if z.imag]:
        z = min(hiding, key=lambda z: abs(z.imag) / z.real)
        low, high = max(z.real - abs(z.imag) / 2, z.real / 2), z.real + abs(z.imag) / 2
    else:
        return Fraction(1)
    guesses = (Fraction((low + high) / 2).limit_denominator(4**k) for k in range(30))
    return next((guess for guess in guesses if low < guess < high), Fraction(1))
