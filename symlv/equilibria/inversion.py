"""Equations that hold an unknown inside a function which can be undone."""

from __future__ import annotations

from dataclasses import dataclass

from symlv.algebra import functions
from symlv.algebra.expr import Expr, Kernel, as_expr, kernel_named, ratio, symbol, symbols_of
from symlv.algebra.poly import Poly
from symlv.proof.formula import FALSE, POSITIVE, Formula, nonnegative, nonzero, positive, zero
from symlv.signs.facts import QUICK, Facts

_HALF_TURNS = range(-2, 2)


@dataclass(frozen=True)
class Rewriting:
    """Where `condition` holds, the equation is equivalent to the vanishing of `equation`."""

    condition: Formula
    equation: Expr


def undone(equation: Poly, unknowns: frozenset[str], facts: Facts) -> list[Rewriting] | None:
    """Disjoint cases that cover all solutions, with a function fewer; None if there is no such step."""
    moving = [k for name in sorted(equation.variables) if (k := kernel_named(name)) and k.symbols & unknowns]
    plain = equation.variables & unknowns
    if len(moving) == 1 and not plain and equation.degree(moving[0].name) == 1:
        constant, slope = equation.coefficients(moving[0].name)
        if 0 not in facts.signs(slope) or 0 not in facts.signs(constant):
            cases = _inverse(moving[0], ratio(-constant, slope), unknowns, facts)
            if cases is not None:
                return [Rewriting(nonzero(slope) & case.condition, case.equation) for case in cases]
    if (
        len(moving) == 1
        and len(plain) == 1
        and (binomial := _binomial(equation, moving[0], min(plain), facts))
    ):
        return [binomial]
    for kernel in moving:
        if kernel.kind == "abs" and not any(kernel in other.args[0].kernels for other in moving):
            u = kernel.args[0]
            sides = ((positive(u), u), (zero(u), as_expr(0)), (positive(-u), -u))
            return [Rewriting(side, _with(equation, kernel, value)) for side, value in sides]
        if kernel.kind == "radical" and not any(kernel in other.args[0].kernels for other in moving):
            inside = kernel.args[0]
            relation = Poly.variable(kernel.name) ** kernel.index * inside.den - inside.num
            # Taking powers brings in other solutions, so the equation itself stays as a condition.
            return [Rewriting(zero(Expr(equation)), as_expr(equation.resultant(relation, kernel.name)))]
    return None


def _with(equation: Poly, kernel: Kernel, value: Expr) -> Expr:
    return (
        sum((value**i * c for i, c in enumerate(equation.coefficients(kernel.name)) if i), as_expr(0))
        + (equation.coefficients(kernel.name)[0])
    )


def _inverse(kernel: Kernel, value: Expr, unknowns: frozenset[str], facts: Facts) -> list[Rewriting] | None:
    u = kernel.args[0]
    if kernel.kind in ("exp", "power") and not value:
        return [] if kernel.kind == "exp" else [Rewriting(zero(0), u)]
    match kernel.kind:
        case "exp":
            return [Rewriting(positive(value), u - functions.log(value))]
        case "log":
            return [Rewriting(zero(0), u - functions.exp(value))]
        case "radical":
            return [Rewriting(nonnegative(value), u - value**kernel.index)]
        case "power" if kernel.args[1].symbols.isdisjoint(unknowns) and 0 not in facts.signs(kernel.args[1]):
            root = functions.power(value, 1 / kernel.args[1])
            return [Rewriting(positive(value), u - root), Rewriting(zero(value), u)]
        case "cos" | "sin":
            return _angles(kernel, value, facts)
    return None


def _angles(kernel: Kernel, value: Expr, facts: Facts) -> list[Rewriting] | None:
    """One case for each half turn, on which the cosine is monotone. Half turns far from 0 stay unsolved."""
    u, pi = kernel.args[0], functions.PI
    angle = u if kernel.kind == "cos" else u - pi / 2
    turns = [(k, nonnegative(angle - pi * k) & positive(pi * (k + 1) - angle)) for k in _HALF_TURNS]
    near = [k for k, inside in turns if not facts.proves(~inside, QUICK)]
    if not near:
        return None
    cases = []
    for k in near:
        cosine = value * (-1) ** (k % 2)
        reached = positive(1 + cosine) & nonnegative(1 - cosine)
        if reached != FALSE:
            cases.append(Rewriting(reached, angle - pi * k - functions.acos(cosine)))
    far = positive(pi * _HALF_TURNS[0] - angle) | nonnegative(angle - pi * (_HALF_TURNS[-1] + 1))
    return cases if facts.proves(~far, QUICK) else [*cases, Rewriting(far, kernel.expr - value)]


def _binomial(equation: Poly, kernel: Kernel, name: str, facts: Facts) -> Rewriting | None:
    """A·xᵖ + B·x^q = 0 with symbolic exponents, for x > 0."""
    x = symbol(name)
    if (
        kernel.kind != "power"
        or kernel.args[0] != x
        or name in kernel.args[1].symbols
        or facts.signs(x) != POSITIVE
    ):
        return None
    groups = list(equation.collect([name, kernel.name]).items())
    if len(groups) != 2 or any(name in symbols_of(c) for _, c in groups):
        return None
    (first, a), (second, b) = groups
    gap = sum(
        (
            (dict(first).get(n, 0) - dict(second).get(n, 0)) * e
            for n, e in ((name, as_expr(1)), (kernel.name, kernel.args[1]))
        ),
        as_expr(0),
    )
    if 0 in facts.signs(gap) or 0 in facts.signs(a):
        return None
    value = ratio(-b, a)
    return Rewriting(positive(value), x - functions.power(value, 1 / gap))
