"""Dulac's criterion with a given θ, and with the usual ones."""

from __future__ import annotations

from collections.abc import Iterator

from symlv.algebra.expr import Expr, as_expr
from symlv.criteria.base import Effort, Goal, criterion
from symlv.model.flow import Flow
from symlv.proof.definedness import defined
from symlv.proof.formula import OnStates
from symlv.proof.steps import Application
from symlv.theorems.dulac import dulac_criterion, dulac_function, no_dulac_function


def weight(flow: Flow, theta: Expr) -> OnStates:
    return flow.on_states(defined(theta), theta)


@criterion("dulac", effort=Effort.EXACT, seconds=10)
def is_dulac_function(goal: Goal) -> Iterator[Application]:
    yield dulac_function(goal.flow, goal.property.args[0])


@criterion("not dulac", effort=Effort.EXACT, seconds=10)
def is_no_dulac_function(goal: Goal) -> Iterator[Application]:
    for fault in ("undefined", "zero", "signs"):
        yield no_dulac_function(goal.flow, goal.property.args[0], fault)


@criterion("no_cycles", effort=Effort.SEARCH, rank=10)
def by_usual_weights(goal: Goal) -> Iterator[Application]:
    flow = goal.flow
    if flow.dimension == 2:
        x, y = flow.state
        for theta in (1 / (x * y), as_expr(1)):
            yield dulac_criterion(flow, weight(flow, theta))
