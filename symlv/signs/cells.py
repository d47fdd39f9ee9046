"""Cylindrical algebraic decomposition: cells on each of which given polynomials keep their signs.

The projection is McCallum's, in its reduced form if there is an equational constraint. Where a polynomial
vanishes identically over a cell that is not a point, his theorems do not apply, and we give up.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

from symlv.algebra.expr import ROOT_VARIABLE, Kernel
from symlv.algebra.poly import Poly
from symlv.errors import Undecided
from symlv.proof.formula import Signs
from symlv.signs import clock
from symlv.signs.algebraic import Number, Sample, between, in_order, roots_at, sign_at
from symlv.signs.chart import termwise_signs

_MOST_POLYNOMIALS = 120
_LARGEST_WORK = 3_000_000


@dataclass(frozen=True)
class Cell:
    """`position` counts, for each variable, the sectors (even) and sections (odd) below the cell."""

    sample: Sample
    position: tuple[int, ...] = ()

    @property
    def is_point(self) -> bool:
        return all(index % 2 for index in self.position)


def constants(kernels: Iterable[Kernel]) -> dict[str, Number]:
    """The values of algebraic kernels with no symbols, inner ones first."""
    values: dict[str, Number] = {}
    for kernel in kernels:
        if kernel.symbols or kernel.kind not in ("radical", "root"):
            raise Undecided("the conditions are not polynomial")
        inside = kernel.args[0]
        own = Poly.variable(ROOT_VARIABLE)
        defining = inside.num if kernel.kind == "root" else own**kernel.index * inside.den - inside.num
        roots = roots_at(defining, ROOT_VARIABLE, values)
        if not roots or (kernel.kind == "radical" and sign_at(inside.num * inside.den, values) < 0):
            raise Undecided("a root is not real")
        values[kernel.name] = roots[kernel.index - 1 if kernel.kind == "root" else -1]
    return values


class Decomposition:
    """Cells of the box `ranges` in the variables `order`; other variables have values in `origin`.

    With an `equation`, the polynomials that involve the last variable keep their signs only on its roots.
    """

    def __init__(
        self,
        polys: Iterable[Poly],
        order: Sequence[str],
        ranges: Mapping[str, Signs],
        origin: Sample | None = None,
        equation: Poly | None = None,
    ) -> None:
        self.order, self.origin = tuple(order), Cell(origin or {})
        self.ranges = {name: signs for name, signs in ranges.items() if name in order}
        self.levels: list[list[Poly]] = [[] for _ in order]
        for poly in (*polys, *map(Poly.variable, self.ranges)):
            self._add(poly)
        self.roots_only = equation is not None
        for level in reversed(range(len(order))):
            others: list[Poly] = []
            if equation is not None and level == len(order) - 1:
                others = [poly for poly in self.levels[level] if poly not in equation.factors]
                self.levels[level] = [f for f in equation.factors if f.degree(order[level])]
            if level:
                self._project(level, others)

    def _never_zero(self, poly: Poly) -> bool:
        return 0 not in termwise_signs(poly, self.ranges)

    def _add(self, poly: Poly) -> None:
        clock.tick()
        for factor in poly.factors:
            levels = [i for i, name in enumerate(self.order) if factor.degree(name)]
            if (
                levels
                and factor not in self.levels[levels[-1]]
                and (len(factor) == 1 or not self._never_zero(factor))
            ):
                self.levels[levels[-1]].append(factor)
        if sum(map(len, self.levels)) > _MOST_POLYNOMIALS:
            raise Undecided("the decomposition into cells is too large")

    def _project(self, level: int, others: list[Poly]) -> None:
        name, own = self.order[level], self.levels[level]
        for poly in own:
            for coefficient in reversed(poly.coefficients(name)):
                self._add(coefficient)
                if coefficient and self._never_zero(coefficient):
                    break
            if poly.degree(name) > 1:
                _require_affordable(poly, poly, name)
                self._add(poly.discriminant(name))
        for first, second in (*combinations(own, 2), *((a, b) for a in own for b in others)):
            _require_affordable(first, second, name)
            self._add(first.resultant(second, name))

    def above(self, cell: Cell) -> Iterator[Cell]:
        """The stack over a cell, within the box."""
        level = len(cell.position)
        name, last = self.order[level], level == len(self.order) - 1
        roots: list[Number] = []
        for poly in self.levels[level]:
            own = roots_at(poly, name, cell.sample)
            if own is None and (self.roots_only if last else not cell.is_point):
                raise Undecided("a polynomial vanishes identically over a cell")
            roots += own if own is not None else [] if last else self._delineating(poly, name, cell.sample)
        ordered = in_order(roots)
        ends = [None, *ordered, None]
        for index in range(1, 2 * len(ends) - 2):
            section = index % 2 == 0
            if section or not (last and self.roots_only):
                value = (
                    ordered[index // 2 - 1] if section else between(ends[index // 2], ends[index // 2 + 1])
                )
                sample = {**cell.sample, name: value}
                if name not in self.ranges or sign_at(Poly.variable(name), sample) in self.ranges[name]:
                    yield Cell(sample, (*cell.position, index - 1))

    @staticmethod
    def _delineating(poly: Poly, name: str, sample: Sample) -> list[Number]:
        """Over a point, the order of the polynomial changes only where its lowest partials that survive
        vanish.
        """
        partials = {poly}
        while True:
            partials = {d for p in partials for variable in p.variables if (d := p.derivative(variable))}
            found = [roots_at(partial, name, sample) for partial in partials]
            if any(roots is not None for roots in found):
                return [root for roots in found for root in roots or ()]


def _require_affordable(first: Poly, second: Poly, name: str) -> None:
    """flint cannot be interrupted, so a resultant that would take minutes is not begun."""
    terms = 1
    for other in (first.variables | second.variables) - {name}:
        terms *= first.degree(other) * second.degree(name) + second.degree(other) * first.degree(name) + 1
    if terms * (first.degree(name) * second.degree(name)) ** 1.5 > _LARGEST_WORK:
        raise Undecided("the decomposition into cells is too large")
