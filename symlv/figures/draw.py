"""Puts a sheet on matplotlib's axes, and makes files of it. No display is needed, and no TeX."""

from __future__ import annotations

import io
import textwrap
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import combinations
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator
from mpl_toolkits.mplot3d import proj3d

from symlv.errors import InputError
from symlv.figures import labels, styles
from symlv.figures.scene import Array, Curve, Note, Panel, Sheet
from symlv.figures.styles import FONT, TEXT

# In inches. Every sheet has one width, so that letters have one size throughout a report.
_WIDTH, _RIGHT, _BELOW, _LINE = 7.6, 0.12, 0.5, 0.165
_LETTERS_AN_INCH = 14.5
_ELEVATION = 22
_SETTINGS = {"svg.hashsalt": "symlv", "pdf.fonttype": 42, "path.simplify_threshold": 0.2}
_UNDATED: dict[str, dict[str, Any]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}


@contextmanager
def _quietly() -> Iterator[None]:
    """A letter that the font lacks is drawn as a box, which is warning enough."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.filterwarnings("ignore", message=".*(Glyph|does not support).*")
        yield


def files(sheet: Sheet, formats: Sequence[str], alone: bool, seconds: float) -> Iterator[list[bytes]]:
    """The worker's job. A picture that stands `alone` has the model's title and the values on it."""
    with matplotlib.style.context(["default", _SETTINGS]), _quietly():
        figure = Figure()
        FigureCanvasAgg(figure)
        lay_out(figure, sheet, alone)
        found = []
        for name in formats:
            figure.savefig(content := io.BytesIO(), format=name, dpi=170, metadata=_UNDATED[name])
            found.append(content.getvalue())
    yield found


def on_new_axes(sheet: Sheet) -> list[Any]:
    """In a figure of pyplot's, which a notebook shows."""
    from matplotlib import pyplot

    with _quietly():
        return lay_out(pyplot.figure(layout="none"), sheet, True)


def on_axes(sheet: Sheet, axes: Sequence[Any]) -> list[Any]:
    used = list(axes[: len(sheet.panels)])
    for ax, panel in zip(used, sheet.panels, strict=True):
        if (ax.name == "3d") != (panel.frame == "space"):
            raise InputError(
                f"this figure needs axes made {'without' if ax.name == '3d' else 'with'} projection='3d'"
            )
    with _quietly():
        for ax, panel in zip(used, sheet.panels, strict=True):
            room = ax.bbox.width / ax.figure.dpi
            title = "\n".join(filter(None, [panel.title, sheet.footer]))
            _frame(ax, panel, _wrapped(title, room))
            _fill(ax, panel)
        if entries := _entries(sheet.panels, 30):
            _legend(used[-1], entries, loc="upper left", bbox_to_anchor=(1.02, 1))
    return used


def _wrapped(text: str, inches: float) -> str:
    width = max(int(inches * _LETTERS_AN_INCH), 8)
    return "\n".join(line for part in text.split("\n") for line in textwrap.wrap(part, width))


def _height(text: str) -> float:
    return _LINE * len(text.splitlines())


