"""Signs of A + B·√D as conditions on A, B and D alone."""

from __future__ import annotations

from collections.abc import Callable

from symlv.algebra.expr import Expr, Kernel, as_expr, kernel_named, kernels_of
from symlv.algebra.poly import Poly
from symlv.proof.formula import (
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Atom,
    Formula,
    Signs,
    map_leaves,
    sign_in,
    times,
)

SignTest = Callable[[Expr, Signs], Formula]


def outermost_square_root(poly: Poly) -> Kernel | None:
    """A square root with symbols in it, that lies inside no other kernel of the polynomial."""
    own = [kernel for name in sorted(poly.variables) if (kernel := kernel_named(name))]
    inside = {inner for kernel in own for arg in kernel.args for inner in arg.kernels}
    roots = (k for k in own if k.kind == "radical" and k.index == 2 and k.symbols and k not in inside)
    return next(roots, None)


def surd_sign(a: Expr, b: Expr, radicand: Expr, signs: Signs, test: SignTest = sign_in) -> Formula:
    """The sign of a + b·√radicand is one of `signs`, provided that the radicand is not negative."""
    if signs in (NEGATIVE, NONPOSITIVE):
        return surd_sign(-a, -b, radicand, times(signs, NEGATIVE), test)
    if signs == NONNEGATIVE:
        return ~surd_sign(a, b, radicand, NEGATIVE, test)
    if signs == NONZERO:
        return ~surd_sign(a, b, radicand, ZERO, test)
    norm = a * a - b * b * radicand
    if signs == ZERO:
        opposite = (test(a, NONNEGATIVE) & test(b, NONPOSITIVE)) | (
            test(a, NONPOSITIVE) & test(b, NONNEGATIVE)
        )
        return test(norm, ZERO) & (opposite | test(radicand, ZERO))
    return (test(a, POSITIVE) & (test(b, NONNEGATIVE) | test(norm, POSITIVE))) | (
        test(b, POSITIVE) & test(norm, NEGATIVE)
    )


def without_square_roots(formula: Formula) -> Formula:
    """An equivalent formula, wherever the radicands are not negative."""

    def leaf(node: Formula) -> Formula:
        if not isinstance(node, Atom) or not kernels_of(node.poly):
            return node
        value = as_expr(node.poly)
        root = outermost_square_root(value.num)
        if root is None or len(value.num) > 1500:
            return node
        a, b = (as_expr(part) / value.den for part in value.num.coefficients(root.name))
        return without_square_roots(surd_sign(a, b, root.args[0], node.signs))

    return map_leaves(formula, leaf)
