"""The caller's sympy symbols and functions, and the names that they have in a model."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from symlv.errors import InputError
from symlv.language.binding import fresh_name
from symlv.language.expressions import LOGIC
from symlv.language.tokens import plain_source, tokenize
from symlv.proof.formula import ANY, Signs

_ARITHMETIC = ("integer", "even", "odd", "rational", "algebraic")


@dataclass
class Symbols:
    """`objects` maps a name to a Symbol, an x(t) or a derivative of it; `functions` to a Function.

    A name that came from text is in neither, and is a plain symbol of that name.
    """

    objects: dict[str, Any] = field(default_factory=dict)
    functions: dict[str, Any] = field(default_factory=dict)
    time: Any = None

    def copy(self) -> Symbols:
        return replace(self, objects=dict(self.objects), functions=dict(self.functions))

    def symbol(self, name: str) -> Any:
        return self.objects[name] if name in self.objects else sp.Symbol(name)

    def function(self, name: str) -> Any:
        return self.functions[name] if name in self.functions else sp.Function(name)

    def name_of(self, thing: Any) -> str | None:
        known = (*self.objects.items(), *self.functions.items())
        return next((name for name, other in known if other == thing), None)

    def name_for(self, thing: Any) -> str:
        """The name for a new symbol or function. Two that a reader could not tell apart are refused."""
        name = spelling(thing.name)
        if name is None:
            return fresh_name(_made_up(thing.name), {*self.objects, *self.functions, *LOGIC, "t"})
        other = self.objects.get(name, self.functions.get(name))
        if other is not None:
            raise InputError(
                f"two different symbols are both read as {name}: {described(other)} and {described(thing)}. "
                "Use one of them throughout, or rename one"
            )
        return name


def is_named(thing: Any) -> bool:
    """A Symbol, or an entry such as a[1, 2]."""
    if isinstance(thing, sp.Indexed):
        return all(index.is_Integer and index >= 0 for index in thing.indices)
    return isinstance(thing, sp.Symbol)


def spelling(name: str) -> str | None:
    r"""How the model language spells a name such as α, \alpha or x_{1}; None if it cannot."""
    # After a bracket, no word starts a statement.
    _, *tokens = tokenize(plain_source("(" + name.replace("\\", "")))
    if len(tokens) != 1 or tokens[0].kind != "name" or tokens[0].primes or tokens[0].text in LOGIC:
        return None
    return None if "#" in name else tokens[0].text


def _made_up(name: str) -> str:
    written = unicodedata.normalize("NFKC", name.replace("'", "_prime").replace("*", "_star"))
    plain = re.sub("[^A-Za-z0-9]+", "_", "".join(spelling(c) or c for c in written)).strip("_")
    return plain if plain[:1].isalpha() else f"p{plain}"


def described(thing: Any) -> str:
    if isinstance(thing, sp.Symbol | sp.FunctionClass):
        return sp.srepr(thing)
    return str(thing)


def signs_of(thing: Any) -> Signs | None:
    """The signs that its assumptions allow, or None if they say nothing."""
    if thing.is_zero:
        return frozenset({0})
    if thing.is_extended_real is False or thing.is_finite is False or not thing.is_commutative:
        raise InputError(f"{thing} is not a real number, and symlv works over the reals")
    if thing.is_complex and not thing.is_real:
        raise InputError(f"{thing} is declared complex, and symlv works over the reals: declare it real")
    if thing.is_real is False:
        raise InputError(f"{thing} is declared not to be real, and symlv works over the reals")
    for kind in _ARITHMETIC:
        if getattr(thing, f"is_{kind}") is not None:
            raise InputError(
                f"{thing} has an assumption on being {kind}, and symlv works over the reals. "
                "Drop that assumption, since a proof for all real values covers the case, or put a value in"
            )
    allowed = {-1: thing.is_negative, 0: thing.is_zero, 1: thing.is_positive}
    signs = frozenset(sign for sign, possible in allowed.items() if possible is not False)
    return signs if thing.is_extended_real or signs != ANY else None
