"""Counting the roots of one polynomial in an interval, whatever the number of parameters.

A Möbius map takes the interval to (0, ∞). By Descartes' rule the number of roots there, with
multiplicity, is at most the number V of sign changes in the coefficients, has the parity of V, and
equals V if all roots are real. With the discriminant, that settles every cubic.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from symlv.algebra.expr import Expr, as_expr, ratio, symbol, total
from symlv.algebra.poly import Poly
from symlv.proof.formula import (
    FALSE,
    NEGATIVE,
    POSITIVE,
    TRUE,
    ZERO,
    Atom,
    Count,
    Formula,
    all_of,
    any_of,
    conjuncts,
    negative,
    nonnegative,
    nonzero,
    positive,
    sign_in,
    times,
    zero,
)
from symlv.signs.facts import QUICK, Facts

_HIGHEST_DEGREE = 40


def bounds_on_count(node: Count, facts: Facts) -> tuple[Formula, Formula] | None:
    """A sufficient and a necessary condition for an affirmed count; None if it is not of this form."""
    if len(node.bound) != 1:
        return None
    (name,) = node.bound
    parts = conjuncts(node.body)
    equations = [p for p in parts if isinstance(p, Atom) and p.signs == ZERO]
    if len(equations) != 1 or any(name in kernel.symbols for kernel in node.kernels):
        return None
    poly = equations[0].poly
    if poly.degree(name) > _HIGHEST_DEGREE or all(0 in facts.signs(c) for c in poly.coefficients(name)):
        return None
    ends = _ends(name, [part for part in parts if part != equations[0]], equations[0], facts)
    if ends is None:
        return None
    lows, highs = ends
    enough, needed = [], []
    for low, high in product(_or_none(lows), _or_none(highs)):
        case = facts.reduce(
            all_of(nonnegative(low - other) for other in lows if low is not None)
            & all_of(nonnegative(other - high) for other in highs if high is not None)
            & (positive(high - low) if low is not None and high is not None else TRUE)
        )
        if not (inside := facts.given(case)).absurd:
            own = _on_interval(poly, name, low, high, node.least, inside)
            enough.append(case & own[0])
            needed.append(case & own[1])
    return facts.reduce(any_of(enough)), facts.reduce(any_of(needed))


def _or_none(ends: Sequence[Expr]) -> Sequence[Expr | None]:
    return ends or [None]


def _ends(
    name: str, sides: list[Formula], equation: Atom, facts: Facts
) -> tuple[list[Expr], list[Expr]] | None:
    """The strict linear bounds, if they imply the other side conditions at a root."""
    lows: list[Expr] = []
    highs: list[Expr] = []
    linear, others = [], []
    for side in sides:
        if isinstance(side, Atom) and side.signs in (POSITIVE, NEGATIVE) and side.poly.degree(name) == 1:
            constant, slope = side.poly.coefficients(name)
            direction = times(facts.signs(slope), side.signs)
            if direction in (POSITIVE, NEGATIVE):
                (lows if direction == POSITIVE else highs).append(ratio(-constant, slope))
                linear.append(side)
                continue
        others.append(side)
    if len(lows) > 2 or len(highs) > 2 or not facts.given(*linear, equation).proves(all_of(others), QUICK):
        return None
    return lows, highs


def _on_interval(
    poly: Poly, name: str, low: Expr | None, high: Expr | None, least: int, facts: Facts
) -> tuple[Formula, Formula]:
    own = [as_expr(c) for c in poly.coefficients(name)]
    degree, t = len(own) - 1, symbol(name)
    if low is None and high is None:
        return _on_line(own, least, facts)
    if low is not None and high is not None:
        top, bottom = low + high * t, 1 + t
    else:
        top, bottom = (low + t if low is not None else high - t), as_expr(1)  # type: ignore[operator]
    moved = total(c * top**i * bottom ** (degree - i) for i, c in enumerate(own))
    coefficients = [ratio(c, moved.den) for c in moved.num.coefficients(name)]
    changes = _sign_changes(coefficients, facts)

    def at_least(number: int) -> Formula:
        return any_of(formula for count, formula in changes.items() if count >= number)

    odd = any_of(formula for count, formula in changes.items() if count % 2)
    if at_least(2) == FALSE or degree > 3:
        return (odd if least == 1 else FALSE), (
            odd if least == 1 and at_least(2) == FALSE else at_least(least)
        )
    discriminant, spread = _cubic_invariants(coefficients)
    exact = {
        1: odd | (at_least(2) & nonnegative(discriminant)),
        2: (at_least(2) & positive(discriminant)) | (at_least(3) & zero(discriminant) & nonzero(spread)),
        3: at_least(3) & positive(discriminant),
    }.get(least, FALSE)
    return exact, exact


def _cubic_invariants(rising: Sequence[Expr]) -> tuple[Expr, Expr]:
    """The discriminant, and what vanishes with it at a triple root."""
    d, c, b, a = [*rising, *[as_expr(0)] * 3][:4]
    return b**2 * c**2 - 4 * a * c**3 - 4 * b**3 * d - 27 * a**2 * d**2 + 18 * a * b * c * d, b**2 - 3 * a * c


def _on_line(rising: list[Expr], least: int, facts: Facts) -> tuple[Formula, Formula]:
    degree = len(rising) - 1
    if degree == 3 and 0 not in facts.signs(rising[-1]):
        discriminant, spread = _cubic_invariants(rising)
        two = positive(discriminant) | (zero(discriminant) & nonzero(spread))
        exact = {1: TRUE, 2: two, 3: positive(discriminant)}.get(least, FALSE)
        return exact, exact
    crossing = nonzero(rising[-1]) if degree % 2 else negative(rising[0] * rising[-1]) | zero(rising[0])
    return (crossing if least == 1 else FALSE), (TRUE if least <= degree else FALSE)


def _sign_changes(coefficients: Sequence[Expr], facts: Facts) -> dict[int, Formula]:
    """For each number of sign changes, the condition under which there are that many."""
    states: dict[tuple[int, int], Formula] = {(0, 0): TRUE}
    for coefficient in coefficients:
        following: dict[tuple[int, int], Formula] = {}
        for sign in facts.signs(coefficient):
            has_sign = facts.reduce(sign_in(coefficient, frozenset({sign})))
            for (last, count), formula in states.items():
                state = (sign or last, count + (sign * last < 0))
                following[state] = following.get(state, FALSE) | (formula & has_sign)
        states = following
    counts = sorted({count for _, count in states})
    return {
        count: any_of(formula for (_, own), formula in states.items() if own == count) for count in counts
    }
