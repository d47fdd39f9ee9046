"""What all criteria share.

A criterion looks at a goal and yields applications of theorems that may establish it. It may use floats,
simulation and guesses: the engine checks every hypothesis, and finds the parameters at which they hold.
It is resumed after each application for as long as part of the goal is open, so it yields its best
guess first. It may raise `Undecided` to say why it gives up.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import Protocol

from symlv.algebra.matrix import Vector
from symlv.model.flow import Flow
from symlv.proof.formula import Count, Formula, Property
from symlv.proof.steps import Application
from symlv.signs.facts import QUICK, Facts


class Effort(IntEnum):
    """The engine tries to prove and to refute with all of one level before it goes on to the next."""

    EXACT = 0
    SEARCH = 1
    LONG_SEARCH = 2


class Prover(Protocol):
    def condition(self, formula: Formula, facts: Facts) -> Formula:
        """A condition with no quantifier under which the formula, which may hold properties, is proved."""


@dataclass
class Goal:
    """Establish `statement` wherever `facts` hold. The facts narrow as applications cover part of them.

    They may hold symbols that are no parameters of the flow, such as the unknowns of a branch; to a
    criterion these are parameters like any other.
    """

    flow: Flow
    statement: Property | Count
    facts: Facts
    prover: Prover

    @property
    def property(self) -> Property:
        assert isinstance(self.statement, Property)
        return self.statement

    def point(self) -> Vector:
        return self.property.args[0]

    def proves(self, formula: Formula) -> bool:
        return self.facts.proves(self.prover.condition(formula, self.facts), 1.0)

    def may_hold(self, *formulas: Formula) -> bool:
        """False only if a quick look shows that the facts rule them out."""
        return not self.facts.given(*formulas).impossible(QUICK)


Search = Callable[[Goal], Iterator[Application]]


@dataclass(frozen=True)
class Criterion:
    search: Search
    effort: Effort
    rank: int
    seconds: float


CRITERIA: dict[str, list[Criterion]] = {}


def criterion(
    *targets: str, effort: Effort, rank: int = 50, seconds: float = 4.0
) -> Callable[[Search], Search]:
    """Register a search for targets such as "no_cycles" or "not stable".

    "exists" and "not exists" are the quantified formulas (`Count`). Within a level of effort, lower ranks
    run first. The search and the checking of what it yields stop after `seconds` of counted work.
    """

    def register(search: Search) -> Search:
        for target in targets:
            listed = CRITERIA.setdefault(target, [])
            listed.append(Criterion(search, effort, rank, seconds))
            listed.sort(key=lambda c: (c.effort, c.rank, c.search.__module__))
        return search

    return register


def target_of(statement: Property | Count) -> str:
    name = statement.name if isinstance(statement, Property) else "exists"
    return name if statement.affirmed else f"not {name}"
