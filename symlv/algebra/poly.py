"""Multivariate polynomials over the rationals that hash, pickle and mix variables freely."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from math import gcd, lcm
from typing import Any

import flint

Monomial = tuple[tuple[str, int], ...]
Scalar = int | Fraction

# What a generated variable such as exp(x) stands for. It travels with a pickled polynomial.
MEANINGS: dict[str, Any] = {}


@cache
def _context(names: tuple[str, ...]) -> Any:
    return flint.fmpq_mpoly_ctx.get(tuple(name.encode("unicode_escape").decode() for name in names), "deglex")


@lru_cache(maxsize=65536)
def _union(left: tuple[str, ...], right: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(sorted({*left, *right}))


def to_fmpq(value: Scalar) -> Any:
    return flint.fmpq(value.numerator, value.denominator)


def to_fraction(value: Any) -> Fraction:
    return Fraction(int(value.p), int(value.q))


class Poly:
    """An immutable polynomial. `_names` may list variables that no longer occur."""

    def __init__(self, raw: Any, names: tuple[str, ...]) -> None:
        self._raw = raw
        self._names = names

    @staticmethod
    def constant(value: Scalar) -> Poly:
        return Poly(_context(()).constant(to_fmpq(value)), ())

    @staticmethod
    def variable(name: str) -> Poly:
        return Poly(_context((name,)).gen(0), (name,))

    @staticmethod
    def from_terms(terms: Iterable[tuple[Monomial, Scalar]]) -> Poly:
        listed = list(terms)
        names = tuple(sorted({name for monomial, _ in listed for name, _ in monomial}))
        table: dict[tuple[int, ...], Any] = {}
        for monomial, coefficient in listed:
            powers = dict(monomial)
            key = tuple(powers.get(name, 0) for name in names)
            table[key] = table.get(key, 0) + to_fmpq(coefficient)
        return Poly(_context(names).from_dict({k: c for k, c in table.items() if c}), names)

    def _in(self, names: tuple[str, ...]) -> Any:
        if names == self._names:
            return self._raw
        if self._raw.is_constant():
            return _context(names).constant(self._raw.leading_coefficient() if self._raw else 0)
        return self._raw.project_to_context(_context(names))

    def _with(self, other: Poly | Scalar) -> tuple[Any, Any, tuple[str, ...]]:
        if not isinstance(other, Poly):
            return self._raw, _context(self._names).constant(to_fmpq(other)), self._names
        if self._names == other._names:
            return self._raw, other._raw, self._names
        names = _union(self._names, other._names)
        return self._in(names), other._in(names), names

    def __add__(self, other: Poly | Scalar) -> Poly:
        left, right, names = self._with(other)
        return Poly(left + right, names)

    def __sub__(self, other: Poly | Scalar) -> Poly:
        left, right, names = self._with(other)
        return Poly(left - right, names)

    def __mul__(self, other: Poly | Scalar) -> Poly:
        left, right, names = self._with(other)
        return Poly(left * right, names)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: Scalar) -> Poly:
        return -self + other

    def __neg__(self) -> Poly:
        return Poly(-self._raw, self._names)

    def __pow__(self, exponent: int) -> Poly:
        return Poly(self._raw**exponent, self._names)

    def __divmod__(self, other: Poly | Scalar) -> tuple[Poly, Poly]:
        left, right, names = self._with(other)
        quotient, remainder = divmod(left, right)
        return Poly(quotient, names), Poly(remainder, names)

    def __truediv__(self, other: Poly | Scalar) -> Poly:
        """Exact division."""
        left, right, names = self._with(other)
        return Poly(left / right, names)

    def __eq__(self, other: object) -> bool:
        if self is other:
            return True
        if not isinstance(other, Poly | int | Fraction):
            return NotImplemented
        left, right, _ = self._with(other)
        return bool(left == right)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        if self.is_constant:
            return hash(self.value)
        size = len(self)
        sample = range(0, size, max(1, size // 6))
        return hash(tuple((self._monomial(i), str(self._raw.coefficient(i))) for i in sample))

    def __reduce__(self) -> tuple[Any, ...]:
        meanings = {name: MEANINGS[name] for name in self.variables if name in MEANINGS}
        return _restore, (meanings, list(self.terms()))

    def __repr__(self) -> str:
        return str(self._raw)

    def __len__(self) -> int:
        return len(self._raw)

    def __bool__(self) -> bool:
        return not self._raw.is_zero()

    @cached_property
    def degrees(self) -> dict[str, int]:
        return {name: int(d) for name, d in zip(self._names, self._raw.degrees(), strict=True) if d > 0}

    @cached_property
    def variables(self) -> frozenset[str]:
        return frozenset(self.degrees)

    def degree(self, name: str) -> int:
        return self.degrees.get(name, 0)

    @property
    def total_degree(self) -> int:
        return max(0, int(self._raw.total_degree()))

    @property
    def is_constant(self) -> bool:
        return bool(self._raw.is_constant())

    @property
    def leading(self) -> Fraction:
        return to_fraction(self._raw.leading_coefficient()) if self else Fraction(0)

    @property
    def value(self) -> Fraction:
        assert self.is_constant
        return self.leading

    @cached_property
    def order(self) -> tuple[int, int, str]:
        """A sort key that puts simple polynomials first, and is the same in every run."""
        return len(self), self.total_degree, repr(self) if len(self) < 200 else str(self.leading)

    def _monomial(self, index: int) -> Monomial:
        return tuple((n, int(e)) for n, e in zip(self._names, self._raw.monomial(index), strict=True) if e)

    def terms(self) -> Iterator[tuple[Monomial, Fraction]]:
        for powers, coefficient in self._raw.terms():
            monomial = tuple((n, int(e)) for n, e in zip(self._names, powers, strict=True) if e)
            yield monomial, to_fraction(coefficient)

    @cached_property
    def coefficient_signs(self) -> frozenset[int]:
        return frozenset(1 if c > 0 else -1 for c in self._raw.coeffs())

    def coefficients(self, name: str) -> list[Poly]:
        """The coefficients of 1, name, name², … up to the degree."""
        if name not in self.variables:
            return [self]
        index = self._names.index(name)
        generator = _context(self._names).gen(index)
        rest, found = self._raw, []
        while not rest.is_zero():
            rest, constant = divmod(rest, generator)
            found.append(Poly(constant, self._names))
        return found

    def collect(self, names: Iterable[str]) -> dict[Monomial, Poly]:
        """The coefficient of each monomial in `names`."""
        found: dict[Monomial, Poly] = {(): self} if self else {}
        for name in sorted(self.variables.intersection(names)):
            found = {
                (*monomial, (name, power)) if power else monomial: coefficient
                for monomial, part in found.items()
                for power, coefficient in enumerate(part.coefficients(name))
                if coefficient
            }
        return found

    def derivative(self, name: str) -> Poly:
        if name not in self.variables:
            return ZERO
        return Poly(self._raw.derivative(self._names.index(name)), self._names)

    def integral(self, name: str) -> Poly:
        names = _union(self._names, (name,))
        return Poly(self._in(names).integral(names.index(name)), names)

    def compose(self, values: Mapping[str, Poly]) -> Poly:
        """Put polynomials in for variables, all at once."""
        if self.variables.isdisjoint(values):
            return self
        own = tuple(sorted(self.variables))
        images = [values[name] if name in values else Poly.variable(name) for name in own]
        names = tuple(sorted({name for image in images for name in image._names})) or own[:1]
        return Poly(
            self._in(own).compose(*(image._in(names) for image in images), ctx=_context(names)), names
        )

    def at(self, values: Mapping[str, Scalar]) -> Poly:
        given = {self._names.index(n): to_fmpq(values[n]) for n in self.variables if n in values}
        return Poly(self._raw.subs(given), self._names) if given else self

    def gcd(self, other: Poly) -> Poly:
        left, right, names = self._with(other)
        return Poly(left.gcd(right), names)

    def resultant(self, other: Poly, name: str) -> Poly:
        left, right, names = self._with(other)
        return Poly(left.resultant(right, names.index(name)), names)

    def discriminant(self, name: str) -> Poly:
        return Poly(self._raw.discriminant(self._names.index(name)), self._names)

    def pseudo_remainder(self, divisor: Poly, name: str) -> tuple[Poly, int]:
        """(r, k) with leadᵏ·self = q·divisor + r and r of lower degree than the divisor in `name`."""
        lead, degree = divisor.coefficients(name)[-1], divisor.degree(name)
        rest, power = self, 0
        while rest and rest.degree(name) >= degree:
            top = rest.coefficients(name)[-1] * Poly.variable(name) ** (rest.degree(name) - degree)
            rest, power = lead * rest - top * divisor, power + 1
        return rest, power

    @cached_property
    def content(self) -> Fraction:
        """The rational, of the sign of the leading coefficient, that leaves coprime whole coefficients."""
        if not self:
            return Fraction(1)
        coefficients = self._raw.coeffs()
        size = Fraction(gcd(*(int(c.p) for c in coefficients)), lcm(*(int(c.q) for c in coefficients)))
        return size if self.leading > 0 else -size

    @property
    def primitive(self) -> Poly:
        return self if self.content == 1 else self / self.content

    def factor(self) -> tuple[Fraction, tuple[tuple[Poly, int], ...]]:
        """The constant, and the irreducible primitive factors with their powers, simplest first."""
        return _factor(self)

    @property
    def factors(self) -> list[Poly]:
        return [factor for factor, _ in self.factor()[1]]


@lru_cache(maxsize=50000)
def _factor(poly: Poly) -> tuple[Fraction, tuple[tuple[Poly, int], ...]]:
    if poly.is_constant:
        return poly.value, ()
    if poly.total_degree == 1:
        return poly.content, ((poly.primitive, 1),)
    factors = [(Poly(raw, poly._names).primitive, int(power)) for raw, power in poly._raw.factor()[1]]
    return poly.content, tuple(sorted(factors, key=lambda pair: pair[0].order))


def _restore(meanings: Mapping[str, Any], terms: list[tuple[Monomial, Fraction]]) -> Poly:
    MEANINGS.update(meanings)
    return Poly.from_terms(terms)


def product(factors: Iterable[Poly]) -> Poly:
    result = ONE
    for factor in factors:
        result = result * factor
    return result


ZERO = Poly.constant(0)
ONE = Poly.constant(1)
