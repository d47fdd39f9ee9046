"""Time limits that searches respect, so that they can stop with a partial answer.

Budgets are seconds of counted work (`algebra.work`), so a search stops at the same step in every run. The
real clocks only step in where the machine is far slower than the count, or the user's time limit is near.
"""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from math import inf
from typing import NamedTuple

from symlv.algebra.work import meter
from symlv.errors import OutOfTime as OutOfTime

_UNITS_OF_A_TICK = 5
# A block may take this multiple of its budget in processor time, and this much more for imports.
_OVERRUN, _SPARE_SECONDS = 4.0, 1.5


class _Ends(NamedTuple):
    """When the innermost block must end by each clock, and when the outermost began by the first two."""

    units: float = inf
    wall: float = inf
    processor: float = inf
    began: tuple[float, float] = (0.0, 0.0)


_ends = _Ends()
_cuts = 0


def spent() -> float:
    """The seconds of work that this process has counted."""
    return meter.units / 1e6


def cuts() -> int:
    """How many attempts have run out so far. While it stays the same, nothing was cut short."""
    return _cuts


def remaining() -> float:
    """The seconds of work that are left."""
    work, wall = (_ends.units - meter.units) / 1e6, on_the_wall()
    if wall >= work / 2:
        return work
    began_work, began_wall = _ends.began
    # The added half seconds keep the first moments from setting the estimate.
    return wall * min(1.0, (spent() - began_work + 0.5) / (time.monotonic() - began_wall + 0.5))


def on_the_wall() -> float:
    """The real seconds that are left."""
    return _ends.wall - time.monotonic()


def tick() -> None:
    meter.units += _UNITS_OF_A_TICK
    if meter.units >= _ends.units or time.monotonic() >= _ends.wall or time.process_time() >= _ends.processor:
        raise OutOfTime


@contextmanager
def _within(work: float, wall: float, processor: float) -> Iterator[None]:
    global _ends
    before, now = _ends, time.monotonic()
    _ends = _Ends(
        min(before.units, meter.units + work * 1e6),
        min(before.wall, now + wall),
        min(before.processor, time.process_time() + processor),
        (spent(), now) if before.wall == inf else before.began,
    )
    meter.most = _ends.units
    try:
        yield
    finally:
        _ends, meter.most = before, before.units


def deadline(seconds: float) -> AbstractContextManager[None]:
    """Inside, `tick` raises after this many seconds of work, or on the wall clock."""
    return _within(seconds, seconds, inf)


def limit(seconds: float) -> AbstractContextManager[None]:
    """Inside, `tick` raises after this many seconds of work.

    Even on a busy machine, time is left after it.
    """
    left = remaining()
    wall = on_the_wall() * (1 + seconds / left) / 2 if 0 < seconds < left else inf
    return _within(seconds, wall, _OVERRUN * seconds + _SPARE_SECONDS)


@contextmanager
def attempt(seconds: float) -> Iterator[None]:
    """Give a block this many seconds of work, and go on after it if they run out."""
    try:
        with limit(seconds):
            yield
    except OutOfTime:
        global _cuts
        _cuts += 1
        tick()


def share(fraction: float) -> AbstractContextManager[None]:
    """An `attempt` with this part of what is left."""
    return attempt(remaining() * fraction)
