"""What a topic of `explain` returns: plain data that pickles."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from symlv.algebra.expr import Expr
from symlv.algebra.terms import Term
from symlv.model.model import Model
from symlv.proof.prose import Text

TOPICS = {
    "nullclines": "Nullclines and directions",
    "equilibria": "Equilibria",
    "jacobian": "Linearisation",
    "classification": "Classification",
    "dulac": "Dulac's criterion",
    "hopf": "The Hopf threshold",
    "integral": "First integrals",
    "scaling": "Non-dimensionalisation",
    "principles": "Volterra's principles",
    "orbits": "An orbit in numbers",
}


@dataclass(frozen=True)
class Request:
    """`alone` if it is the only topic. `start` and `by` are for orbits and for scaling."""

    topic: str
    alone: bool = True
    start: tuple[Term, ...] | None = None
    by: Literal["parameters", "equilibrium"] | None = None


@dataclass(frozen=True)
class Grid:
    header: tuple[Text, ...]
    rows: tuple[tuple[Text, ...], ...]


@dataclass(frozen=True)
class Rescaling:
    """Each old variable is its scale times the new one, and the old time is `time` times the new."""

    model: Model
    scales: tuple[Expr, ...]
    time: Expr
    groups: tuple[tuple[str, Expr], ...]


@dataclass(frozen=True)
class Measures:
    """A periodic orbit in numbers. `lags` are the times from the first variable's peak to each variable's."""

    period: float
    ranges: tuple[tuple[float, float], ...]
    lags: tuple[float, ...]
    direction: Literal["clockwise", "counterclockwise"] | None
    simulated: bool


@dataclass(frozen=True)
class Part:
    """Steps under a heading. A part with no `question` goes on answering the one before."""

    heading: Text
    steps: tuple[Text | Grid, ...]
    question: Text = Text("")
    result: Rescaling | Measures | None = None


@dataclass(frozen=True)
class Lesson:
    """`obstacle` says why the topic does not apply. `preface` gives the coordinates, on a level set."""

    topic: str
    parts: tuple[Part, ...] = ()
    preface: Text = Text("")
    obstacle: Text = Text("")
    undone: tuple[Text, ...] = ()


class DoesNotApply(Exception):
    def __init__(self, why: Text) -> None:
        self.why = why
