"""Premises, and the signs that are evident from them.

A sign is evident if it is a premise, if all terms have it, or if the factors of the polynomial have evident
signs. Kernels count as variables. Premises shorten each other by evident signs until nothing changes.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property

from symlv.algebra.enclosure import constant_sign
from symlv.algebra.expr import Expr, kernel_named, kernels_of
from symlv.algebra.poly import Poly, product
from symlv.proof.formula import (
    ANY,
    FALSE,
    NEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Atom,
    Formula,
    Or,
    Signs,
    all_of,
    any_of,
    conjuncts,
    map_leaves,
    sign_in,
    times,
    truth,
)
from symlv.signs.chart import power_signs, termwise_signs

_LARGEST_FACTORED = 6000


def plus(summands: Iterable[Signs]) -> Signs:
    """The signs of a sum."""
    result = ZERO
    for signs in summands:
        result = frozenset(s for a in result for b in signs for s in (ANY if a * b < 0 else {a or b}))
    return result


def factors_of(poly: Poly) -> tuple[tuple[Poly, int], ...]:
    return poly.factor()[1] if len(poly) <= _LARGEST_FACTORED else ((poly.primitive, 1),)


class Premises:
    """`known` has the signs of irreducible polynomials, and `others` all the rest."""

    def __init__(self, known: Mapping[Poly, Signs] | None = None, others: tuple[Formula, ...] = ()) -> None:
        self.known = known or {}
        self.others = others
        self._signs: dict[Poly, Signs] = {}

    @property
    def contradictory(self) -> bool:
        return FALSE in self.others

    @property
    def formulas(self) -> list[Formula]:
        return [*(Atom(poly, signs) for poly, signs in self.known.items()), *self.others]

    @cached_property
    def symbols(self) -> frozenset[str]:
        return frozenset().union(*(formula.symbols for formula in self.formulas))

    @cached_property
    def ranges(self) -> dict[str, Signs]:
        return {min(poly.variables): signs for poly, signs in self.known.items() if len(poly) == 1}

    @cached_property
    def _products(self) -> dict[Poly, Signs]:
        return {part.poly: part.signs for part in self.others if isinstance(part, Atom)}

    def signs(self, poly: Poly) -> Signs:
        """The signs that remain possible. There are none only if the premises have no solution."""
        signs = self._by_terms(poly)
        if len(signs) == 1:
            return signs
        scale = by_factors = POSITIVE if poly.leading > 0 else NEGATIVE
        for factor, power in factors_of(poly):
            by_factors = times(by_factors, power_signs(self._of_factor(factor), power))
        return signs & by_factors & times(scale, self._products.get(poly.primitive, ANY))

    def _of_factor(self, factor: Poly) -> Signs:
        if factor not in self._signs:
            self._signs[factor] = self._by_terms(factor) & self.known.get(factor, ANY)
        return self._signs[factor]

    def _by_terms(self, poly: Poly) -> Signs:
        if not kernels_of(poly):
            return termwise_signs(poly, self.ranges)
        ranges, numbers = dict(self.ranges), set()
        for kernel in filter(None, map(kernel_named, poly.variables)):
            if not kernel.symbols and kernel.kind != "applied":
                numbers.add(kernel.name)
            elif kernel.kind in ("radical", "power", "abs", "acos", "exp"):
                base = kernel.args[0]
                inside = times(self.signs(base.num), self.signs(base.den))
                strict = kernel.kind == "exp" or (kernel.kind != "acos" and inside == POSITIVE)
                ranges[kernel.name] = ranges.get(kernel.name, ANY) & (POSITIVE if strict else POSITIVE | ZERO)
        signs = termwise_signs(poly, ranges)
        if numbers and len(signs) > 1:
            signs &= plus(
                times(termwise_signs(Poly.from_terms([(monomial, 1)]), ranges), _of_number(number))
                for monomial, number in poly.collect(poly.variables - numbers).items()
            )
        return signs

    def shortened(self, formula: Formula) -> Formula:
        """A formula that is equivalent to this one, given the premises."""
        return map_leaves(formula, self._shortened_leaf)

    def _shortened_leaf(self, leaf: Formula) -> Formula:
        if not isinstance(leaf, Atom):
            return truth(leaf in self.others) if leaf in self.others or ~leaf in self.others else leaf
        possible = self.signs(leaf.poly)
        if possible <= leaf.signs or not possible & leaf.signs:
            return truth(bool(possible & leaf.signs))
        signs, changing, vanishing = leaf.signs, [], []
        for factor, power in factors_of(leaf.poly):
            own = power_signs(self._of_factor(factor), power)
            if own >= NONZERO and signs not in (ZERO, NONZERO):
                changing.append(factor)
                continue
            if -1 in own:
                signs = times(signs, NEGATIVE)
            if 0 in own:
                vanishing.append(factor)
        # The product of no factors is 1, so this is also right for "= 0" and "≠ 0".
        core = sign_in(Expr(product(changing)), signs)
        if 0 in signs:
            return any_of([core, *(Atom(factor, ZERO) for factor in vanishing)])
        return all_of([core, *(Atom(factor, NONZERO) for factor in vanishing)])

    def given(self, *formulas: Formula) -> Premises:
        """These premises and more."""
        known, waiting = dict(self.known), all_of([*formulas, *self.others])
        while True:
            # Nothing may shorten itself, so only a choice is shortened by the other premises that wait.
            before = Premises(dict(known))
            plain = tuple(part for part in conjuncts(waiting) if not isinstance(part, Or))
            more = Premises(before.known, plain) if plain else before
            if not all(map(before._of_factor, known)) or waiting == FALSE:
                return Premises({}, (FALSE,))
            shorter = all_of((more if isinstance(p, Or) else before).shortened(p) for p in conjuncts(waiting))
            rest = []
            for part in conjuncts(shorter):
                if isinstance(part, Atom) and factors_of(part.poly) == ((part.poly, 1),):
                    known[part.poly] = known.get(part.poly, ANY) & before._of_factor(part.poly) & part.signs
                    continue
                rest.append(part)
                if isinstance(part, Atom) and 0 not in part.signs:
                    known |= {f: known.get(f, ANY) - ZERO for f, _ in factors_of(part.poly)}
            if known == before.known and all_of(rest) == waiting:
                return Premises(known, tuple(rest))
            waiting = all_of(rest)


def _of_number(number: Poly) -> Signs:
    sign = constant_sign(Expr(number))
    return ANY if sign is None else frozenset({sign})
