"""Shares of a figure's time."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from math import inf

from symlv.signs import clock


@contextmanager
def share(fraction: float, most: float = inf) -> Iterator[None]:
    """Gives a block a part of the time that is left, and at most `most` seconds of counted work.

    The part is of the wall clock, so that what follows still has time on a busy machine.
    """
    with suppress(clock.OutOfTime), clock.deadline(clock.remaining() * fraction), clock.attempt(most):
        yield
    clock.tick()
