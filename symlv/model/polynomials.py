"""Small polynomials that may meet the assumptions on unspecified functions, the plainest first.

A function of one argument may also have the term exp(−u), since no polynomial is positive and falls, or
rises and is concave, on a half-line. All are screened in floats at sample points.
Whoever uses one proves that it is admissible.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import count, islice, product
from math import exp, perm, prod

from symlv.algebra import functions
from symlv.algebra.expr import Expr, as_expr, kernel_named, symbol, total
from symlv.algebra.poly import Monomial, Poly
from symlv.algebra.work import meter
from symlv.proof.formula import ZERO, And, Atom, Count, Formula, Or, atoms, conjuncts
from symlv.signs import clock
from symlv.signs.laws import applied_kernels, laws_of

Body = tuple[tuple[tuple[int, ...], Fraction], ...]
"""The terms of a polynomial: the exponent of each argument (or `_DECAY`), and the coefficient."""
Bodies = Mapping[str, Body]

_HIGHEST_DEGREE = 3
_DECAY, _DECAY_COST = (-1,), 9
_HIGHEST_COST = 22
_MOST_SCREENED = 12_000
_MOST_HELPERS = 400
_SIZES = ((1, 0), (2, 2), (3, 3), (Fraction(1, 2), 4), (4, 5), (5, 6), (Fraction(1, 4), 7), (10, 8))
# Dyadic, so that floats are exact on the cases of equality.
_SAMPLES = (1.0, 0.0, 64.0, -1.0, 0.5, 2.0, -64.0, 0.25, 3.0, -0.5, 0.75, 1.5, 5.0, -2.0)


def as_polynomial(body: Body, arguments: Sequence[str]) -> Expr:
    def term(powers: tuple[int, ...]) -> Expr:
        if powers == _DECAY:
            return functions.exp(-symbol(arguments[0]))
        return prod((symbol(n) ** k for n, k in zip(arguments, powers, strict=True)), start=as_expr(1))

    return total(term(powers) * c for powers, c in body)


def functions_in(value: Formula | Expr) -> frozenset[str]:
    return frozenset(kernel.function for kernel in applied_kernels(value))


class Pool:
    """Choices of polynomials for all the functions. Those in `main` vary; the others only have to exist."""

    def __init__(self, arities: Mapping[str, int], main: frozenset[str], assumptions: Formula) -> None:
        self.main = [name for name in arities if name in main]
        self.helpers = [name for name in arities if name not in main]
        self._tests = [part for part in conjuncts(assumptions) if functions_in(part) and not part.symbols]
        sizes = [(Fraction(size), cost) for size, cost in _SIZES]
        sizes += [(number, 3) for number in _numbers(assumptions) if number > 3]
        self._sources = {name: self._screened(name, arity, tuple(sizes)) for name, arity in arities.items()}
        self._kept: dict[str, list[tuple[int, Body]]] = {name: [] for name in arities}
        self._completed: dict[tuple[Body, ...], Bodies | None] = {}

    def choices(self) -> Iterator[Bodies]:
        for cost in range(_HIGHEST_COST * len(self.main) + 1):
            for chosen in self._costing(self.main, cost):
                clock.tick()
                if chosen not in self._completed:
                    self._completed[chosen] = self._complete(dict(zip(self.main, chosen, strict=True)))
                if (bodies := self._completed[chosen]) is not None:
                    yield bodies

    def _costing(self, names: Sequence[str], cost: int) -> Iterator[tuple[Body, ...]]:
        if not names:
            yield from [()] if cost == 0 else []
            return
        for own, body in self._of(names[0]):
            if own > cost:
                return
            if len(names) > 1 or own == cost:
                yield from ((body, *rest) for rest in self._costing(names[1:], cost - own))

    def _of(self, name: str) -> Iterator[tuple[int, Body]]:
        kept = self._kept[name]
        for position in count():
            if position == len(kept):
                kept += islice(self._sources[name], 1)
            if position == len(kept):
                return
            yield kept[position]

    def _screened(
        self, name: str, arity: int, sizes: tuple[tuple[Fraction, int], ...]
    ) -> Iterator[tuple[int, Body]]:
        own = [test for test in self._tests if functions_in(test) == {name}]
        anchor = next(filter(None, map(_given_value, own)), None)
        every = (
            (cost, body)
            for cost in range(_HIGHEST_COST)
            for body in _bodies(_powers(arity)[bool(anchor) :], sizes, cost)
        )
        for cost, body in islice(every, _MOST_SCREENED):
            if anchor and any(anchor[0]) and _DECAY in dict(body):
                continue
            body = _through(body, *anchor) if anchor else body
            if all(may_hold(test, {name: body}, {}) for test in own):
                yield cost, body

    def _complete(self, bodies: Bodies) -> Bodies | None:
        joint = [test for test in self._tests if len(functions_in(test)) > 1]
        if not all(may_hold(test, bodies, {}) for test in joint if functions_in(test) <= bodies.keys()):
            return None
        for name in self.helpers:
            tests = [t for t in joint if name in functions_in(t) and functions_in(t) <= {*bodies, name}]
            trials = ({**bodies, name: body} for _, body in islice(self._of(name), _MOST_HELPERS))
            found = next((trial for trial in trials if all(may_hold(t, trial, {}) for t in tests)), None)
            if found is None:
                return None
            bodies = found
        return bodies


def _numbers(formula: Formula) -> list[Fraction]:
    """The bounds that the assumptions name, and the numbers just past them."""
    named = {
        abs(c / atom.poly.leading) for atom in atoms(formula) if atom.kernels for _, c in atom.poly.terms()
    }
    return sorted(named | {number + 1 for number in named})[-4:]


def _powers(arity: int) -> tuple[tuple[int, ...], ...]:
    every = product(range(_HIGHEST_DEGREE + 1), repeat=arity)
    plain = sorted((powers for powers in every if sum(powers) <= _HIGHEST_DEGREE), key=sum)
    return (*plain, _DECAY) if arity == 1 else tuple(plain)


def _bodies(
    powers: Sequence[tuple[int, ...]], sizes: Sequence[tuple[Fraction, int]], cost: int
) -> Iterator[Body]:
    """Those of exactly this cost. Each term costs, and so do its degree and its coefficient."""
    if cost == 0:
        yield ()
    for position, own in enumerate(powers):
        for size, extra in sizes:
            if (left := cost - extra - (_DECAY_COST if own == _DECAY else 1 + max(1, sum(own)))) >= 0:
                for rest in _bodies(powers[position + 1 :], sizes, left):
                    yield ((own, size), *rest)
                    yield ((own, -size), *rest)


def _given_value(test: Formula) -> tuple[tuple[Fraction, ...], Fraction] | None:
    """The arguments and the value in an assumption such as g(1) = 0."""
    if (
        not isinstance(test, Atom)
        or test.signs != ZERO
        or len(test.kernels) != 1
        or test.poly.total_degree > 1
    ):
        return None
    (kernel,) = test.kernels
    if any(kernel.orders):
        return None
    constant, slope = test.poly.coefficients(kernel.name)
    return tuple(arg.value for arg in kernel.args), -constant.value / slope.value


def _through(body: Body, point: tuple[Fraction, ...], value: Fraction) -> Body:
    """With the constant term that gives this value. A body with exp(−u) is anchored only at 0."""
    now = sum(
        c if powers == _DECAY else c * prod(a**k for a, k in zip(point, powers, strict=True))
        for powers, c in body
    )
    return (((0,) * len(point), value - now), *body)


def may_hold(formula: Formula, bodies: Bodies, values: Mapping[str, float]) -> bool:
    """False only where a sample shows that the formula fails."""
    if isinstance(formula, And | Or):
        return (all if isinstance(formula, And) else any)(may_hold(p, bodies, values) for p in formula.parts)
    if isinstance(formula, Count):
        return all(
            may_hold(~law.region, bodies, at) or may_hold(~law.violation, bodies, at)
            for law in laws_of(formula)
            for point in islice(product(_SAMPLES, repeat=len(law.variables)), 400)
            for at in [{**values, **dict(zip(law.variables, point, strict=True))}]
        )
    assert isinstance(formula, Atom)
    try:
        value = _value(formula.poly, bodies, values)
    except (LookupError, ArithmeticError):
        return True
    return (value > 0) - (value < 0) in formula.signs or (0 < abs(value) < 1e-9 and formula.signs >= ZERO)


@lru_cache(maxsize=4096)
def _terms(poly: Poly) -> list[tuple[Monomial, float]]:
    return [(monomial, float(coefficient)) for monomial, coefficient in poly.terms()]


def _value(poly: Poly, bodies: Bodies, values: Mapping[str, float]) -> float:
    """Raises LookupError for a kernel of another kind."""
    meter.units += 4

    def factor(name: str) -> float:
        kernel = kernel_named(name)
        if kernel is None:
            return values[name]
        body = bodies[kernel.function]
        args = [_value(arg.num, bodies, values) / _value(arg.den, bodies, values) for arg in kernel.args]
        return sum(float(c) * prod(map(_derivative, args, powers, kernel.orders)) for powers, c in body)

    return sum(c * prod(factor(name) ** k for name, k in monomial) for monomial, c in _terms(poly))


def _derivative(at: float, power: int, order: int) -> float:
    if (power,) == _DECAY:
        return (-1) ** order * exp(-at)
    return perm(power, order) * at ** (power - order) if power >= order else 0
