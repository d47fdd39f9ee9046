"""The interior equilibria as the solutions of their equations, where a closed form would be too long."""

from __future__ import annotations

from symlv.algebra.expr import symbol
from symlv.equilibria.branch import Branch
from symlv.equilibria.places import starred
from symlv.equilibria.uniqueness import has_one_interior_equilibrium_at_most, is_regular_web
from symlv.model.flow import Flow
from symlv.proof.formula import FALSE, fresh_names

_MOST_VARIABLES = 6
_FEWEST_VARIABLES, _MOST_PARAMETERS = 4, 12


def is_large(flow: Flow) -> bool:
    """Whether a proof reads better without the coordinates of the interior equilibrium."""
    if flow.dimension > _MOST_VARIABLES:
        return bool(flow.parameters)
    return flow.dimension >= _FEWEST_VARIABLES and len(flow.parameters) > _MOST_PARAMETERS


def unsolved_interior(flow: Flow) -> tuple[Branch, ...]:
    unknowns = fresh_names([starred(name) for name in flow.variables], flow.parameters)
    point = tuple(symbol(name) for name in unknowns)
    condition = flow.interior & flow.facts.given(flow.interior).reduce(flow.stationary)
    if condition == FALSE:
        return ()
    condition = condition.subs(flow.placed(point))
    if is_regular_web(flow) and has_one_interior_equilibrium_at_most(flow):
        return (Branch(point, condition, "roots", unknowns, 1),)
    return (Branch(point, condition, "unresolved", unknowns, None),)
