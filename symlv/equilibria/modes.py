"""Linear algebra around one simple eigenvalue λ on the imaginary axis, with no eigenvector by radicals.

The formulas are rational, and are right at the parameters where λ is a simple eigenvalue of J, no other
whole multiple of λ but −λ is one, and `pivot` does not vanish.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from functools import cached_property

from symlv.algebra.expr import Expr, Operand, as_expr
from symlv.algebra.imaginary import Complex
from symlv.algebra.matrix import Matrix, characteristic_polynomial
from symlv.equilibria.circulant import unit_circle

Column = tuple[Complex, ...]


class Mode(ABC):
    """`residual` vanishes if and only if `eigenvalue` is one. `divisors` holds what has been inverted."""

    eigenvalue: Complex
    residual: Complex
    pivot: Complex

    def __init__(self, jacobian: Matrix, scale: Expr) -> None:
        self.jacobian, self.scale = jacobian, scale
        self.divisors: dict[Complex, Complex] = {}

    def number(self, real: Operand, imaginary: Operand = 0) -> Complex:
        return Complex(as_expr(real), as_expr(imaginary), self.scale)

    def total(self, terms: Iterable[Complex]) -> Complex:
        return sum(terms, self.number(0))

    def inverse(self, value: Complex) -> Complex:
        if value not in self.divisors:
            self.divisors[value] = value.inverse
        return self.divisors[value]

    @property
    @abstractmethod
    def vector(self) -> Column:
        """An eigenvector q."""

    @abstractmethod
    def component(self, v: Column) -> Complex:
        """The number c for which v − c·q lies in the range of λ − J."""

    @abstractmethod
    def solve(self, multiple: int, v: Column) -> Column:
        """A solution of (multiple·λ − J)·w = v. For the multiple 1, v must lie in the range."""


class AdjugateMode(Mode):
    """q is a column of the adjugate A(λ) of λ − J, scaled to have a 1 in one row.

    With χ the characteristic polynomial, A(λ)/χ'(λ) projects on q; and differentiating
    (μ − J)·A(μ) = χ(μ) shows that A'(λ)/χ'(λ) inverts λ − J on its range.
    """

    def __init__(self, jacobian: Matrix, frequency_squared: Expr | None, row: int, column: int) -> None:
        """With no frequency, the eigenvalue is 0."""
        super().__init__(jacobian, as_expr(1) if frequency_squared is None else frequency_squared)
        self.eigenvalue = self.number(0, int(frequency_squared is not None))
        self._polynomial = characteristic_polynomial(jacobian)
        self._row = row
        self.residual = self._characteristic(self.eigenvalue)
        self.column = self._adjugate(self.eigenvalue, self._unit(column))
        self.pivot = self.column[row]

    def _unit(self, index: int) -> Column:
        return tuple(self.number(int(i == index)) for i in range(len(self.jacobian)))

    def _value(self, falling: list[Complex], at: Complex, derivative: bool) -> Complex:
        if derivative:
            falling = [c * (len(falling) - 1 - i) for i, c in enumerate(falling[:-1])]
        value = self.number(0)
        for coefficient in falling:
            value = value * at + coefficient
        return value

    def _characteristic(self, at: Complex, derivative: bool = False) -> Complex:
        return self._value([self.number(a) for a in self._polynomial], at, derivative)

    def _adjugate(self, at: Complex, v: Column, derivative: bool = False) -> Column:
        steps = [v]
        for a in self._polynomial[1:-1]:
            steps.append(
                tuple(
                    self.total(u * entry for entry, u in zip(row, steps[-1], strict=True)) + own * a
                    for row, own in zip(self.jacobian, v, strict=True)
                )
            )
        return tuple(self._value(list(falling), at, derivative) for falling in zip(*steps, strict=True))

    @cached_property
    def vector(self) -> Column:
        return tuple(entry * self.inverse(self.pivot) for entry in self.column)

    @cached_property
    def _left(self) -> Column:
        scale = self.inverse(self._characteristic(self.eigenvalue, derivative=True))
        size = len(self.jacobian)
        return tuple(self._adjugate(self.eigenvalue, self._unit(i))[self._row] * scale for i in range(size))

    def component(self, v: Column) -> Complex:
        return self.total(p * entry for p, entry in zip(self._left, v, strict=True))

    def solve(self, multiple: int, v: Column) -> Column:
        at, singular = self.eigenvalue * multiple, multiple == 1
        scale = self.inverse(self._characteristic(at, singular))
        return tuple(entry * scale for entry in self._adjugate(at, v, singular))


class FourierMode(Mode):
    """One Fourier mode of a circulant matrix, which the modes diagonalise."""

    def __init__(self, jacobian: Matrix, index: int) -> None:
        size = len(jacobian)
        cosines, sines = unit_circle(size)
        super().__init__(jacobian, 1 - cosines[1] ** 2)
        self._index = index = index % size
        self._modes = [
            tuple(self.number(cosines[j * k % size], sines[j * k % size]) for j in range(size))
            for k in range(size)
        ]
        self._values = [
            self.total(z * a for z, a in zip(mode, jacobian[0], strict=True)) for mode in self._modes
        ]
        self.eigenvalue = self.number(0, self._values[index].imaginary)
        self.residual = self.number(self._values[index].real)
        self.pivot = self.number(1)

    @property
    def vector(self) -> Column:
        return self._modes[self._index]

    def _amplitude(self, k: int, v: Column) -> Complex:
        summed = self.total(z.conjugate * entry for z, entry in zip(self._modes[k], v, strict=True))
        return summed * (1 / as_expr(len(v)))

    def component(self, v: Column) -> Complex:
        return self._amplitude(self._index, v)

    def solve(self, multiple: int, v: Column) -> Column:
        weights = {
            k: amplitude * self.inverse(self.eigenvalue * multiple - value)
            for k, value in enumerate(self._values)
            if (multiple, k) != (1, self._index) and (amplitude := self._amplitude(k, v))
        }
        return tuple(self.total(self._modes[k][j] * w for k, w in weights.items()) for j in range(len(v)))
