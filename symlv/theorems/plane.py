"""Hypotheses on the shape of a planar state space, which several theorems share."""

from __future__ import annotations

from symlv.algebra.expr import Expr
from symlv.errors import Undecided
from symlv.model.flow import Flow
from symlv.proof.formula import (
    Atom,
    Formula,
    all_of,
    conjuncts,
    nonnegative,
    nonpositive,
    positive,
    truth,
    zero,
)
from symlv.proof.prose import say
from symlv.proof.steps import Hypothesis


def require_plane(flow: Flow, what: str) -> None:
    if flow.dimension != 2:
        raise Undecided(f"{what} is about the plane, and this system has dimension {flow.dimension}")


def is_affine(flow: Flow, value: Expr) -> bool:
    return all(value.diff(name).symbols.isdisjoint(flow.variables) for name in flow.variables)


def convex_interior(flow: Flow) -> Hypothesis:
    """Each component of the interior is convex, since straight lines cut it out."""
    open_part = flow.facts.given(*(positive(wall) for wall in flow.walls)).reduce(flow.open_part)
    straight = all(
        part.symbols.isdisjoint(flow.variables)
        or (isinstance(part, Atom) and is_affine(flow, Expr(part.poly)))
        for part in conjuncts(open_part)
    )
    polygon = straight and all(is_affine(flow, wall) for wall in flow.walls)
    return Hypothesis(say("the state space is convex"), truth(polygon), routine=True)


def smooth_field(flow: Flow, region: Formula | None = None) -> Hypothesis:
    """On the whole state space, unless a region is given."""
    return Hypothesis(
        say("the field is smooth"),
        flow.everywhere(flow.smooth, flow.space if region is None else region),
        routine=True,
    )


def no_cycle_meets_boundary(flow: Flow) -> Hypothesis:
    """Use with `convex_interior` and `smooth_field`.

    A periodic orbit is a smooth curve, so it cannot pass through a corner. If it touches an edge that the
    flow crosses in one direction at most, Gronwall's inequality keeps it on that edge for all earlier
    or for all later times, and a line holds no periodic orbit.
    """

    def one_way(wall: Expr) -> Formula:
        edge, rate = flow.space & zero(wall), flow.dot(wall)
        return flow.everywhere(nonnegative(rate), edge) | flow.everywhere(nonpositive(rate), edge)

    return Hypothesis(
        say(
            "no edge of the state space is crossed in both directions, so no periodic orbit meets the boundary"
        ),
        all_of(one_way(wall) for wall in flow.walls),
        routine=not flow.walls,
    )
