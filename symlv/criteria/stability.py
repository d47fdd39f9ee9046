"""Stability from the eigenvalues, and the implications between properties.

The implications lead one way, so that no search runs in a circle: the negations rest on `stable`,
`unstable` and `center`, which rest on none of them. The two that do lead back come last.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import inf

from symlv.criteria.base import Effort, Goal, criterion
from symlv.equilibria.places import INTERIOR, branches
from symlv.equilibria.spectrum import face_of
from symlv.proof.steps import Application
from symlv.theorems.implications import cycles_around_center, implication
from symlv.theorems.stability import growing_mode, sink_is_stable, spectrum_of_no_center

FOCAL_KINDS = ("supercritical", "subcritical", "weak_focus")


@criterion("stable", effort=Effort.EXACT, seconds=inf)
def by_sink(goal: Goal) -> Iterator[Application]:
    yield sink_is_stable(goal.flow, goal.point())


@criterion("unstable", "not stable", effort=Effort.EXACT, seconds=inf)
def by_growing_mode(goal: Goal) -> Iterator[Application]:
    yield growing_mode(goal.flow, goal.property, face_of(goal.flow, goal.point(), goal.facts))


@criterion("not center", effort=Effort.EXACT, seconds=inf)
def by_spectrum(goal: Goal) -> Iterator[Application]:
    yield spectrum_of_no_center(goal.flow, goal.point())


@criterion("not no_cycles", "not unique_cycle", effort=Effort.SEARCH, rank=20)
def by_center(goal: Goal) -> Iterator[Application]:
    flow = goal.flow
    for branch in branches(flow, INTERIOR) if flow.dimension == 2 else ():
        if branch.kind != "continuum":
            own = branch.avoiding(goal.facts.formula.symbols)
            yield cycles_around_center(flow, goal.property, own.point, own.unknowns, own.condition)


def _follows(premise: str, *targets: str, effort: Effort, rank: int, seconds: float = inf) -> None:
    """The premise's own criteria keep to their own limits of effort and time."""

    @criterion(*targets, effort=effort, rank=rank, seconds=seconds)
    def by_implication(goal: Goal) -> Iterator[Application]:
        if premise != "center" or goal.flow.dimension == 2:
            yield implication(goal.flow, goal.property, premise)


_NOT_FOCAL = [f"not {kind}" for kind in FOCAL_KINDS]
_follows("not hopf", *_NOT_FOCAL, effort=Effort.EXACT, rank=10)
_follows("stable", "not unstable", effort=Effort.EXACT, rank=10)
_follows("center", "not stable", "not unstable", effort=Effort.SEARCH, rank=20)
_follows("center", *_NOT_FOCAL, effort=Effort.LONG_SEARCH, rank=20, seconds=3)
_follows("unstable", "not stable", effort=Effort.SEARCH, rank=40)
_follows("stable", "not center", effort=Effort.SEARCH, rank=60)
_follows("unstable", "not center", effort=Effort.SEARCH, rank=60)
_follows("no_cycles", "not limit_cycle", "not unique_cycle", effort=Effort.SEARCH, rank=10)
_follows("limit_cycle", "not no_cycles", effort=Effort.SEARCH, rank=60)
_follows("globally_stable", "stable", effort=Effort.LONG_SEARCH, rank=90, seconds=5)
_follows("unique_cycle", "limit_cycle", effort=Effort.LONG_SEARCH, rank=90, seconds=5)
