"""Closed level curves of F(x) + G(y), in many digits: their extent, and the time to go round.

With u = ±√(F − min F) and v = ±√(G − min G) such a curve is a circle. Time is then a smooth function of the
angle, which Gauss–Legendre quadrature integrates with no singular end point.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import mpmath

from symlv.algebra.enclosure import bounds, enclose
from symlv.algebra.expr import Expr, kernel_named
from symlv.algebra.poly import Poly
from symlv.errors import Undecided
from symlv.signs import clock

Real = Any
mp = mpmath.MPContext()
mp.dps = 40
_RELATIVE_ERROR = 1e-11


def precise(value: Expr, at: Mapping[str, Real] | None = None) -> Real:
    """A rational function of the named values, of logarithms of such, and of constants."""
    return _poly(value.num, at or {}) / _poly(value.den, at or {})


def _poly(poly: Poly, at: Mapping[str, Real]) -> Real:
    leaves = {name: at[name] if name in at else _kernel(name, at) for name in poly.variables}
    return mp.fsum(
        mp.fprod(leaves[name] ** k for name, k in monomial) * c.numerator / c.denominator
        for monomial, c in poly.terms()
    )


def _kernel(name: str, at: Mapping[str, Real]) -> Real:
    kernel = kernel_named(name)
    if kernel and kernel.kind == "log":
        return mp.log(precise(kernel.args[0], at))
    if not kernel or not (ball := enclose(kernel.expr, 160)).is_finite():
        raise Undecided("the first integral has no numerical value")
    middle, _ = bounds(ball)
    return mp.mpf(middle.numerator) / middle.denominator


@dataclass(frozen=True)
class Valley:
    """A function `height` of one variable, with its minimum at `middle`, that tends to ∞ at the `ends`."""

    name: str
    height: Expr
    middle: Real
    ends: tuple[Real | None, Real | None]

    def above(self, x: Real) -> Real:
        return precise(self.height, {self.name: x}) - precise(self.height, {self.name: self.middle})

    def place(self, u: Real) -> Real:
        """The point at the height u² over the minimum, on the side of the sign of u."""
        clock.tick()
        side = mp.sign(u)
        end = self.ends[int(side > 0)]

        def point(s: Real) -> Real:
            if end is None:
                return self.middle + side * (abs(self.middle) or 1) * mp.expm1(s)
            return end + (self.middle - end) * mp.exp(-s)

        def excess(s: Real) -> Real:
            return mp.log((mp.sqrt(abs(self.above(point(s)))) + abs(u)) / (2 * abs(u)))

        low, high = mp.zero, mp.one
        while excess(high) < 0:
            low, high = high, 2 * high
        found = mp.findroot(excess, (low, high), solver="anderson", tol=1e-24, verify=False, maxsteps=200)
        if not abs(excess(found)) < 1e-16:
            raise Undecided("the orbit is too near the boundary or the equilibrium for the working precision")
        return point(found)


def lambert_ends(depth: Real) -> tuple[Real, Real]:
    """The two solutions z of z − 1 − log z = depth."""
    low, high = (-mp.lambertw(-mp.exp(-1 - depth), branch).real for branch in (0, -1))
    return low, high


def quarter_times(valleys: Sequence[Valley], energy: Real, speed: Expr) -> list[Real]:
    """The time spent in each quadrant around the minimum, counterclockwise from the upper right.

    `speed` is ẋ·F′(x), the rate at which F changes.
    """
    radius, (first, second) = mp.sqrt(energy), valleys

    def slowness(angle: Real) -> Real:
        with mp.workdps(40):
            u, v = radius * mp.cos(angle), radius * mp.sin(angle)
            return abs(2 * u * v / precise(speed, {first.name: first.place(u), second.name: second.place(v)}))

    times = []
    for quadrant in range(4):
        with mp.workdps(13):
            ends = [mp.pi * quadrant / 2, mp.pi * (quadrant + 1) / 2]
            time, error = mp.quad(slowness, ends, method="gauss-legendre", error=True, maxdegree=7)
        if not error <= _RELATIVE_ERROR * time:
            raise Undecided("the quadrature for the period did not converge")
        times.append(time)
    return times
