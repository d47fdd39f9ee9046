"""Formulas over the reals, in negation normal form.

Build them with `&`, `|`, `~` and the functions here, which flatten and fold constants.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from symlv.algebra.expr import Expr, Kernel, Operand, as_expr, kernels_of, symbol, symbols_of
from symlv.algebra.poly import Poly

Signs = frozenset[int]
NEGATIVE, ZERO, POSITIVE = frozenset({-1}), frozenset({0}), frozenset({1})
NONPOSITIVE, NONZERO, NONNEGATIVE = NEGATIVE | ZERO, NEGATIVE | POSITIVE, ZERO | POSITIVE
ANY = NEGATIVE | NONNEGATIVE
RELATIONS = {"<": NEGATIVE, "<=": NONPOSITIVE, "=": ZERO, "!=": NONZERO, ">=": NONNEGATIVE, ">": POSITIVE}


def times(left: Signs, right: Signs) -> Signs:
    return frozenset(a * b for a in left for b in right)


class Formula:
    """Immutable. Parts are often shared, so hashes and negations are kept."""

    def __and__(self, other: Formula) -> Formula:
        return all_of((self, other))

    def __or__(self, other: Formula) -> Formula:
        return any_of((self, other))

    def __invert__(self) -> Formula:
        return self._negation

    def implies(self, other: Formula) -> Formula:
        return ~self | other

    def iff(self, other: Formula) -> Formula:
        return self.implies(other) & other.implies(self)

    def __bool__(self) -> bool:
        raise TypeError("a formula has no truth value; compare it with TRUE or FALSE")

    @cached_property
    def _fields(self) -> tuple[Any, ...]:
        return tuple(getattr(self, field.name) for field in fields(self))  # type: ignore[arg-type]

    @cached_property
    def _hash(self) -> int:
        return hash((type(self).__name__, self._fields))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        if self is other:
            return True
        if not isinstance(other, Formula) or type(self) is not type(other):
            return False
        return self._hash == other._hash and self._fields == other._fields

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._fields

    @cached_property
    def _negation(self) -> Formula:
        negation: Formula
        match self:
            case Atom(poly, signs):
                negation = Atom(poly, ANY - signs)
            case And(parts):
                negation = Or(tuple(~part for part in parts))
            case Or(parts):
                negation = And(tuple(~part for part in parts))
            case Count(bound, body, least, affirmed):
                negation = Count(bound, body, least, not affirmed)
            case Property(name, args, affirmed):
                negation = Property(name, args, not affirmed)
        negation.__dict__["_negation"] = self
        return negation

    @cached_property
    def symbols(self) -> frozenset[str]:
        """The free variables and parameters."""
        match self:
            case Atom(poly, _):
                return symbols_of(poly)
            case And(parts) | Or(parts):
                return frozenset().union(*(part.symbols for part in parts))
            case Count(bound, body, _, _):
                return body.symbols - set(bound)
        assert isinstance(self, Property)
        return frozenset().union(*(part.symbols for part in self.parts))

    @cached_property
    def has_properties(self) -> bool:
        return any(isinstance(node, Property) for node in nodes(self))

    @cached_property
    def has_quantifiers(self) -> bool:
        return any(isinstance(node, Count) for node in nodes(self))

    @cached_property
    def kernels(self) -> tuple[Kernel, ...]:
        return tuple(dict.fromkeys(kernel for atom in atoms(self) for kernel in kernels_of(atom.poly)))

    def subs(self, values: Mapping[str, Operand]) -> Formula:
        """Put values in for free symbols. An atom that becomes undefined becomes false.

        That is only meaningful where the formula guards its atoms, or the values are defined.
        """
        if self.symbols.isdisjoint(values):
            return self
        exprs = {name: as_expr(value) for name, value in values.items()}

        def leaf(node: Formula) -> Formula:
            if node.symbols.isdisjoint(exprs):
                return node
            if isinstance(node, Atom):
                try:
                    return sign_in(Expr(node.poly).subs(exprs), node.signs)
                except ZeroDivisionError:
                    return FALSE
            if isinstance(node, Property):
                return Property(node.name, _substituted(node.args, exprs), node.affirmed)
            assert isinstance(node, Count)
            outer = {name: value for name, value in exprs.items() if name in node.symbols}
            taken = node.symbols.union(*(value.symbols for value in outer.values()))
            bound = fresh_names(node.bound, taken)
            renamed = {old: symbol(new) for old, new in zip(node.bound, bound, strict=True) if old != new}
            counted = at_least(node.least, bound, node.body.subs(outer | renamed))
            return counted if node.affirmed else ~counted

        return map_leaves(self, leaf)


@dataclass(frozen=True, eq=False)
class Atom(Formula):
    """The sign of `poly` is one of `signs`. The polynomial is primitive and not constant."""

    poly: Poly
    signs: Signs

    def __repr__(self) -> str:
        relation = next(name for name, signs in RELATIONS.items() if signs == self.signs)
        return f"{self.poly} {relation} 0"


@dataclass(frozen=True, eq=False)
class And(Formula):
    parts: tuple[Formula, ...]

    def __repr__(self) -> str:
        return f"({' and '.join(map(repr, self.parts))})" if self.parts else "true"


@dataclass(frozen=True, eq=False)
class Or(Formula):
    parts: tuple[Formula, ...]

    def __repr__(self) -> str:
        return f"({' or '.join(map(repr, self.parts))})" if self.parts else "false"


@dataclass(frozen=True, eq=False)
class Count(Formula):
    """At least `least` values of the `bound` variables satisfy `body`; or, if not `affirmed`, fewer."""

    bound: tuple[str, ...]
    body: Formula
    least: int
    affirmed: bool


@dataclass(frozen=True, eq=False)
class Property(Formula):
    """A statement about the flow that only a theorem can establish, or its negation.

    Arguments are expressions, points (tuples of them), whole numbers, words and formulas. State
    variables in an expression or formula that describes a function or a set are not free here:
    such arguments are `OnStates`.
    """

    name: str
    args: tuple[Any, ...] = ()
    affirmed: bool = True

    @property
    def parts(self) -> Iterator[Expr | Formula | OnStates]:
        for arg in self.args:
            for part in arg if isinstance(arg, tuple) else (arg,):
                if isinstance(part, Expr | Formula | OnStates):
                    yield part


@dataclass(frozen=True)
class OnStates:
    """A function (`value`, defined on `region`) or a set (`region` alone) of the state variables."""

    variables: tuple[str, ...]
    region: Formula
    value: Expr | None = None

    @property
    def symbols(self) -> frozenset[str]:
        inside = self.region.symbols | (self.value.symbols if self.value is not None else frozenset())
        return inside - set(self.variables)

    def subs(self, values: Mapping[str, Expr]) -> OnStates:
        outer = {name: value for name, value in values.items() if name in self.symbols}
        assert all(value.symbols.isdisjoint(self.variables) for value in outer.values())
        value = None if self.value is None else self.value.subs(outer)
        return OnStates(self.variables, self.region.subs(outer), value)


def _substituted(arg: Any, values: Mapping[str, Expr]) -> Any:
    if isinstance(arg, tuple):
        return tuple(_substituted(part, values) for part in arg)
    return arg.subs(values) if isinstance(arg, Expr | Formula | OnStates) else arg


TRUE: Formula = And(())
FALSE: Formula = Or(())


def truth(value: bool) -> Formula:
    return TRUE if value else FALSE


def sign_in(value: Operand, signs: Signs) -> Formula:
    """The sign of an expression is one of `signs`, wherever its denominator does not vanish."""
    value = as_expr(value)
    if not signs or signs == ANY:
        return truth(bool(signs))
    poly = value.num
    if not value.is_polynomial and signs not in (ZERO, NONZERO):
        for factor, power in value.den.factor()[1]:
            poly = poly * factor if power % 2 else poly
    if poly.is_constant:
        return truth((poly.value > 0) - (poly.value < 0) in signs)
    return Atom(poly.primitive, signs if poly.leading > 0 else times(signs, NEGATIVE))


def positive(value: Operand) -> Formula:
    return sign_in(value, POSITIVE)


def negative(value: Operand) -> Formula:
    return sign_in(value, NEGATIVE)


def nonnegative(value: Operand) -> Formula:
    return sign_in(value, NONNEGATIVE)


def nonpositive(value: Operand) -> Formula:
    return sign_in(value, NONPOSITIVE)


def zero(value: Operand) -> Formula:
    return sign_in(value, ZERO)


def nonzero(value: Operand) -> Formula:
    return sign_in(value, NONZERO)


def same_point(p: Sequence[Expr], q: Sequence[Expr]) -> Formula:
    return all_of(zero(a - b) for a, b in zip(p, q, strict=True))


def all_of(parts: Iterable[Formula]) -> Formula:
    return _join(parts, And)


def any_of(parts: Iterable[Formula]) -> Formula:
    return _join(parts, Or)


def _join(parts: Iterable[Formula], kind: type[And] | type[Or]) -> Formula:
    absorbing = FALSE if kind is And else TRUE
    kept: dict[Formula | Poly, Formula] = {}
    for whole in parts:
        for part in whole.parts if isinstance(whole, kind) else (whole,):
            if part == absorbing:
                return absorbing
            if not isinstance(part, Atom):
                if isinstance(part, Count | Property) and ~part in kept:
                    return absorbing
                kept[part] = part
            elif isinstance(earlier := kept.get(part.poly), Atom):
                signs = earlier.signs & part.signs if kind is And else earlier.signs | part.signs
                if not signs or signs == ANY:
                    return absorbing
                kept[part.poly] = Atom(part.poly, signs)
            else:
                kept[part.poly] = part
    joined = tuple(kept.values())
    return joined[0] if len(joined) == 1 else kind(joined)


def conjuncts(formula: Formula) -> tuple[Formula, ...]:
    return formula.parts if isinstance(formula, And) else (formula,)


def disjuncts(formula: Formula) -> tuple[Formula, ...]:
    return formula.parts if isinstance(formula, Or) else (formula,)


def at_least(least: int, bound: Sequence[str], body: Formula) -> Formula:
    if least <= 0:
        return TRUE
    if not bound:
        return body if least == 1 else FALSE
    if body.symbols.isdisjoint(bound):
        return body
    outside = [part for part in conjuncts(body) if part.symbols.isdisjoint(bound)]
    inside = all_of(part for part in conjuncts(body) if not part.symbols.isdisjoint(bound))
    return all_of(outside) & Count(tuple(bound), inside, least, True)


def exists(bound: Sequence[str], body: Formula) -> Formula:
    return at_least(1, [name for name in bound if name in body.symbols], body)


def for_all(bound: Sequence[str], body: Formula) -> Formula:
    return ~exists(bound, ~body)


def fresh_names(wanted: Sequence[str], taken: Iterable[str]) -> tuple[str, ...]:
    """The wanted names, each primed until it is not taken. No user's name has a prime."""
    used, chosen = set(taken), []
    for name in wanted:
        while name in used:
            name += "'"
        used.add(name)
        chosen.append(name)
    return tuple(chosen)


def nodes(formula: Formula) -> Iterator[Formula]:
    """Each distinct subformula once, in reading order."""
    seen, stack = set(), [formula]
    while stack:
        node = stack.pop()
        if node not in seen:
            seen.add(node)
            yield node
            if isinstance(node, And | Or):
                stack.extend(reversed(node.parts))
            elif isinstance(node, Count):
                stack.append(node.body)


def atoms(formula: Formula) -> Iterator[Atom]:
    return (node for node in nodes(formula) if isinstance(node, Atom))


def map_leaves(formula: Formula, change: Callable[[Formula], Formula]) -> Formula:
    """Change each atom, quantified formula and property that `and` and `or` join."""
    done: dict[Formula, Formula] = {}

    def visit(node: Formula) -> Formula:
        if node not in done:
            if isinstance(node, And | Or):
                done[node] = _join((visit(part) for part in node.parts), type(node))
            else:
                done[node] = change(node)
        return done[node]

    return visit(formula)