def lay_out(figure: Any, sheet: Sheet, alone: bool) -> list[Any]:
    """One panel has its legend beside it, and several have it below."""
    count = len(sheet.panels)
    columns = min(count, 2 if count == 4 or sheet.panels[0].frame == "space" else 3)
    rows, cell = -(-count // columns), 4.9 if count == 1 else (_WIDTH - 0.05) / columns
    ticks = [
        _tick(y, None) for panel in sheet.panels for y in _locator(columns > 2).tick_values(*panel.window[1])
    ]
    margin = 0.33 + 0.072 * max(map(len, ticks))
    wide = cell - margin - _RIGHT
    tall = wide * (0.8 if columns < 3 else 1.0)
    framed = sheet.panels[0].frame == "plane"
    tall += 0.0 if framed else 0.35
    titles = [_wrapped(panel.title, cell - 0.3) for panel in sheet.panels]
    above = max(map(_height, titles)) + 0.14
    heading = _wrapped(textwrap.shorten(sheet.title, 170, placeholder="…"), _WIDTH * 0.75) if alone else ""
    footer = _wrapped(sheet.footer, _WIDTH - 0.6) if alone else ""
    entries = _entries(sheet.panels, 30)
    across = _columns([words for _, words in entries])
    legend = 0.0 if count == 1 else 0.2 * -(-len(entries) // across) + 0.1
    if count == 1:
        tall = max(tall, sum(_height(words) + 0.05 for _, words in entries) - 0.2)
    top, bottom = 1.3 * _height(heading) + 0.1 * bool(heading), _height(footer) + 0.08 * bool(footer) + legend
    height = top + rows * (above + tall + _BELOW) + bottom
    figure.set_size_inches(_WIDTH, height)
    axes = []
    for index, (panel, title) in enumerate(zip(sheet.panels, titles, strict=True)):
        row, column = divmod(index, columns)
        left, base = column * cell + margin, height - top - (row + 1) * (above + tall + _BELOW) + _BELOW
        box = {
            "plane": (left, base, wide, tall),
            "bare": (left - margin + 0.1, base - _BELOW, cell - 0.2, tall + _BELOW),
            "space": (left - margin + 0.3, base - _BELOW + 0.2, cell - 0.6, tall + _BELOW - 0.2),
        }[panel.frame]
        shares = np.array(box) / [_WIDTH, height, _WIDTH, height]
        axes.append(figure.add_axes(shares.tolist(), projection="3d" if panel.frame == "space" else None))
        _frame(axes[-1], panel, title)
        # A title that is wider than its axes takes the margin on their left.
        beyond = axes[-1].title.get_window_extent().x1 - ((column + 1) * cell - 0.03) * figure.dpi
        axes[-1].title.set_x(0.5 - max(beyond, 0) / axes[-1].bbox.width)
        _fill(axes[-1], panel)
    if heading:
        figure.text(0.5, 1 - 0.1 / height, heading, ha="center", va="top", fontsize=FONT + 2, **TEXT)
    if footer:
        figure.text(0.5, 0.07 / height, footer, ha="center", va="bottom", fontsize=FONT, **TEXT)
    if entries and count == 1:
        _legend(figure, entries, loc="upper left", bbox_to_anchor=(cell / _WIDTH, 1 - (top + above) / height))
    elif entries:
        _legend(
            figure, entries, loc="upper center", bbox_to_anchor=(0.5, (bottom + 0.04) / height), ncols=across
        )
    return axes


def _entries(panels: Sequence[Panel], width: int) -> list[tuple[Any, str]]:
    entries: dict[tuple[str, str], Any] = {}
    kinds = {mark.kind for panel in panels for mark in panel.marks}
    for curve in (curve for panel in panels for curve in panel.curves if curve.label):
        entries[curve.role, curve.label] = Line2D([], [], **styles.of_curve(curve.role))
    entries |= {
        (k, words): Line2D([], [], **style) for k, (words, style) in styles.MARKS.items() if k in kinds
    }
    for area in (area for panel in panels for area in panel.areas if area.label):
        looks = (
            {"facecolor": "white", "hatch": "////"}
            if area.tone < 0
            else {"facecolor": styles.of_area(area.tone)}
        )
        entries["area", area.label] = Patch(edgecolor="0.6", linewidth=0.5, **looks)
    for name, words in (pair for panel in panels for pair in panel.key):
        entries[name, words] = Line2D(
            [], [], linestyle="none", marker=rf"$\mathrm{{{name}}}$", color="black", mew=0
        )
    return [(handle, textwrap.fill(words, width)) for (_, words), handle in entries.items()]


def _columns(entries: list[str]) -> int:
    """As many as fit across the sheet."""

    def inches(count: int) -> float:
        columns = np.array_split([len(words) for words in entries], count)
        return sum(0.45 + max(column, default=0) / (_LETTERS_AN_INCH + 1) for column in columns)

    return next((count for count in range(len(entries), 1, -1) if inches(count) < _WIDTH), 1)


def _legend(owner: Any, entries: list[tuple[Any, str]], **where: Any) -> None:
    handles = [handle for handle, _ in entries]
    # The words are put in afterwards, since matplotlib would drop those that start with an underscore.
    legend = owner.legend(
        handles, ["-"] * len(entries), frameon=False, fontsize=FONT - 0.5, columnspacing=1.2, **where
    )
    for text, (_, words) in zip(legend.get_texts(), entries, strict=True):
        text.set(text=words, **TEXT)


def _locator(few: bool) -> MaxNLocator:
    return MaxNLocator(4 if few else 6, steps=[1, 2, 5, 10])


def _tick(value: float, _: Any) -> str:
    plain = f"{value:.8g}" if value == 0 or 1e-3 <= abs(value) < 1e5 else f"{value:.5e}"
    digits, _, power = plain.partition("e")
    return (f"{float(digits):g}e{int(power)}" if power else plain).replace("-", "−")


def _frame(ax: Any, panel: Panel, title: str) -> None:
    space = panel.frame == "space"
    ax.set_title(title, fontsize=FONT, pad=5, **TEXT)
    small = ax.bbox.width / ax.figure.dpi < 2.5
    for letter, words, limits in zip("xyz", panel.labels, panel.window, strict=False):
        getattr(ax, f"set_{letter}lim")(*limits)
        axis = getattr(ax, f"{letter}axis")
        axis.set_label_text(
            words, fontsize=FONT + 1, style="italic" if " " not in words else "normal", **TEXT
        )
        axis.set_major_locator(_locator(small or space))
        axis.set_major_formatter(FuncFormatter(_tick))
        axis.labelpad = (-5 if small else 0) if space else 2
        if space:
            axis.set_pane_color((0.955, 0.955, 0.965, 1.0))
            axis.set_rotate_label(False)
    if len(panel.labels[1]) <= 2 and not space:
        ax.yaxis.label.set(rotation=0, ha="right", va="center")
    ax.tick_params(labelsize=FONT - (2 if space else 1), length=2.5, pad=-2 if space else 2)
    if space:
        ax.view_init(_ELEVATION, _best_azimuth(panel))
        ax.set_box_aspect((1, 1, 0.9), zoom=0.93)
        ax.computed_zorder = False
        ax.grid(False)
        ax.apply_aspect()
    if panel.frame == "bare":
        ax.set_axis_off()
        ax.set_aspect("equal")
        ax.apply_aspect()


def _best_azimuth(panel: Panel) -> int:
    """From where the orbits look widest, and the marks lie apart."""
    low, size = np.array(panel.window)[:, 0], np.ptp(panel.window, axis=1)
    points = (np.vstack([curve.points for curve in panel.curves]) - low) / size
    marks = (
        np.array([mark.point for mark in panel.marks if mark.kind != "start"]).reshape(-1, 3) - low
    ) / size

    def merit(azimuth: int) -> float:
        a, e = np.radians([azimuth, _ELEVATION])
        page = np.array(
            [[-np.sin(a), np.cos(a), 0], [-np.sin(e) * np.cos(a), -np.sin(e) * np.sin(a), np.cos(e)]]
        ).T
        gaps = [np.hypot(*(p - q)) for p, q in combinations(marks @ page, 2)]
        spread = np.linalg.det(np.cov((points @ page).T)) if len(points) > 2 else 0.0
        return float(abs(spread) ** 0.25 * (0.1 + min([*gaps, 0.2])))

    return max((-60, -35, 25, 65), key=merit)


def _fill(ax: Any, panel: Panel) -> None:
    def flat(points: Array) -> Array:
        if panel.frame != "space":
            return points
        return np.column_stack(proj3d.proj_transform(*points.T, ax.get_proj())[:2])

    def pixels(points: Array) -> Array:
        return ax.transData.transform(flat(points))

    low, high = np.array(panel.window).T
    slack = 1e-9 * (high - low)

    def seen(points: Array) -> Array:
        return ((points >= low - slack) & (points <= high + slack)).all(axis=-1)

    for area in panel.areas:
        looks = (
            {"colors": "none", "hatches": ["////"]}
            if area.tone < 0
            else {"colors": [styles.of_area(area.tone)]}
        )
        ax.contourf(area.x, area.y, area.height, [0, 2], zorder=0.5, **looks).set(
            edgecolor="0.7", linewidth=0
        )
    if panel.arrows is not None and len(panel.arrows):
        _field(ax, panel.arrows)
    marks = [mark for mark in panel.marks if seen(mark.point)]
    spots = pixels(np.array([mark.point for mark in marks])) if marks else np.zeros((0, 2))
    ink, avoided = [np.zeros((0, 2))], list(spots)
    for curve in (curve for curve in panel.curves if len(curve.points) > 1):
        points = np.where(seen(curve.points)[:, None], curve.points, np.nan)
        ax.plot(*(points if panel.frame == "space" else curve.points).T, **styles.of_curve(curve.role))
        ink.append(_evenly(pixels(points), ax.figure.dpi / 50))
        if curve.directed:
            _arrowheads(ax, curve, ink[-1], avoided)
    for kind in dict.fromkeys(mark.kind for mark in marks):
        points = np.array([mark.point for mark in marks if mark.kind == kind])
        ax.plot(*points.T, clip_on=False, **styles.MARKS[kind][1])
    if panel.frame == "space":
        # The labels of a box in space have no places until it is drawn.
        ax.figure.draw_without_rendering()
    if panel.frame != "bare":
        labels.thin_ticks(ax)
    notes = [*(Note(mark.point, mark.name) for mark in marks if mark.name), *panel.notes]
    labels.place(ax, notes, flat, spots, np.vstack(ink))


def _field(ax: Any, rows: Array) -> None:
    """Directions alone, as they look on the page."""
    scale = np.diff(ax.transData.transform([[0, 0], [1, 1]]), axis=0)
    ways = rows[:, 2:] * scale
    ways /= np.hypot(*ways.T)[:, None]
    looks = {"width": 0.0035, "headwidth": 4.5, "headlength": 5, "headaxislength": 4.5, "color": "0.76"}
    ax.quiver(*rows[:, :2].T, *ways.T, pivot="mid", scale=30, zorder=1, **looks)


def _evenly(points: Array, spacing: float) -> Array:
    """Points at even distances along each unbroken piece."""
    pieces = [np.zeros((0, 2))]
    for piece in np.split(points, np.flatnonzero(~np.isfinite(points).all(axis=1))):
        piece = piece[np.isfinite(piece).all(axis=1)]
        if len(piece) > 1:
            along = np.r_[0, np.cumsum(np.hypot(*np.diff(piece, axis=0).T))]
            even = np.arange(0, along[-1], spacing)
            pieces.append(np.column_stack([np.interp(even, along, column) for column in piece.T]))
    return np.vstack(pieces)


def _arrowheads(ax: Any, curve: Curve, path: Array, avoided: list[Array]) -> None:
    """One near the middle of a short curve and two on a long one, clear of marks and of other heads."""
    style, unit, count = styles.of_curve(curve.role), ax.figure.dpi / 72, len(path)
    back: Callable[[Array], Array] = ax.transData.inverted().transform
    length = count * ax.figure.dpi / 50 / ax.bbox.width
    for share in (0.5,) if length < 1.3 else (0.45 / length, min(0.7, 1.9 / length)):
        nearest = sorted(range(2, count - 2, 2), key=lambda i: abs(i - share * count))[:60]
        for index in nearest:
            here = path[index]
            clear = not avoided or np.hypot(*(np.array(avoided) - here).T).min() > 9 * unit
            if clear and 0.5 * unit < np.hypot(*(path[index + 1] - path[index - 1])) < 4 * unit:
                avoided.append(here)
                head = FancyArrowPatch(
                    back(path[index - 1]),
                    back(path[index + 2]),
                    arrowstyle="-|>",
                    mutation_scale=6.5 + 4.5 * style["linewidth"],
                    shrinkA=0,
                    shrinkB=0,
                    linewidth=0,
                    color=style["color"],
                    zorder=style["zorder"],
                )
                # A box in space takes only patches that it can project.
                head.do_3d_projection = lambda: 0.0  # type: ignore[attr-defined]
                ax.add_artist(head)
                break
