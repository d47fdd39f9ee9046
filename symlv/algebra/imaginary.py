"""Complex expressions without the square root of a frequency, and denominators without algebraic numbers."""

from __future__ import annotations

from dataclasses import dataclass

from symlv.algebra.expr import Expr, Operand, as_expr, ratio, total
from symlv.algebra.matrix import nullspace

_ZERO = as_expr(0)


def rationalised(value: Expr) -> Expr:
    """The same value with no algebraic number in its denominator, where that can be done.

    The new denominator may vanish at more points than the old one.
    """
    numbers = [k for k in value.kernels if k.kind in ("radical", "root") and not k.symbols]
    for kernel in reversed(numbers):
        if kernel.name not in value.den.variables:
            continue
        assert kernel.reduction is not None
        powers = [kernel.expr**i for i in range(kernel.reduction[0])]
        columns = []
        for image in (*(power * value.den for power in powers), as_expr(-1)):
            parts = [ratio(part, image.den) for part in image.num.coefficients(kernel.name)]
            columns.append(parts + [_ZERO] * (len(powers) - len(parts)))
        solutions = nullspace(list(zip(*columns, strict=True)), len(columns))
        if len(solutions) == 1 and solutions[0][-1] == 1:
            value = total(c * power for c, power in zip(solutions[0], powers, strict=False)) * value.num
    return value


@dataclass(frozen=True)
class Complex:
    """real + imaginary·i·√scale, for a positive `scale` that all the numbers of one calculation share."""

    real: Expr
    imaginary: Expr
    scale: Expr

    def __bool__(self) -> bool:
        return bool(self.real or self.imaginary)

    def __add__(self, other: Complex) -> Complex:
        if not (self and other):
            return self or other
        return Complex(self.real + other.real, self.imaginary + other.imaginary, self.scale)

    def __sub__(self, other: Complex) -> Complex:
        return self + Complex(-other.real, -other.imaginary, self.scale)

    def __mul__(self, other: Complex | Operand) -> Complex:
        if not isinstance(other, Complex):
            other = as_expr(other)
            return Complex(_times(self.real, other), _times(self.imaginary, other), self.scale)
        return self * other.real + Complex(-_times(self.imaginary, self.scale), self.real, self.scale) * (
            other.imaginary
        )

    @property
    def conjugate(self) -> Complex:
        return Complex(self.real, -self.imaginary, self.scale)

    @property
    def norm(self) -> Expr:
        """The square of the modulus."""
        return self.real**2 + self.imaginary**2 * self.scale

    @property
    def inverse(self) -> Complex:
        if not self.imaginary:
            return Complex(rationalised(1 / self.real), _ZERO, self.scale)
        return self.conjugate * rationalised(1 / self.norm)


def _times(left: Expr, right: Expr) -> Expr:
    return left * right if left and right else _ZERO
