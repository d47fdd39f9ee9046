"""Real factors of a characteristic polynomial, and exact conditions on where their roots lie.

They rest on the criteria of Routh–Hurwitz and Liénard–Chipart, Orlando's formula and Hermite's form.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from symlv.algebra.expr import Expr, as_expr, symbol, total
from symlv.algebra.matrix import Vector, characteristic_polynomial, hurwitz_determinant, matrix
from symlv.proof.formula import (
    FALSE,
    TRUE,
    Formula,
    all_of,
    at_least,
    exists,
    negative,
    nonnegative,
    nonzero,
    positive,
    zero,
)

_SQUARE = "_.frequency"


@dataclass(frozen=True)
class Factor:
    """λⁿ + a₁λⁿ⁻¹ + … + aₙ, given as (1, a₁, …, aₙ)."""

    coefficients: Vector

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    @cached_property
    def _minors(self) -> dict[int, Expr]:
        return {}

    def hurwitz(self, order: int) -> Expr:
        if order not in self._minors:
            self._minors[order] = hurwitz_determinant(self.coefficients, order) if order > 0 else as_expr(1)
        return self._minors[order]

    @property
    def needed_minors(self) -> range:
        """The Hurwitz determinants that, with the coefficients, decide stability."""
        return range(2 + (self.degree - 1) % 2, self.degree, 2)

    @cached_property
    def stable(self) -> Formula:
        """Every root has negative real part."""
        signs = all_of(positive(a) for a in self.coefficients)
        return (
            FALSE if signs == FALSE else signs & all_of(positive(self.hurwitz(k)) for k in self.needed_minors)
        )

    @cached_property
    def repelling(self) -> Formula:
        """Every root has positive real part."""
        signs = all_of(positive(a * (-1) ** i) for i, a in enumerate(self.coefficients))
        flips = (positive(self.hurwitz(k) * (-1) ** (k * (k + 1) // 2)) for k in self.needed_minors)
        return FALSE if signs == FALSE else signs & all_of(flips)

    @cached_property
    def hyperbolic(self) -> Formula:
        """No root has zero real part."""
        a, n = self.coefficients, self.degree
        if n == 1:
            return nonzero(a[1])
        if n <= 3:
            return nonzero(a[n]) & ~(zero(self.hurwitz(n - 1)) & positive(a[2]))
        if n == 4:
            special = negative(a[4]) | (positive(a[2]) & nonnegative(a[2] ** 2 - 4 * a[4]))
        else:
            special = exists([_SQUARE], self._on_axis(a))
        return nonzero(a[n]) & ~(zero(self.hurwitz(n - 1)) & (self._lone_pair | (self._crowded & special)))

    @cached_property
    def one_pair(self) -> Formula:
        """A simple pair ±iω with ω > 0, and no other root with zero real part."""
        a, n = self.coefficients, self.degree
        if n == 1:
            return FALSE
        if n <= 3:
            return zero(self.hurwitz(n - 1)) & positive(a[2]) & (nonzero(a[1]) if n == 3 else TRUE)
        if n == 4:
            special = negative(a[4])
        else:
            on_axis = self._on_axis(a)
            repeated = on_axis & self._on_axis(tuple(c * (n - i) for i, c in enumerate(a[:-1])))
            special = (
                exists([_SQUARE], on_axis) & ~at_least(2, [_SQUARE], on_axis) & ~exists([_SQUARE], repeated)
            )
        return nonzero(a[n]) & zero(self.hurwitz(n - 1)) & (self._lone_pair | (self._crowded & special))

    @property
    def _lone_pair(self) -> Formula:
        """Given Δₙ₋₁ = 0 and aₙ ≠ 0: just two roots sum to zero, and they are imaginary."""
        a, n = self.coefficients, self.degree
        return positive(a[1] * a[3]) if n == 4 else positive(a[n] * self.hurwitz(n - 3) * self.hurwitz(n - 2))

    @property
    def _crowded(self) -> Formula:
        """Given the same: more than two roots come in opposite pairs."""
        return zero(self.hurwitz(self.degree - 3))

    @staticmethod
    def _on_axis(coefficients: Vector) -> Formula:
        square, rising = symbol(_SQUARE), coefficients[::-1]
        parts = (total(c * (-square) ** i for i, c in enumerate(rising[start::2])) for start in (0, 1))
        return positive(square) & all_of(zero(part) for part in parts)

    @property
    def frequency_squared(self) -> Expr:
        """ω² where `one_pair` holds and no other two roots sum to zero."""
        a, n = self.coefficients, self.degree
        if n <= 4:
            return a[2] if n <= 3 else a[3] / a[1]
        return a[n] * self.hurwitz(n - 3) / self.hurwitz(n - 2)

    @cached_property
    def discriminant(self) -> Expr:
        a = self.coefficients
        if self.degree == 2:
            return a[1] ** 2 - 4 * a[2]
        _, b, c, d = a
        return b**2 * c**2 - 4 * c**3 - 4 * b**3 * d - 27 * d**2 + 18 * b * c * d

    @cached_property
    def real(self) -> Formula:
        """Every root is real: Hermite's form of the power sums is positive semidefinite."""
        a, n = self.coefficients, self.degree
        if n <= 3:
            return TRUE if n == 1 else nonnegative(self.discriminant)
        sums = [as_expr(n)]
        for k in range(1, 2 * n - 1):
            earlier = total(a[i] * sums[k - i] for i in range(1, min(k - 1, n) + 1))
            sums.append(-earlier - (a[k] * k if k <= n else 0))
        form = characteristic_polynomial(matrix([sums[i + j] for j in range(n)] for i in range(n)))
        return all_of(nonnegative(c * (-1) ** i) for i, c in enumerate(form))


@dataclass(frozen=True)
class Pair(Factor):
    """A quadratic whose roots are known: `mean` ± i·`skew`·√`scale`, with `scale` a positive number."""

    mean: Expr
    skew: Expr
    scale: Expr

    @cached_property
    def stable(self) -> Formula:
        return negative(self.mean)

    @cached_property
    def repelling(self) -> Formula:
        return positive(self.mean)

    @cached_property
    def hyperbolic(self) -> Formula:
        return nonzero(self.mean)

    @cached_property
    def one_pair(self) -> Formula:
        return zero(self.mean) & nonzero(self.skew)

    @cached_property
    def real(self) -> Formula:
        return zero(self.skew)
