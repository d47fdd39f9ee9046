"""One dimension."""

from __future__ import annotations

from collections.abc import Iterator

from symlv.criteria.base import Effort, Goal, criterion
from symlv.proof.steps import Application
from symlv.theorems.phase_line import (
    blocked_on_the_line,
    first_derivative_that_counts,
    no_cycle_on_a_line,
    pointing_inward,
    stable_and_alone,
)


@criterion("no_cycles", "no_interior_cycles", effort=Effort.EXACT)
def by_monotone_orbits(goal: Goal) -> Iterator[Application]:
    if goal.flow.dimension == 1:
        yield no_cycle_on_a_line(goal.flow, goal.property)


@criterion("stable", "unstable", "not stable", "not unstable", effort=Effort.SEARCH, rank=5)
def by_higher_derivatives(goal: Goal) -> Iterator[Application]:
    if goal.flow.dimension == 1:
        yield first_derivative_that_counts(goal.flow, goal.property)


@criterion("globally_stable", effort=Effort.SEARCH, rank=5, seconds=6)
def by_sign_of_rate(goal: Goal) -> Iterator[Application]:
    flow, point = goal.flow, goal.point()
    if flow.dimension == 1:
        theorems = (pointing_inward, stable_and_alone)
        for chosen in reversed(theorems) if flow.kernels else theorems:
            yield chosen(flow, point)


@criterion("not globally_stable", effort=Effort.SEARCH, rank=5)
def by_blocking_point(goal: Goal) -> Iterator[Application]:
    if goal.flow.dimension == 1:
        yield blocked_on_the_line(goal.flow, goal.point())
