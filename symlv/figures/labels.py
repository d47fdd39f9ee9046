"""Places words beside their points, off each other, off the marks and, if there is room, off the curves."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox

from symlv.figures.scene import Array, Note
from symlv.figures.styles import FONT, TEXT

_ANGLES = [math.radians(angle) for angle in (45, 135, 0, 180, 315, 225, 90, 270, 22, 158, 338, 202)]
_DISTANCES = (4.5, 8.0, 15.0, 24.0, 36.0)
_HALO = [withStroke(linewidth=2.2, foreground="white")]
_LEADER = {"arrowstyle": "-", "linewidth": 0.5, "color": "0.3", "shrinkA": 0, "shrinkB": 3}


def place(ax: Any, notes: Sequence[Note], flat: Callable[[Array], Array], marks: Array, ink: Array) -> None:
    """`flat` gives the place of a point in the plane of the axes. `marks` and `ink` are in pixels."""
    unit = ax.figure.dpi / 72
    taken = [Bbox([mark - 4 * unit, mark + 4 * unit]) for mark in marks]
    if ax.name == "3d":
        taken += [text.get_window_extent() for text in _axis_texts(ax)]
    for note in sorted(notes, key=lambda note: (note.optional, not note.centred)):
        spot = flat(note.point[None])[0]
        anchor = ax.transData.transform(spot)
        style = TEXT | {"fontsize": FONT, "ha": "center", "va": "center", "zorder": 20}
        style |= {"color": "0.35", "style": "italic"} if note.optional else {}
        style |= {} if note.centred else {"path_effects": _HALO}
        probe = ax.annotate(
            note.text, spot, (0, 0), textcoords="offset points", annotation_clip=False, **style
        )
        half = probe.get_window_extent().size / 2 + unit
        probe.remove()
        options = [(0.0, np.zeros(2))] * note.centred
        for distance in () if note.optional else _DISTANCES:
            for angle in _ANGLES:
                way = np.array([math.cos(angle), math.sin(angle)])
                options.append((distance, way * distance * unit + half * way / abs(way).max()))
        costs = []
        for rank, (distance, offset) in enumerate(options):
            box = Bbox([anchor + offset - half, anchor + offset + half])
            framed = ax.bbox.contains(*box.min) and ax.bbox.contains(*box.max)
            if (framed or not ax.axison) and not box.count_overlaps(taken):
                covered = min(box.count_contains(ink), 30) * (distance > 0)
                costs.append((distance + 0.3 * covered + 0.02 * rank, distance, offset, box))
        if costs:
            _, distance, offset, box = min(costs, key=lambda option: option[0])
            taken.append(box)
            leader = _LEADER if distance > 10 or (note.centred and distance and ax.axison) else None
            ax.annotate(
                note.text,
                spot,
                offset / unit,
                textcoords="offset points",
                annotation_clip=False,
                arrowprops=leader,
                **style,
            )


def _axis_texts(ax: Any) -> list[Any]:
    return [text for axis in (ax.xaxis, ax.yaxis, ax.zaxis) for text in (axis.label, *shown_ticks(axis))]


def shown_ticks(axis: Any) -> list[Any]:
    low, high = sorted(axis.get_view_interval())
    if axis.axes.name != "3d":
        # This brings the labels up to date. In space it would undo the places that drawing gave them.
        axis.get_majorticklabels()
    ticks = axis.get_major_ticks(len(axis.get_majorticklocs()))
    return [tick.label1 for tick in ticks if low <= tick.get_loc() <= high and tick.label1.get_text()]


def thin_ticks(ax: Any) -> None:
    """Hides a tick's label that touches another label, as at the corners of a box in space."""
    axes = [ax.xaxis, ax.yaxis, *([ax.zaxis] if ax.name == "3d" else [])]
    taken = [axis.label.get_window_extent() for axis in axes if ax.name == "3d"]
    for text in (text for axis in axes for text in shown_ticks(axis)):
        box = text.get_window_extent()
        if box.count_overlaps(taken):
            text.set_visible(False)
        else:
            taken.append(box)
