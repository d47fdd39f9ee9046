"""What a user can ask to have drawn, checked before any work is done."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from math import isfinite

from symlv.errors import InputError
from symlv.language.source import shortened, suggestion
from symlv.model.model import Model

KINDS = ("portrait", "simplex", "line", "orbit", "series", "trace-det", "bifurcation", "map")
MOST_PANELS = 6
_VARIED = {"bifurcation": 1, "map": 2}
_LARGEST = 1e100


@dataclass(frozen=True)
class Request:
    """With no `kind`, the number of variables decides. The kind "nullclines" is a line or a portrait."""

    kind: str | None = None
    vary: tuple[str, ...] = ()
    show: tuple[str, ...] = ()
    starts: tuple[Mapping[str, float], ...] = ()
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    time: float | None = None
    most_panels: int = MOST_PANELS


def checked(
    model: Model,
    kind: str | None,
    vary: Sequence[str],
    show: Sequence[str],
    starts: Sequence[Mapping[str, float]],
    ranges: Mapping[str, tuple[float, float]],
    time: float | None,
) -> Request:
    if kind is not None and kind not in KINDS:
        hint = suggestion(str(kind), KINDS) or f" The kinds are {', '.join(KINDS)}."
        raise InputError(f"there is no figure of the kind {shortened(str(kind))}.{hint}")
    if kind is None and vary:
        kind = "bifurcation" if len(vary) == 1 else "map"
    wanted = _VARIED.get(kind or "", 0)
    if not vary and len(model.parameters) == wanted:
        vary = model.parameters
    for name in vary:
        if name in model.values:
            raise InputError(f"{name} has a value, so it cannot vary; free it first")
    _among(vary, model.parameters, "free parameters")
    if not len(vary) == len(set(vary)) == wanted:
        needs = ("varies no parameter", "needs one parameter to vary", "needs two parameters to vary")[wanted]
        raise InputError(f"the figure {kind} {needs}; the free ones are {_names(model.parameters)}")
    _among([*show, *(name for start in starts for name in start)], model.variables, "variables")
    _among(ranges, (*model.variables, *vary), "variables or the parameters that vary")
    for name, (low, high) in ranges.items():
        if not -_LARGEST < low < high < _LARGEST:
            raise InputError(f"the range of {name} must run from a number to a larger one")
    if not all(isfinite(value) for start in starts for value in start.values()):
        raise InputError("a start must be made of finite numbers")
    if time is not None and not 0 < time < _LARGEST:
        raise InputError("the time must be a positive number")
    return Request(kind, tuple(vary), tuple(dict.fromkeys(show)), tuple(starts), dict(ranges), time)


def _among(names: Iterable[str], known: Sequence[str], what: str) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"{shortened(name)} is not one of the {what}, which are {_names(known)}")


def _names(names: Sequence[str]) -> str:
    return ", ".join(names) or "none"
