"""Terms as text in the model language: every `*` written, and no bracket that is not needed."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from symlv.algebra import terms as t

_CONNECTIVES = {"iff": 1, "implies": 2, "or": 3, "and": 4, "not": 5}
_COMPARISON, _SUM, _NEGATIVE, _PRODUCT, _POWER, _ATOM = range(6, 12)


def to_text(term: t.Term, functions: Mapping[str, tuple[str, ...]] | None = None) -> str:
    """The text of a term. `Named` is printed by its name.

    A partial derivative at a point is `diff(M, x)(0, 0)` if `functions` gives the declared
    arguments of M, and otherwise `diff(M, 1)(0, 0)`, by the position of the argument.
    """
    return _Printer(functions or {}).show(term)[0]


def decimal_text(value: Fraction) -> str | None:
    """The exact decimal of a rational, or None if it has none."""
    places = value.denominator.bit_length()
    scaled, remainder = divmod(abs(value.numerator) * 10**places, value.denominator)
    if remainder:
        return None
    if not scaled:
        return "0"
    while scaled % 10 == 0:
        scaled, places = scaled // 10, places - 1
    sign, digits = "-" if value < 0 else "", str(scaled)
    exponent = len(digits) - 1 - places
    if exponent < -7 or places < -9:
        return f"{sign}{digits[0]}{'.' if digits[1:] else ''}{digits[1:]}e{exponent}"
    if places <= 0:
        return sign + digits + "0" * -places
    digits = digits.rjust(places + 1, "0")
    return f"{sign}{digits[:-places]}.{digits[-places:]}"


@dataclass(frozen=True)
class _Printer:
    functions: Mapping[str, tuple[str, ...]]

    def at(self, term: t.Term, level: int) -> str:
        text, binding = self.show(term)
        return text if binding >= level else f"({text})"

    def listed(self, items: Iterable[t.Term]) -> str:
        return "(" + ", ".join([self.show(item)[0] for item in items]) + ")"

    def show(self, term: t.Term) -> tuple[str, int]:
        """The text, and how tightly it binds."""
        match term:
            case t.Number(value, decimal):
                text = (decimal and decimal_text(value)) or str(value)
                return text, _NEGATIVE if value < 0 else _PRODUCT if "/" in text else _ATOM
            case t.Name(name) | t.Constant(name) | t.Named(name):
                return name, _ATOM
            case t.Sum((only,)) | t.Product((only,)):
                return self.show(only)
            case t.Sum(terms):
                return self.sum(terms), _SUM
            case t.Negative(inner):
                return "-" + self.at(inner, _PRODUCT), _NEGATIVE
            case t.Product(()):
                return "1", _ATOM
            case t.Product((first, *rest)):
                return self.chain(first, "".join(["*" + self.at(factor, _PRODUCT) for factor in rest]))
            case t.Quotient(numerator, denominator):
                return self.chain(numerator, "/" + self.at(denominator, _POWER))
            case t.Power(base, exponent):
                return f"{self.at(base, _ATOM)}^{self.at(exponent, _ATOM)}", _POWER
            case t.Call(name, args) | t.Predicate(name, args):
                return name + (self.listed(args) if args else ""), _ATOM
            case t.Applied():
                return self.applied(term), _ATOM
            case t.Point(coordinates):
                return self.listed(coordinates), _ATOM
            case t.Place(kind, names):
                return f"only({', '.join(names)})" if kind == "only" else kind, _ATOM
            case t.Truth(value):
                return "true" if value else "false", _ATOM
            case t.Comparison(sides, relations):
                steps = [f" {r} {self.at(side, _SUM)}" for r, side in zip(relations, sides[1:], strict=True)]
                return self.at(sides[0], _SUM) + "".join(steps), _COMPARISON
            case t.Connective(name, parts):
                return self.connective(name, parts), _CONNECTIVES[name]
        raise TypeError(f"not a term: {term!r}")

    def sum(self, terms: tuple[t.Term, ...]) -> str:
        pieces: list[str] = []
        for term in terms:
            text = self.at(term, _SUM)
            if pieces:
                text = " - " + text[1:] if text.startswith("-") else " + " + text
            pieces.append(text)
        return "".join(pieces) or "0"

    def chain(self, first: t.Term, rest: str) -> tuple[str, int]:
        text = self.at(first, _NEGATIVE)
        return text + rest, _NEGATIVE if text.startswith("-") else _PRODUCT

    def applied(self, term: t.Applied) -> str:
        if len(term.args) == 1 or not any(term.orders):
            return term.name + "'" * sum(term.orders) + self.listed(term.args)
        positions = [i for i, order in enumerate(term.orders) for _ in range(order)]
        plain = [arg.name for arg in term.args if isinstance(arg, t.Name)]
        declared = self.functions.get(term.name)
        if len(set(plain)) == len(term.args):
            function = term.name if tuple(plain) == declared else term.name + self.listed(term.args)
            return f"diff({function}, {', '.join(plain[i] for i in positions)})"
        by = ", ".join(declared[i] if declared else str(i + 1) for i in positions)
        return f"diff({term.name}, {by}){self.listed(term.args)}"

    def connective(self, name: str, parts: tuple[t.Term, ...]) -> str:
        level = _CONNECTIVES[name]
        if name == "not":
            return "not " + self.at(parts[0], level)
        if name == "implies":
            return f"{self.at(parts[0], level + 1)} implies {self.at(parts[1], level)}"
        return f" {name} ".join([self.at(part, level + (name == "iff")) for part in parts])
