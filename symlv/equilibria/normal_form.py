"""The flow on the center manifold of a simple zero eigenvalue, or of a simple imaginary pair.

The manifold is a series W in a coordinate whose own equation is in normal form, and the terms of both come
from DW·(normal form) = f(W), order by order. Each is computed when it is first needed.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import product
from math import factorial, prod

from symlv.algebra.expr import Expr, symbol
from symlv.algebra.imaginary import Complex, rationalised
from symlv.algebra.matrix import Matrix, Vector, entrywise
from symlv.equilibria.modes import Column, Mode
from symlv.model.flow import Flow
from symlv.proof.definedness import defined
from symlv.proof.formula import Formula, all_of, zero
from symlv.signs import clock

Values = tuple[tuple[str, Expr], ...]
Powers = tuple[int, int]
Indices = tuple[int, ...]


class Expansion:
    """The Taylor series of the field at a point, with `values` put in for some symbols.

    A state variable stands here for the point's own coordinate, among the names and in the values. So
    parameters can be traded for coordinates, and `restored` takes a result back to the point.
    """

    def __init__(self, flow: Flow, point: Vector, values: Values) -> None:
        self.flow, self.point, self.values = flow, point, dict(values)
        self._derivatives: list[list[dict[Indices, Expr]]] = [[{(): rate} for rate in flow.rates]]
        self._terms: dict[int, list[dict[Indices, Expr]]] = {}

    @staticmethod
    def of(flow: Flow, point: Vector, values: Values) -> Expansion:
        return flow.remember(("expansion", point, values), lambda: Expansion(flow, point, values))

    def restored(self, value: Expr) -> Expr:
        return value.subs(self.flow.placed(self.point))

    def evaluated(self, value: Expr) -> Expr:
        return rationalised(value.subs(self.values))

    @cached_property
    def valid(self) -> Formula:
        """Where the values are the right ones."""
        equations = (defined(value) & zero(symbol(name) - value) for name, value in self.values.items())
        return all_of(equations).subs(self.flow.placed(self.point))

    @cached_property
    def jacobian(self) -> Matrix:
        return entrywise(self.flow.jacobian, self.evaluated)

    def terms(self, degree: int) -> list[dict[Indices, Expr]]:
        """For each rate, the coefficient of each monomial, which is the sorted indices of its factors."""
        while len(self._derivatives) <= degree:
            self._derivatives.append([dict(self._next(table)) for table in self._derivatives[-1]])
        if degree not in self._terms:
            self._terms[degree] = [
                {m: self.evaluated(d) / prod(map(factorial, Counter(m).values())) for m, d in table.items()}
                for table in self._derivatives[degree]
            ]
        return self._terms[degree]

    def _next(self, table: dict[Indices, Expr]) -> Iterator[tuple[Indices, Expr]]:
        for monomial, value in table.items():
            clock.tick()
            for i in range(monomial[-1] if monomial else 0, self.flow.dimension):
                if derivative := value.diff(self.flow.variables[i]):
                    yield (*monomial, i), derivative


class NormalForm:
    """For a pair: z' = λz + Σ cₖ·z·|z|²ᵏ, on W = Σ wⱼₖ·zʲ·conj(z)ᵏ. For zero: s' = Σ cₖ·sᵏ, on W = Σ wⱼ₀·sʲ.

    A coefficient is right where the real parts of those before it vanish.
    """

    def __init__(self, expansion: Expansion, mode: Mode) -> None:
        self.expansion, self.mode = expansion, mode
        self._pair = bool(mode.eigenvalue)
        self._shape: dict[Powers, Column] = {}
        self._forces: dict[Powers, Column] = {}
        self._products: dict[tuple[Indices, Powers], Complex] = {}
        self._coefficients: dict[int, Complex] = {}

    def coefficient(self, k: int) -> Complex:
        if k not in self._coefficients:
            self._coefficients[k] = self.mode.component(self._force((k + 1, k) if self._pair else (k, 0)))
        return self._coefficients[k]

    def _term(self, powers: Powers) -> Column:
        if powers not in self._shape:
            self._shape[powers] = self._solved(*powers)
        return self._shape[powers]

    def _solved(self, j: int, k: int) -> Column:
        if j < k:
            return tuple(entry.conjugate for entry in self._term((k, j)))
        if (j, k) == (1, 0):
            return self.mode.vector
        force = self._force((j, k))
        if self._pair and j - k != 1:
            return self.mode.solve(j - k, force)
        resonant = self.coefficient(k if self._pair else j)
        return self.mode.solve(
            1, tuple(f - q * resonant for f, q in zip(force, self.mode.vector, strict=True))
        )

    def _force(self, powers: Powers) -> Column:
        """What the lower terms contribute to the equation of this one."""
        if powers not in self._forces:
            (j, k), mode = powers, self.mode
            tables = [self.expansion.terms(degree) for degree in range(2, j + k + 1)]
            force = [
                mode.total(self._product(m, powers) * c for table in tables for m, c in table[i].items() if c)
                for i in range(len(mode.jacobian))
            ]
            for m in range(1, k + 1):
                if j != k and j + k - 2 * m >= 2:
                    turning = mode.number(0, self.coefficient(m).imaginary * (j - k))
                    force = [f - w * turning for f, w in zip(force, self._term((j - m, k - m)), strict=True)]
            self._forces[powers] = tuple(force)
        return self._forces[powers]

    def _product(self, monomial: Indices, powers: Powers) -> Complex:
        """One term of the product of these coordinates of W."""
        if len(monomial) == 1:
            return self._term(powers)[monomial[0]]
        if (monomial, powers) not in self._products:
            clock.tick()
            (j, k), first, rest = powers, monomial[0], monomial[1:]
            self._products[monomial, powers] = self.mode.total(
                own * self._product(rest, (j - a, k - b))
                for a, b in product(range(j + 1), range(k + 1))
                if 1 <= a + b <= j + k - len(rest) and (own := self._term((a, b))[first])
            )
        return self._products[monomial, powers]

    def focal_value(self, k: int) -> Expr:
        """A positive multiple of the k-th Lyapunov coefficient, with the moduli that are in it taken out."""
        value = self.coefficient(k).real
        numbers = (self.mode.eigenvalue, *self.mode.divisors)
        weights = [w for number in numbers if (norm := number.norm).symbols for w in (norm, 1 / norm)]
        while value.symbols and weights:
            clock.tick()
            best = min((value * rationalised(weight) for weight in weights), key=_weight)
            if _weight(best) >= _weight(value):
                break
            value = best
        return value


def _weight(value: Expr) -> int:
    return sum(
        len(f) * power for part in (value.num, value.den) for f, power in part.factor()[1] if len(f) > 1
    )
