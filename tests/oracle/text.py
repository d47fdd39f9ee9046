"""The part of the model language that the hunt uses, read as Python syntax and evaluated over any numbers."""

import ast
import math
import operator
import re
from fractions import Fraction
from functools import lru_cache

import mpmath

mp = mpmath.mp.clone()
mp.dps = 100
TINY = mp.mpf(10) ** -60

# Answers. `min`, `max` and `-` are and, or and not. The two leanings never count as a contradiction.
YES, LIKELY, OPEN, UNLIKELY, NO = 2, 1, 0, -1, -2

_OPERATIONS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul}
SIGNS = {ast.Lt: {-1}, ast.LtE: {-1, 0}, ast.Eq: {0}, ast.NotEq: {-1, 1}, ast.GtE: {0, 1}, ast.Gt: {1}}
FLOATS = {"exp": math.exp, "sqrt": math.sqrt, "log": math.log, "abs": abs}


class Undefined(ArithmeticError):
    pass


class Unsupported(Exception):
    pass


def sure(truth):
    return YES if truth else NO


@lru_cache(maxsize=2000)
def read(text):
    return ast.parse(re.sub(r"(?<![<>!=])=", "==", text.strip().replace("^", "**")), mode="eval").body


def write(node):
    return ast.unparse(node).replace("**", "^").replace("==", "=")


def names(node):
    called = {n.func.id for n in ast.walk(node) if isinstance(n, ast.Call)}
    return {n.id for n in ast.walk(node) if isinstance(n, ast.Name)} - called


def sign(number, tiny=TINY):
    return 0 if abs(number) <= tiny else 1 if number > 0 else -1


class Numbers:
    """Real numbers to 100 digits. Subclasses evaluate the same syntax over other things."""

    def constant(self, number):
        return mp.mpf(number.numerator) / number.denominator

    def divide(self, top, bottom):
        if not sign(bottom):
            raise Undefined
        return top / bottom

    def function(self, name, argument):
        if name not in FLOATS:
            raise Unsupported(name)
        if sign(argument) < {"sqrt": 0, "log": 1}.get(name, -1):
            raise Undefined
        if name == "sqrt" and not sign(argument):
            return mp.zero
        return abs(argument) if name == "abs" else getattr(mp, name)(argument)

    def value(self, node, values):
        match node:
            case ast.Constant(number):
                return self.constant(Fraction(str(number)))
            case ast.Name(name) if name in values:
                return self.constant(values[name]) if isinstance(values[name], Fraction) else values[name]
            case ast.UnaryOp(ast.USub(), inner):
                return -self.value(inner, values)
            case ast.BinOp(top, ast.Div(), bottom):
                return self.divide(self.value(top, values), self.value(bottom, values))
            case ast.BinOp(base, ast.Pow(), ast.Constant(int(power))):
                return math.prod([self.value(base, values)] * power, start=self.constant(Fraction(1)))
            case ast.BinOp(left, operation, right) if type(operation) in _OPERATIONS:
                return _OPERATIONS[type(operation)](self.value(left, values), self.value(right, values))
            case ast.Call(ast.Name(name), [argument]) if name in FLOATS:
                return self.function(name, self.value(argument, values))
        raise Unsupported(write(node))


REALS = Numbers()


class Fractions(Numbers):
    """Elements of a sympy field of rational functions. It notes all that it divides by."""

    def __init__(self, field):
        self.field, self.divisors = field, []

    def constant(self, number):
        return self.field(self.field.domain(number.numerator, number.denominator))

    def divide(self, top, bottom):
        if not bottom:
            raise Undefined
        self.divisors.append(bottom.numer)
        return top / bottom

    def function(self, name, argument):
        raise Unsupported(name)


def comparisons(node):
    """Each comparison in a formula, as an expression and the signs that it allows."""
    for chain in (n for n in ast.walk(node) if isinstance(n, ast.Compare)):
        sides = [chain.left, *chain.comparators]
        for left, relation, right in zip(sides, chain.ops, sides[1:], strict=False):
            yield ast.BinOp(left, ast.Sub(), right), SIGNS[type(relation)]


def answer(node, values, leaf=None):
    """The truth of a formula. `leaf` is asked first about all that is no connective, and may return None."""
    match node:
        case ast.Name("true" | "false" as word):
            return sure(word == "true")
        case ast.UnaryOp(ast.Not(), inner):
            return -answer(inner, values, leaf)
        case ast.BoolOp(connective, parts):
            return (min if isinstance(connective, ast.And) else max)(answer(p, values, leaf) for p in parts)
    if leaf and (found := leaf(node)) is not None:
        return found
    if not isinstance(node, ast.Compare):
        return OPEN
    try:
        return sure(all(sign(REALS.value(gap, values)) in signs for gap, signs in comparisons(node)))
    except Undefined:
        return NO
    except Unsupported:
        return OPEN


class Model:
    """Variables are ≥ 0 unless declared real. An equation of the domain is solved for the last variable."""

    def __init__(self, text):
        self.text, self.rates, self.ranges, self.domain = text, {}, {}, []
        for statement in map(str.strip, text.split(";")):
            word, _, rest = statement.partition(" ")
            if word.endswith("'"):
                self.rates[word[:-1]] = read(rest.removeprefix("="))
            elif word == "domain":
                self.domain += comparisons(read(rest))
            else:
                self.ranges |= dict.fromkeys(rest.split(", "), word)
        self.variables = list(self.rates)
        used = set().union(*map(names, [*self.rates.values(), *(gap for gap, _ in self.domain)]))
        self.parameters = sorted(used - set(self.variables))

    def admits(self, values):
        least = {"real": -1, "nonnegative": 0, "positive": 1}
        return all(sign(v, 0) >= least[self.ranges.get(p, "positive")] for p, v in values.items())
