"""Where an expression has a value, and where it is smooth."""

from __future__ import annotations

from collections.abc import Iterable

from symlv.algebra.expr import Expr, Kernel
from symlv.proof.formula import TRUE, Formula, all_of, nonnegative, nonzero, positive, zero


def kernel_defined(kernel: Kernel) -> Formula:
    if kernel.kind == "root":
        return TRUE
    inside = all_of(nonzero(Expr(arg.den)) for arg in kernel.args)
    match kernel.kind:
        case "log":
            return inside & positive(kernel.args[0])
        case "radical":
            return inside & nonnegative(kernel.args[0])
        case "acos":
            return inside & nonnegative(1 - kernel.args[0] ** 2)
        case "power":
            base, exponent = kernel.args
            return inside & (positive(base) | (zero(base) & positive(exponent)))
    return inside


def defined(*exprs: Expr) -> Formula:
    denominators = all_of(nonzero(Expr(expr.den)) for expr in exprs)
    return all_of(kernel_defined(kernel) for expr in exprs for kernel in expr.kernels) & denominators


def smooth(exprs: Iterable[Expr], variables: Iterable[str]) -> Formula:
    """Enough for the expressions to be C^∞ in the variables near a point.

    They are then analytic too, unless they hold an unspecified function.
    """
    exprs, variables = tuple(exprs), set(variables)
    moving = [kernel for expr in exprs for kernel in expr.kernels if kernel.symbols & variables]
    corners = [nonzero(k.args[0]) for k in moving if k.kind in ("radical", "power", "abs")]
    return defined(*exprs) & all_of(
        corners + [nonzero(1 - k.args[0] ** 2) for k in moving if k.kind == "acos"]
    )
