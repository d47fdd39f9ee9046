"""Time limits that searches respect, so that they can stop with a partial answer."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import inf

from symlv.errors import Undecided


class OutOfTime(Undecided):
    def __init__(self) -> None:
        super().__init__("the time ran out")


@dataclass
class _Limits:
    wall: float = inf
    processor: float = inf
    began: tuple[float, float] = (time.monotonic(), time.process_time())


_limits = _Limits()


def remaining() -> float:
    """The processor time that is left. On a busy machine that is less than the time on the wall clock."""
    wall, processor = time.monotonic(), time.process_time()
    began_wall, began_processor = _limits.began
    # The added half seconds keep the first moments from setting the estimate.
    share = min(1.0, (processor - began_processor + 0.5) / (wall - began_wall + 0.5))
    return min((_limits.wall - wall) * share, _limits.processor - processor)


def tick() -> None:
    if remaining() <= 0:
        raise OutOfTime


@contextmanager
def deadline(seconds: float) -> Iterator[None]:
    """Inside, `tick` raises after this many seconds on the wall clock."""
    before = _limits.wall
    if before == inf:
        _limits.began = time.monotonic(), time.process_time()
    _limits.wall = min(before, time.monotonic() + seconds)
    try:
        yield
    finally:
        _limits.wall = before


@contextmanager
def limit(seconds: float) -> Iterator[None]:
    """Inside, `tick` raises after this much processor time."""
    before = _limits.processor
    _limits.processor = min(before, time.process_time() + seconds)
    try:
        yield
    finally:
        _limits.processor = before


@contextmanager
def attempt(seconds: float) -> Iterator[None]:
    """Give a block this much processor time, and go on after it if that runs out.

    Processor time keeps a search's reach the same on a busy machine.
    """
    try:
        with limit(seconds):
            yield
    except OutOfTime:
        tick()


@contextmanager
def share(fraction: float) -> Iterator[None]:
    """An `attempt` with this part of the time that is left. On a busy machine it still leaves some."""
    seconds = remaining()
    with attempt(seconds * fraction), deadline(seconds * min(3 * fraction, 0.75)):
        yield
