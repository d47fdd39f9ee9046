"""The kind of a hyperbolic equilibrium at numbers, from an enclosure of its Jacobian."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import flint

from symlv.algebra.enclosure import Ball, enclose
from symlv.algebra.expr import as_expr
from symlv.algebra.matrix import Vector, diagonal_blocks, matrix
from symlv.equilibria.isolation import PRECISION, decided
from symlv.model.flow import Flow


@dataclass(frozen=True)
class BallSpectrum:
    """`growing` eigenvalues have positive real part, and the others negative.

    `eigenvalues` are the midpoints of their enclosures; None if Routh's scheme had to count them.
    `rotates` says of a point in the plane whether they are not real, if that is decided.
    """

    dimension: int
    growing: int
    eigenvalues: tuple[complex, ...] | None
    rotates: bool | None

    @property
    def kind(self) -> str:
        return "sink" if not self.growing else "source" if self.growing == self.dimension else "saddle"


def ball_spectrum(flow: Flow, point: Vector, unknowns: Mapping[str, Ball]) -> BallSpectrum | None:
    """None unless the field is proved smooth at the point, and no eigenvalue to have real part 0."""
    values = {x: enclose(value, PRECISION, unknowns) for x, value in flow.placed(point).items()}
    if not decided(flow.smooth, values):
        return None
    entries = [[enclose(entry, PRECISION, values) for entry in row] for row in flow.jacobian]
    if not all(entry.is_finite() for row in entries for entry in row):
        return None
    pattern = matrix([as_expr(int(not entry.is_zero())) for entry in row] for row in entries)
    growing, eigenvalues, rotates = 0, [], None
    with flint.ctx.workprec(PRECISION):
        for indices in diagonal_blocks(pattern):
            block = flint.arb_mat([[entries[i][j] for j in indices] for i in indices])
            roots = flint.acb_mat(block).eig(multiple=True, nonstop=True)
            if all(root.real > 0 or root.real < 0 for root in roots):
                growing += sum(root.real > 0 for root in roots)
                eigenvalues += [_midpoint(root) for root in roots if root.real.rel_accuracy_bits() > 30]
            elif (count := _by_routh(block.charpoly().coeffs()[::-1])) is not None:
                growing += count
            else:
                return None
        if flow.dimension == 2:
            (a, b), (c, d) = entries
            discriminant = (a - d) * (a - d) + 4 * b * c
            rotates = True if discriminant < 0 else False if discriminant >= 0 else None
    known = sorted(eigenvalues, key=lambda z: (-z.real, -z.imag))
    return BallSpectrum(flow.dimension, growing, tuple(known) if len(known) == len(point) else None, rotates)


def _midpoint(root: flint.acb) -> complex:
    return complex(float(root.real.mid()), 0.0 if root.imag.contains(0) else float(root.imag.mid()))


def _by_routh(coefficients: Sequence[Ball]) -> int | None:
    """If no entry of the first column vanishes, no root is imaginary, and each change of sign is a root
    with positive real part."""
    upper, lower = list(coefficients[0::2]), list(coefficients[1::2])
    signs = [True]
    for _ in coefficients[1:]:
        if not (lower[0] > 0 or lower[0] < 0):
            return None
        signs.append(lower[0] > 0)
        padded = [*lower[1:], Ball(0)]
        upper, lower = lower, [a - upper[0] / lower[0] * b for a, b in zip(upper[1:], padded, strict=False)]
    return sum(a != b for a, b in pairwise(signs))
