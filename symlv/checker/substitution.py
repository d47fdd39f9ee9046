"""Substitution that is right for any formula, also one that speaks of √u where u < 0.

Where a kernel is undefined it counts as 1. Exact expressions
simplify as if all kernels were defined, so each atom is trusted only where they are.
"""

from __future__ import annotations

from collections.abc import Mapping

from symlv.algebra.expr import Expr, as_expr, symbol
from symlv.proof.definedness import kernel_defined
from symlv.proof.formula import Atom, Count, Formula, all_of, at_least, fresh_names, map_leaves


def consequence(formula: Formula, values: Mapping[str, Expr]) -> Formula:
    """A formula that holds if the given one holds at these values, which are defined."""
    return _put_in(formula, values, True, False)


def enough_for(formula: Formula, values: Mapping[str, Expr]) -> Formula:
    """A formula under which the given one holds at these values, which are defined."""
    return _put_in(formula, values, False, False)


def guarded(formula: Formula) -> Formula:
    """A consequence whose truth does not depend on the value of any undefined kernel."""
    return _put_in(formula, {}, True, True)


def _put_in(formula: Formula, values: Mapping[str, Expr], weaken: bool, every_atom: bool) -> Formula:
    def leaf(node: Formula) -> Formula:
        own = {name: value for name, value in values.items() if name in node.symbols}
        if not own and not every_atom:
            return node
        if isinstance(node, Count):
            bound = fresh_names(node.bound, node.symbols.union(*(value.symbols for value in own.values())))
            own |= {old: symbol(new) for old, new in zip(node.bound, bound, strict=True) if old != new}
            counted = at_least(
                node.least, bound, _put_in(node.body, own, weaken == node.affirmed, every_atom)
            )
            return counted if node.affirmed else ~counted
        if not isinstance(node, Atom) or not node.kernels or (not every_atom and _renames(node, own)):
            return node.subs(own)
        defined = all_of(map(kernel_defined, node.kernels)).subs(own)
        return defined.implies(node.subs(own)) if weaken else defined & node.subs(own)

    return map_leaves(formula, leaf)


def _renames(atom: Atom, values: Mapping[str, Expr]) -> bool:
    """Whether symbols just get other names, so that no two kernels meet and nothing simplifies."""
    names = {value.as_variable for value in values.values() if not value.kernels} - {None}
    distinct = len(names) == len(values) and names.isdisjoint(atom.symbols - values.keys())
    return distinct and as_expr(atom.poly) == Expr(atom.poly)
