"""A few dozen fixed rational points, at which a formula is evaluated before the solver is asked.

Many questions to the solver have a plain solution, which is found far sooner here. A set of points is a whole
number with a bit for each. Nothing is ever proved by them: a point only ends a search for a proof that cannot
succeed.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any
from zlib import crc32

import flint

from symlv.algebra.expr import Expr, as_expr
from symlv.algebra.poly import Poly, to_fmpq, to_fraction
from symlv.algebra.work import meter
from symlv.proof.formula import ANY, And, Atom, Formula, Or, Signs

_POINTS, _STRETCHES = 32, 499
ALL = 2**_POINTS - 1
_LONGEST = 3000
_NOUGHT = flint.fmpq(0)
_NEAR = "1 2 3 4 5 1/2 1/3 1/4 1/5 2/3 3/2 3/4 5/4 4/5 5/2 9/10"
_FAR = "1 2 3 7 12 30 100 1/2 1/3 1/7 1/12 1/30 1/100"
_FARTHEST = "1 2 1/2 10 1/10 100 1/100 2000 1/2000"
_SIZES = [[flint.fmpq(size) for size in sizes.split()] for sizes in (_NEAR, _FAR, _NEAR, _FARTHEST)]

Column = Sequence[Any]
_TABLES: dict[Signs, Column] = {}


def _column(name: str, signs: Signs, draw: int) -> Column:
    """A variable's value at each point: the stretch of a table that its name picks."""
    start = crc32(name.encode(), draw) % _STRETCHES * len(_SIZES)
    return _table(signs)[start : start + _POINTS]


def _table(signs: Signs) -> Column:
    """Zero is drawn less often than either sign."""
    if signs not in _TABLES:
        pick = random.Random(0).choice
        sides = [sign for sign in sorted(signs) for _ in range(3 if sign else 1)]
        length = _STRETCHES * len(_SIZES) + _POINTS
        _TABLES[signs] = [pick(_SIZES[i % len(_SIZES)]) * pick(sides) for i in range(length)]
    return _TABLES[signs]


def _by_sign(poly: Poly, columns: Callable[[str], Column]) -> tuple[int, int, int]:
    """The points at which the polynomial is 0, positive and negative, so that a sign is an index."""
    above = below = 0
    for i, value in enumerate(poly.values_at(columns)):
        if value > _NOUGHT:
            above |= 1 << i
        elif value:
            below |= 1 << i
    return ALL & ~(above | below), above, below


@lru_cache(maxsize=20000)
def _by_sign_in_ranges(poly: Poly, ranges: tuple[Signs, ...], draw: int) -> tuple[int, int, int]:
    own = dict(zip(poly.degrees, ranges, strict=True))
    return _by_sign(poly, lambda name: _column(name, own[name], draw))


class Probes:
    """Points with these signs of the variables, at which `images` gives some variables in the others.

    Another `draw` gives other points.
    """

    def __init__(self, ranges: Mapping[str, Signs], images: Mapping[str, Expr], draw: int = 0) -> None:
        self._ranges, self._images, self._draw = ranges, images, draw
        self._columns: dict[str, Column] = {}
        self._found: dict[Formula, int] = {}

    def meeting(self, formula: Formula) -> int:
        """The points at which the formula is seen to hold, with its kernels taken for variables."""
        if (points := self._found.get(formula)) is None:
            meter.units += 2
            points = self._found[formula] = self._evaluated(formula)
        return points

    def _evaluated(self, formula: Formula) -> int:
        if isinstance(formula, Atom) and len(poly := formula.poly) <= _LONGEST:
            if self._images.keys().isdisjoint(poly.variables):
                ranges = tuple([self._ranges.get(name, ANY) for name in poly.degrees])
                by_sign = _by_sign_in_ranges(poly, ranges, self._draw)
            else:
                by_sign = _by_sign(poly, self._values)
            return sum([by_sign[sign] for sign in formula.signs])
        points = ALL if isinstance(formula, And) else 0
        for part in formula.parts if isinstance(formula, And | Or) else ():
            if isinstance(formula, Or):
                points |= self.meeting(part)
            elif not (points := points & self.meeting(part)):
                break
        return points

    def _values(self, name: str) -> Column:
        if name not in self._images:
            return self._free(name)
        if name not in self._columns:
            image = self._images[name]
            top, bottom = (
                [to_fmpq(part.value)] * _POINTS if part.is_constant else part.values_at(self._free)
                for part in (image.num, image.den)
            )
            self._columns[name] = [a / b if b else a for a, b in zip(top, bottom, strict=True)]
        return self._columns[name]

    def _free(self, name: str) -> Column:
        return _column(name, self._ranges.get(name) or ANY, self._draw)

    def first(self, points: int, names: Sequence[str]) -> dict[str, Expr]:
        index = (points & -points).bit_length() - 1
        return {name: as_expr(to_fraction(self._values(name)[index])) for name in names}
