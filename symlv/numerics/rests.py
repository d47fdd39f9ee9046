"""Where the field of a model with numbers vanishes, and where its orbits go, in floats. It proves nothing."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterator
from typing import Any

from symlv.model.flow import Flow
from symlv.numerics.floats import Point, compiled_formula
from symlv.numerics.orbits import field, jacobian
from symlv.numerics.samples import interior_samples
from symlv.numerics.settling import Fate, fate
from symlv.signs import clock

_STARTS, _ORBITS = 30, 4


def load() -> None:
    """Import the solvers now, so that a search with a small budget does not pay for that."""
    import scipy.integrate
    import scipy.optimize  # noqa: F401


def fates(flow: Flow, scale: Point | None = None) -> Iterator[Fate]:
    """Those of a few orbits from the interior, with starts of about this size where that is possible."""
    inside = compiled_formula(flow.interior, flow.variables, {})
    for start in interior_samples(flow, {}, _ORBITS, width=0.7):
        scaled = [x * size for x, size in zip(start, scale or [1.0] * len(start), strict=True)]
        yield fate(flow, scaled if inside(scaled) else start, rough=True)


def zeros(flow: Flow) -> Iterator[list[float]]:
    """Points near zeros of the field, from starts of many sizes; some are outside the state space."""
    import numpy

    rates, slopes = field(flow, {}), jacobian(flow, {})
    seen: list[list[float]] = []
    for index, start in enumerate(interior_samples(flow, {}, _STARTS, width=2.5)):
        clock.tick()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if index % 2 and min(start) > 0:
                # Growth rates in logarithms have no zero on the boundary to draw the search.
                logs = _root(lambda u: rates(numpy.exp(u)) / numpy.exp(u), None, numpy.log(start).tolist())
                point = logs and numpy.exp(logs).tolist()
            else:
                point = _root(rates, slopes, start)
        if point and all(map(math.isfinite, point)) and not any(is_near(point, other) for other in seen):
            seen.append(point)
            yield point


def is_near(point: Point, other: Point, tolerance: float = 1e-5) -> bool:
    least = 1e-4 * tolerance * max(1.0, *map(abs, other))
    return all(
        math.isclose(a, b, rel_tol=tolerance, abs_tol=least) for a, b in zip(point, other, strict=True)
    )


def _root(function: Callable[[Any], Any], slopes: Callable[[Any], Any] | None, start: Point) -> list[float]:
    from scipy.optimize import root

    result = root(function, start, jac=slopes, options={"maxfev": 40 * (len(start) + 1)})
    return result.x.tolist() if result.success else []
