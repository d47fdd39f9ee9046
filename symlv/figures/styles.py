"""How each thing looks. Dashes, widths and shapes tell things apart; colour only helps."""

from __future__ import annotations

from typing import Any

Style = dict[str, Any]

FONT = 9.0
TEXT: Style = {"parse_math": False, "usetex": False}
_BLUE, _RED, _GREEN, _PURPLE = "#0b62a4", "#c8500a", "#1b7a53", "#7a3e9d"
_DASHED, _DOTTED, _DASH_DOT = (0, (4.5, 2)), (0, (1, 1.4)), (0, (5, 1.5, 1, 1.5))
_SERIES = (
    (_BLUE, "-"),
    (_RED, _DASHED),
    (_GREEN, _DOTTED),
    (_PURPLE, _DASH_DOT),
    ("0.6", "-"),
    ("black", (0, (9, 2))),
    ("#a07800", (0, (4, 1.2, 1, 1.2, 1, 1.2))),
    ("black", (0, (1, 3.5))),
)


def _line(color: str, width: float, dashes: Any = "-", layer: float = 3) -> Style:
    return {"color": color, "linewidth": width, "linestyle": dashes, "zorder": layer}


def _mark(shape: str, face: str, size: float = 6.5, edge: str = "black", **more: Any) -> Style:
    looks = {"marker": shape, "markerfacecolor": face, "markersize": size, "markeredgecolor": edge}
    return looks | {"linestyle": "none", "markeredgewidth": 1.0, "zorder": 6} | more


_CURVES = {
    "wall": _line("0.55", 0.6, layer=1.5),
    "edge": _line("black", 0.9),
    "threshold": _line("0.55", 0.6, layer=1.5),
    "orbit": _line("0.42", 0.7, layer=2),
    "lone orbit": _line(_BLUE, 0.7),
    "separatrix": _line("black", 1.0, layer=3.5),
    "nullcline 0": _line(_BLUE, 1.2, _DASHED),
    "nullcline 1": _line(_RED, 1.6, _DOTTED),
    "stable cycle": _line(_PURPLE, 2.3, layer=4),
    "unstable cycle": _line(_PURPLE, 2.3, (0, (2.5, 1.2)), 4),
    "continuum": _line("black", 3.2, layer=4),
    "stable": _line("black", 1.8, layer=4),
    "unstable": _line(_RED, 1.2, _DASHED),
    "non-hyperbolic": _line(_BLUE, 1.6, _DOTTED),
    "fold": _line("black", 1.6),
    "Hopf": _line(_RED, 1.6, _DASHED),
    "zero eigenvalue": _line(_BLUE, 1.4, _DASH_DOT),
    "existence": _line(_GREEN, 1.6, _DOTTED),
    "other": _line("black", 0.7),
}
MARKS = {
    "sink": ("sink", _mark("o", "black")),
    "source": ("source", _mark("o", "white")),
    "saddle": ("saddle", _mark("o", "black", fillstyle="left", markerfacecoloralt="white")),
    "center": ("center", _mark("D", "white", 5.5)),
    "non-hyperbolic": ("non-hyperbolic", _mark("s", "0.65", 6)),
    "undecided": ("kind not decided", _mark("^", "0.65")),
    "start": ("start", _mark("x", _BLUE, 4, _BLUE)),
    "stable swing": ("stable oscillation (simulated)", _mark("o", _PURPLE, 3, _PURPLE, zorder=5)),
    "unstable swing": ("unstable cycle (simulated)", _mark("o", "white", 3.5, _PURPLE, zorder=5)),
}


def of_curve(role: str) -> Style:
    if role.startswith("series"):
        color, dashes = _SERIES[int(role.split()[1]) % len(_SERIES)]
        return _line(color, 1.3, dashes)
    return _CURVES[role]


def of_area(tone: float) -> tuple[float, float, float]:
    return 1 - 0.36 * tone, 1 - 0.31 * tone, 1 - 0.24 * tone
