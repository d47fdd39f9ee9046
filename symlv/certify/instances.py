"""The points at which to apply a "for all"."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import combinations, islice, product

from symlv.algebra.expr import Expr, Kernel, as_expr, ratio, symbol
from symlv.algebra.poly import Poly
from symlv.certify.steps import Line, stem_of
from symlv.checker.premises import Premises
from symlv.checker.rules import sign_change
from symlv.proof.formula import NONZERO, TRUE, ZERO, Atom, Count, Formula, all_of, atoms, conjuncts
from symlv.signs import clock
from symlv.signs.facts import Facts
from symlv.signs.sample import find_point

Point = tuple[Expr, ...]
_MOST_NAMED = 10
_MOST_GUESSES = 150


def universals(line: Line) -> list[Count]:
    return [own for own in line.premises.others if isinstance(own, Count) and not own.affirmed]


def _stems(names: Sequence[str]) -> list[str]:
    return [stem_of(name) for name in names]


def _solves(formula: Count) -> bool:
    return any(isinstance(part, Atom) and part.signs == ZERO for part in conjuncts(formula.body))


def named_points(line: Line, formula: Count) -> Iterator[tuple[Point, ...]]:
    """Solutions that were named, symbols named as the bound ones are, and the arguments of functions."""
    stems, symbols = _stems(formula.bound), line.premises.symbols
    found = [
        tuple(symbol(own[_stems(own).index(stem)]) for stem in stems)
        for own in (*line.points, *([(name,) for name in sorted(symbols)] if len(stems) == 1 else []))
        if set(stems) <= set(_stems(own))
    ]
    for suffix in ("", "*"):
        if {stem + suffix for stem in stems} <= symbols:
            found.append(tuple(symbol(stem + suffix) for stem in stems))
    if (
        any(kernel.kind == "applied" for kernel in formula.kernels)
        and formula.least == 1
        and not _solves(formula)
    ):
        found = []
    plain = all_of(own for own in line.premises.formulas if not own.has_quantifiers)
    for pattern in formula.kernels:
        slots = {arg.as_variable or "": i for i, arg in enumerate(pattern.args)}
        for kernel in (
            plain.kernels if pattern.kind == "applied" and slots.keys() & set(formula.bound) else ()
        ):
            if (kernel.function, kernel.orders) == (pattern.function, pattern.orders):
                found.append(
                    tuple(kernel.args[slots[n]] if n in slots else as_expr(1) for n in formula.bound)
                )
    return islice(combinations(dict.fromkeys(found), formula.least), _MOST_NAMED)


def solutions(formula: Count, values: Mapping[str, Expr]) -> Iterator[tuple[Point, ...]]:
    """Points, in the free symbols, that satisfy the body where those have these values."""
    values = {name: values.get(name, as_expr(1)) for name in formula.symbols}
    if formula.body.has_quantifiers or any(kernel.kind == "applied" for kernel in formula.kernels):
        return
    found: list[Point] = []
    budget = iter(range(_MOST_GUESSES))
    for guess in _guesses(formula.body, formula.bound, values, budget):
        point = tuple(guess[name] for name in formula.bound)
        if point not in found:
            found.append(point)
            yield from ((*others, point) for others in combinations(found[:-1], formula.least - 1))
    if formula.least == 1 and (numbers := find_point(formula.body.subs(values), Facts())) is not None:
        yield (tuple(numbers.get(name, as_expr(1)) for name in formula.bound),)


def _guesses(
    body: Formula, names: Sequence[str], values: Mapping[str, Expr], budget: Iterator[int]
) -> Iterator[dict[str, Expr]]:
    clock.tick()
    numbers = Premises().given(body.subs(values))
    if next(budget, None) is None or numbers.contradictory:
        return
    if not names:
        if not numbers.formulas:
            yield {}
        return
    for name, value in _options(body, names):
        try:
            for rest in _guesses(body.subs({name: value}), [n for n in names if n != name], values, budget):
                yield rest | {name: value.subs(rest)}
        except ZeroDivisionError:
            continue


def _roots(parts: Sequence[Atom], name: str) -> list[Expr]:
    factors = dict.fromkeys(f for atom in parts for f in atom.poly.factors if f.degree(name) in (1, 2))
    plain = (f.coefficients(name) for f in factors if not any(name in k.symbols for k in Expr(f).kernels))
    # For a quadratic, its vertex.
    return list(dict.fromkeys(ratio(-own[-2], own[-1] * (len(own) - 1)) for own in plain))


def _options(body: Formula, names: Sequence[str]) -> Iterator[tuple[str, Expr]]:
    equations = [part for part in conjuncts(body) if isinstance(part, Atom) and part.signs == ZERO]
    for name in names:
        if linear := [part for part in equations if part.poly.degree(name) == 1]:
            yield from ((name, root) for root in _roots(linear[:1], name))
            return
    # The variable that occurs in the plainest way is left for last, when it can settle the rest.
    name = max(
        names, key=lambda own: max(atom.poly.degree(own) for atom in atoms(body)) if body.symbols else 0
    )
    roots = [root for root in _roots(list(atoms(body)), name) if root.symbols.isdisjoint(names)][:5]
    middles = [(a + b) / 2 for a, b in combinations(roots, 2)]
    beyond = [root + step for root in roots for step in (1, -1)] + [2 * root for root in roots]
    squares = [1 + root * root for root in roots if root.symbols]
    for value in dict.fromkeys([as_expr(1), as_expr(0), *middles, *roots, *beyond, *squares]):
        yield name, value


def brackets(formula: Count, values: Mapping[str, Expr]) -> Iterator[tuple[Poly, Expr | None, Expr | None]]:
    """An equation of the body, and ends between which it changes sign where the symbols have these values."""
    if len(formula.bound) != 1 or formula.least != 1 or formula.kernels or formula.body.has_quantifiers:
        return
    (name,) = formula.bound
    values = {own: values.get(own, as_expr(1)) for own in formula.symbols}
    for part in conjuncts(formula.body):
        if isinstance(part, Atom) and part.signs == ZERO:
            others = [atom for atom in atoms(formula.body) if atom != part]
            for poly in (factor for factor in part.poly.factors if factor.degree(name) > 1):
                turning = _roots([Atom(poly, ZERO)], name)
                ends = [*_roots(others, name), None, *turning]
                for low, high in product(ends, ends):
                    with suppress(ZeroDivisionError):
                        changes, between = sign_change(poly, name, low, high)
                        outside = (changes & between & ~formula.body).subs(values)
                        if changes.subs(values) == TRUE and Facts().given(outside).impossible(0.1):
                            yield poly, low, high


def comparisons(line: Line) -> Iterator[tuple[Kernel, Point]]:
    """A function of one symbol, and its arguments at a value that the symbol is said to differ from."""
    plain = all_of(own for own in line.premises.formulas if not own.has_quantifiers)
    differences = [atom for atom in atoms(plain) if atom.signs == NONZERO]
    for kernel in plain.kernels:
        if kernel.kind in ("exp", "log", "sin", "cos", "power") and len(kernel.args[0].symbols) == 1:
            (name,) = kernel.args[0].symbols
            for value in _roots(differences, name)[:6]:
                with suppress(ZeroDivisionError):
                    yield kernel, tuple(arg.subs({name: value}) for arg in kernel.args)
