"""What a figure shows, as data that pickles. Points are numpy arrays, with a row of nan for a gap."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

from symlv.proof.prose import Text

Array = Any
Window = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Curve:
    """`role` picks the style, and `label` is the entry in the legend. A `directed` curve gets arrows."""

    points: Array
    role: str
    label: str = ""
    directed: bool = False


@dataclass(frozen=True)
class Mark:
    point: Array
    kind: str
    name: str = ""


@dataclass(frozen=True)
class Area:
    """Where `height` is positive, on the grid `x`, `y`. `tone` runs from 0, white, to 1, the darkest."""

    x: Array
    y: Array
    height: Array
    tone: float
    label: str = ""


@dataclass(frozen=True)
class Note:
    """Words at or near a point. An `optional` one is left out if it has no room there."""

    point: Array
    text: str
    centred: bool = False
    optional: bool = False


@dataclass
class Panel:
    """`arrows` has a row (x, y, dx, dy) for each small arrow. `key` pairs a note with what it stands for."""

    labels: tuple[str, ...]
    window: Window
    frame: Literal["plane", "bare", "space"] = "plane"
    title: str = ""
    curves: list[Curve] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    areas: list[Area] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    arrows: Array = None
    key: list[tuple[str, str]] = field(default_factory=list)


@dataclass(frozen=True)
class Sheet:
    """`footer` gives the values that the panels share, for a picture that travels without its caption."""

    panels: tuple[Panel, ...]
    caption: Text
    footer: str = ""
    title: str = ""
