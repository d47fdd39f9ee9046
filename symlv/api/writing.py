"""Terms to sympy, in the caller's symbols and in the shape that symlv gave them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import sympy as sp

from symlv.algebra import terms as t
from symlv.algebra.expr import Expr
from symlv.algebra.shape import shape
from symlv.algebra.text import to_text
from symlv.api.symbols import Symbols
from symlv.language.binding import derivative
from symlv.proof.formula import Formula
from symlv.proof.phrasing import phrase

_RELATIONS = {"<": sp.Lt, "<=": sp.Le, "=": sp.Eq, "!=": sp.Ne, ">=": sp.Ge, ">": sp.Gt}
_CONNECTIVES = {"not": sp.Not, "and": sp.And, "or": sp.Or, "implies": sp.Implies, "iff": sp.Equivalent}
_FUNCTIONS = {name: getattr(sp, name) for name in t.ELEMENTARY if name != "abs"} | {"abs": sp.Abs}


@dataclass(frozen=True)
class Writer:
    """With `factored`, 2*(a + b) stays so, where sympy by itself would multiply out."""

    symbols: Symbols
    factored: bool = False

    def value(self, value: Expr) -> Any:
        return self.term(shape(value))

    def condition(self, formula: Formula) -> Any:
        return replace(self, factored=True).term(phrase(formula))

    def term(self, term: t.Term) -> Any:
        match term:
            case t.Number(value):
                return sp.Rational(value.numerator, value.denominator)
            case t.Name(name):
                return self.symbols.symbol(name)
            case t.Constant(name):
                return sp.pi if name == "pi" else sp.oo
            case t.Named(_, value):
                return self.term(value)
            case t.Sum(terms):
                return sp.Add(*map(self.term, terms))
            case t.Negative() | t.Product() | t.Quotient():
                return self._product(list(self._factors(term)))
            case t.Power(base, exponent):
                return self.term(base) ** self.term(exponent)
            case t.Call(name, (argument,)) if name in _FUNCTIONS:
                return _FUNCTIONS[name](self.term(argument))
            case t.Call("diff", (inner, t.Name(by))):
                return self.term(derivative(inner, by))
            case t.Call("root", (polynomial, t.Name(bound), t.Number(rank))) if t.names(polynomial) == [
                bound
            ]:
                z = sp.Symbol("z")
                own = Writer(Symbols({bound: z})).term(polynomial)
                return sp.Poly(own, z).sqf_part().real_roots(radicals=False)[int(rank) - 1]
            case t.Applied():
                return self._applied(term)
            case t.Truth(value):
                return sp.true if value else sp.false
            case t.Comparison(sides, relations) if not any(map(_is_query, t.walk(term))):
                steps = zip(pairwise(map(self.term, sides)), relations, strict=True)
                return sp.And(*(_RELATIONS[name](a, b, evaluate=False) for (a, b), name in steps))
            case t.Connective(name, parts):
                return _CONNECTIVES[name](*map(self.term, parts))
        # Sympy has no quantifiers or predicates; a symbol can stand for a statement as well as a number.
        return sp.Symbol(to_text(term))

    def _factors(self, term: t.Term) -> Iterator[Any]:
        match term:
            case t.Negative(inner):
                yield sp.S.NegativeOne
                yield from self._factors(inner)
            case t.Product(factors):
                for factor in factors:
                    yield from self._factors(factor)
            case t.Quotient(numerator, denominator):
                yield from self._factors(numerator)
                yield from (1 / factor for factor in self._factors(denominator))
            case _:
                yield self.term(term)

    def _product(self, factors: list[Any]) -> Any:
        scale = sp.Mul(*(factor for factor in factors if factor.is_Rational))
        rest = sp.Mul(*(factor for factor in factors if not factor.is_Rational))
        if self.factored and rest.is_Add and scale not in (0, 1, -1):
            return sp.Mul(scale, rest, evaluate=False)
        return scale * rest

    def _applied(self, term: t.Applied) -> Any:
        function, args = self.symbols.function(term.name), [self.term(arg) for arg in term.args]
        if not any(term.orders):
            return function(*args)
        slots = [sp.Dummy("u") for _ in args]
        slope = function(*slots).diff(*zip(slots, term.orders, strict=True))
        for slot, arg in zip(slots, args, strict=True):
            slope = slope.subs(slot, arg) if args.count(arg) == 1 else sp.Subs(slope, slot, arg)
        return slope.doit()


def _is_query(term: t.Term) -> bool:
    return isinstance(term, t.Call) and term.name in t.QUERIES and term.name != "diff"
