"""How many equilibria a place holds, as formulas in the parameters."""

from __future__ import annotations

from symlv.algebra.expr import symbol
from symlv.algebra.functions import PI
from symlv.algebra.terms import Place
from symlv.equilibria.branch import Branch
from symlv.equilibria.places import branches, eliminated, existence, is_plain_threshold
from symlv.model.flow import Flow
from symlv.proof.formula import FALSE, TRUE, Formula, Property, any_of, at_least
from symlv.signs.simplify import length, simplify

_LONGEST_SIMPLIFIED = 150


def holds_at_least(flow: Flow, place: Place, number: int, kind: str = "equilibrium") -> Formula:
    """The place holds at least this many equilibria of a kind, which is a predicate of one point."""

    if number > 1 and _repeats(flow, place, kind):
        return holds_at_least(flow, place, 1, kind)

    def compute() -> Formula:
        reached = [TRUE] + [FALSE] * number
        if not (found := branches(flow, place)):
            return FALSE
        *earlier, last = found
        for branch in earlier:
            own = [on_branch(flow, branch, k, kind) for k in range(number + 1)]
            reached = [any_of(reached[k - j] & own[j] for j in range(k + 1)) for k in range(number + 1)]
        lacking = [j for j in range(number + 1) if reached[number - j] != FALSE]
        result = any_of(reached[number - j] & on_branch(flow, last, j, kind) for j in lacking)
        if result in (TRUE, FALSE) or result.has_properties or length(result) >= _LONGEST_SIMPLIFIED:
            return result
        return flow.find(("equivalent", result, "simplified"), lambda: shortest(result))

    def shortest(formula: Formula) -> Formula:
        return formula if is_plain_threshold(formula, flow.facts) else simplify(formula, flow.facts, 1.0)

    return flow.remember(("at least", place, number, kind), compute) if number > 0 else TRUE


def holds_exactly(flow: Flow, place: Place, number: int, kind: str = "equilibrium") -> Formula:
    return holds_at_least(flow, place, number, kind) & ~holds_at_least(flow, place, number + 1, kind)


def holds_infinitely_many(flow: Flow, place: Place, kind: str = "equilibrium") -> Formula:
    if _repeats(flow, place, kind):
        return holds_at_least(flow, place, 1, kind)
    found = []
    for branch in branches(flow, place):
        if branch.kind == "continuum" and kind != "unstable":
            found.append(on_branch(flow, branch, 1, kind))
        elif branch.most is None:
            found.append(on_branch(flow, branch, 2, kind) & Property("infinitely_many", (branch, kind)))
    return any_of(found)


def _repeats(flow: Flow, place: Place, kind: str) -> bool:
    """Whether the flow is periodic in a variable, so that each equilibrium has infinitely many copies."""
    return kind != "globally_stable" and place.kind != "only" and bool(periodic_variables(flow))


def periodic_variables(flow: Flow) -> list[str]:
    """Those that can be shifted by 2π with no change in the flow."""
    if not any(kernel.kind in ("sin", "cos") for kernel in flow.kernels):
        return []
    shifts = {name: {name: symbol(name) + PI * 2} for name in flow.variables}
    return [
        name
        for name, shift in shifts.items()
        if flow.space.subs(shift) == flow.space and all(rate.subs(shift) == rate for rate in flow.rates)
    ]


def most_in(flow: Flow, place: Place, kind: str = "equilibrium") -> int | None:
    """A bound on the count wherever it is finite, if one is known."""
    found = [b for b in branches(flow, place) if b.kind != "continuum" or kind == "unstable"]
    return None if any(b.most is None for b in found) else sum(b.most or 0 for b in found)


def on_branch(flow: Flow, branch: Branch, number: int, kind: str) -> Formula:
    if number == 0 or (branch.most is not None and number > branch.most):
        return TRUE if number == 0 else FALSE
    if kind == "equilibrium":
        if number == 1 or branch.kind == "continuum":
            return existence(flow, branch)
        return eliminated(flow, at_least(number, branch.unknowns, branch.condition))
    if branch.kind == "continuum" and kind != "unstable":
        # Each of the other kinds is an isolated equilibrium.
        return FALSE
    return at_least(number, branch.unknowns, branch.condition & Property(kind, (branch.point,)))
