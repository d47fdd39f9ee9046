"""Equilibria at numbers with no closed form, each proved to be alone in a box.

Krawczyk's test: let f be smooth on a box X with centre c, and Y any matrix. If
c − Y·f(c) + (I − Y·f′(X))(X − c) lies in the interior of X, then f has exactly one zero in X.
A comparison of balls is false when it is undecided, so only true ones are relied on.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from math import floor, log10

import flint

from symlv.algebra.enclosure import Ball, bounds, enclose
from symlv.algebra.expr import Expr, symbol
from symlv.algebra.poly import to_fmpq
from symlv.equilibria.branch import Branch
from symlv.equilibria.places import starred
from symlv.model.flow import Flow
from symlv.proof.definedness import smooth
from symlv.proof.formula import ZERO, And, Atom, Formula, Or, all_of, conjuncts, fresh_names, positive, zero

Box = tuple[tuple[Fraction, Fraction], ...]
PRECISION = 256
_NEWTON_STEPS = 40
_BOX_DIGITS = (2, 3, 5, 8, 12, 20)


def decided(formula: Formula, values: Mapping[str, Ball], precision: int = PRECISION) -> bool | None:
    """The truth value that the formula has at every point of the balls, if enclosures show one."""
    if isinstance(formula, Atom):
        ball = enclose(Expr(formula.poly), precision, values)
        if not ball.is_finite():
            return None
        low, high = (0 if ball >= 0 else -1), (0 if ball <= 0 else 1)
        possible = {1} if ball > 0 else {-1} if ball < 0 else set(range(low, high + 1))
        return True if possible <= formula.signs else None if possible & formula.signs else False
    if not isinstance(formula, And | Or):
        return None
    decisive, known = isinstance(formula, Or), True
    for part in formula.parts:
        if (value := decided(part, values, precision)) is decisive:
            return decisive
        known &= value is not None
    return not decisive if known else None


def balls_of(box: Box, precision: int = PRECISION) -> list[Ball]:
    with flint.ctx.workprec(precision):
        return [Ball(to_fmpq(low)).union(Ball(to_fmpq(high))) for low, high in box]


def within(inner: Box, outer: Box) -> bool:
    return all(c <= a and b <= d for (a, b), (c, d) in zip(inner, outer, strict=True))


@dataclass(frozen=True)
class Equations:
    """The equations in the condition of a branch, and the `side` conditions that make up the rest of it."""

    unknowns: tuple[str, ...]
    left: tuple[Expr, ...]
    side: Formula

    @property
    def square(self) -> bool:
        return 0 < len(self.unknowns) == len(self.left)

    @cached_property
    def slopes(self) -> list[list[Expr]]:
        return [[value.diff(name) for name in self.unknowns] for value in self.left]

    @cached_property
    def smooth(self) -> Formula:
        return smooth(self.left, self.unknowns)

    def placed(self, point: Sequence[Ball]) -> dict[str, Ball]:
        return dict(zip(self.unknowns, point, strict=True))

    def value(self, point: Sequence[Ball], precision: int) -> flint.arb_mat:
        return flint.arb_mat([[enclose(value, precision, self.placed(point))] for value in self.left])

    def jacobian(self, point: Sequence[Ball], precision: int) -> flint.arb_mat:
        values = self.placed(point)
        return flint.arb_mat([[enclose(entry, precision, values) for entry in row] for row in self.slopes])

    def displacement(self, box: Box, precision: int) -> list[Ball] | None:
        """Krawczyk's image of the box, less its centre. Every zero in the box lies in the image."""
        whole = balls_of(box, precision)
        if not decided(self.smooth, self.placed(whole), precision):
            return None
        centre = balls_of(tuple(((a + b) / 2,) * 2 for a, b in box), precision)
        offsets = flint.arb_mat([[x] for x in balls_of(tuple((-r, r) for r in radii(box)), precision)])
        size = range(len(box))
        unit = flint.arb_mat([[int(i == j) for j in size] for i in size])
        with flint.ctx.workprec(precision):
            inverse = _solved(self.jacobian(centre, precision), unit)
            if inverse is None:
                return None
            spread = (unit - inverse * self.jacobian(whole, precision)) * offsets
            image = (spread - inverse * self.value(centre, precision)).entries()
        return image if all(entry.is_finite() for entry in image) else None

    def has_one_zero_in(self, box: Box, precision: int = PRECISION) -> bool:
        image = self.displacement(box, precision) if self.square else None
        return image is not None and all(
            max(map(abs, bounds(ball))) < radius for ball, radius in zip(image, radii(box), strict=True)
        )

    def newton(self, start: Sequence[Fraction], precision: int = PRECISION) -> list[Fraction] | None:
        """Where Newton's method converges. This alone proves nothing."""
        with flint.ctx.workprec(precision):
            point, small = [Ball(to_fmpq(x)).mid() for x in start], Ball(2) ** -(precision * 2 // 3)
            for _ in range(_NEWTON_STEPS):
                step = _solved(self.jacobian(point, precision), self.value(point, precision))
                if step is None:
                    return None
                point = [(x - move).mid() for x, move in zip(point, step.entries(), strict=True)]
                if not all(abs(x) < 1e60 for x in point):
                    return None
                if all(abs(m) < small * (1 + abs(x)) for x, m in zip(point, step.entries(), strict=True)):
                    return [Fraction(0) if abs(x) < small else bounds(x)[0] for x in point]
        return None


def radii(box: Box) -> list[Fraction]:
    return [(high - low) / 2 for low, high in box]


def _solved(matrix: flint.arb_mat, right: flint.arb_mat) -> flint.arb_mat | None:
    """An approximate solution, with exact entries."""
    if not all(entry.is_finite() for entry in (*matrix.entries(), *right.entries())):
        return None
    solution = matrix.mid().solve(right.mid(), nonstop=True, algorithm="approx").mid()
    return solution if all(entry.is_finite() for entry in solution.entries()) else None


@lru_cache(maxsize=256)
def equations_of(branch: Branch) -> Equations:
    parts = conjuncts(branch.condition)
    equations = [part for part in parts if isinstance(part, Atom) and part.signs == ZERO]
    side = all_of(part for part in parts if part not in equations)
    return Equations(branch.unknowns, tuple(Expr(equation.poly) for equation in equations), side)


def unsolved(flow: Flow, vanishing: Sequence[Expr], condition: Formula) -> Branch:
    """The equilibria at which some expressions vanish and a condition holds, by their bare equations."""
    names = fresh_names([starred(name) for name in flow.variables], flow.parameters)
    point = tuple(
        x * 0 if x in vanishing else symbol(name) for x, name in zip(flow.state, names, strict=True)
    )
    face = (condition & all_of(map(zero, vanishing))).subs(flow.placed(point))
    unknowns = tuple(name for name, value in zip(names, point, strict=True) if value)
    return Branch(
        point, flow.is_equilibrium(point) & face, "unresolved" if unknowns else "explicit", unknowns, None
    )


@dataclass(frozen=True)
class Isolated:
    """The one point of the branch whose unknowns lie in `box`. They also lie in the far smaller `tight`."""

    branch: Branch
    box: Box
    tight: Box

    @property
    def where(self) -> Formula:
        """A condition on the unknowns that has just this solution."""
        ends = zip(map(symbol, self.branch.unknowns), self.box, strict=True)
        return self.branch.condition & all_of(positive(x - a) & positive(b - x) for x, (a, b) in ends)

    def values(self, precision: int = PRECISION) -> dict[str, Ball]:
        """Balls for the unknowns, right to about half of so many bits if that can be proved."""
        equations, tight = equations_of(self.branch), self.tight
        if precision > PRECISION and (centre := equations.newton([a for a, _ in tight], precision)):
            finer = _about(centre, precision)
            if within(finer, self.box) and equations.has_one_zero_in(finer, precision):
                tight = finer
        return equations.placed(balls_of(tight, precision))

    def may_equal(self, other: Isolated) -> bool:
        """For two points of one branch."""
        return all(a <= d and c <= b for (a, b), (c, d) in zip(self.tight, other.tight, strict=True))


def isolated(branch: Branch, box: Box, tight: Box) -> Isolated | None:
    """The point, if both boxes pass Krawczyk's test, and the side conditions hold in the smaller."""
    equations = equations_of(branch)
    proved = (
        within(tight, box)
        and decided(equations.side, equations.placed(balls_of(tight)))
        and equations.has_one_zero_in(box)
        and equations.has_one_zero_in(tight)
    )
    return Isolated(branch, box, tight) if proved else None


def isolate(branch: Branch, guess: Sequence[Fraction]) -> Isolated | None:
    """The point that Newton's method leads to from a guess at the unknowns, in as wide a box as will do."""
    equations = equations_of(branch)
    centre = equations.newton(guess) if equations.square else None
    if centre is None:
        return None
    tight = _about(centre, PRECISION)
    if not decided(equations.side, equations.placed(balls_of(tight))):
        return None
    boxes = (tuple(_decimal_interval(x, digits) for x in centre) for digits in _BOX_DIGITS)
    return next(filter(None, (isolated(branch, box, tight) for box in boxes)), None)


def _about(centre: Sequence[Fraction], precision: int) -> Box:
    small = Fraction(1, 2 ** (precision // 2))
    return tuple((x - small * (abs(x) or 1), x + small * (abs(x) or 1)) for x in centre)


def _decimal_interval(x: Fraction, digits: int) -> tuple[Fraction, Fraction]:
    unit = Fraction(10) ** ((floor(log10(abs(x))) if x else 0) - digits + 1)
    return (round(x / unit) - 1) * unit, (round(x / unit) + 1) * unit
