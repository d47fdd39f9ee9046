"""Weaken a formula to one without quantifiers: name what exists, and apply "for all" to what is named."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, islice

from symlv.algebra.expr import Expr, symbol
from symlv.proof.definedness import defined
from symlv.proof.formula import TRUE, Count, Formula, Property, all_of, map_leaves, positive, same_point

Point = tuple[Expr, ...]
_MOST_INSTANCES = 40
_ROUNDS = 2


def ground(formula: Formula) -> Formula:
    """A formula of atoms alone that can be satisfied if the given one can."""
    witnesses: dict[Count, list[Point]] = {}
    formula = _name_witnesses(formula, witnesses)
    for _ in range(_ROUNDS):
        if formula.has_quantifiers:
            points = [point for named in witnesses.values() for point in named]
            formula = _name_witnesses(_instantiate(formula, points), witnesses)
    return map_leaves(formula, lambda leaf: TRUE if isinstance(leaf, Count | Property) else leaf)


def _holds_at(node: Count, points: Sequence[Point]) -> Formula:
    return all_of(node.body.subs(dict(zip(node.bound, point, strict=True))) for point in points)


def _distinct(points: Sequence[Point]) -> Formula:
    return all_of(~same_point(p, q) for p, q in combinations(points, 2))


def _name_witnesses(formula: Formula, witnesses: dict[Count, list[Point]]) -> Formula:
    def leaf(node: Formula) -> Formula:
        if not isinstance(node, Count) or not node.affirmed:
            return node
        tag = len(witnesses)
        fresh = [tuple(symbol(f"_{name}.{tag}.{i}") for name in node.bound) for i in range(node.least)]
        points = witnesses.setdefault(node, fresh)
        if len(node.bound) == 1:
            apart = all_of(positive(q[0] - p[0]) for p, q in zip(points, points[1:], strict=False))
        else:
            apart = _distinct(points)
        return _name_witnesses(_holds_at(node, points), witnesses) & apart

    return map_leaves(formula, leaf)


def _instantiate(formula: Formula, points: Sequence[Point]) -> Formula:
    def leaf(node: Formula) -> Formula:
        if not isinstance(node, Count) or node.affirmed:
            return node
        candidates = [point for point in points if len(point) == len(node.bound)]
        # A free symbol with the name of a bound one is the point that the question is about.
        if set(node.bound) <= formula.symbols:
            candidates.insert(0, tuple(symbol(name) for name in node.bound))
        choices = islice(combinations(candidates, node.least), _MOST_INSTANCES)
        return all_of(
            ~(all_of(defined(*point) for point in chosen) & _distinct(chosen) & _holds_at(node, chosen))
            for chosen in choices
        )

    return map_leaves(formula, leaf)
