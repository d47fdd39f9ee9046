"""The ways in which a certificate fails, each with the place at which it does."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from symlv.errors import SymlvError

T = TypeVar("T")
_TYPE_WORDS = {dict: "an object", list: "a list", str: "text", int: "a whole number", bool: "true or false"}


class Fault(SymlvError):
    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason
        self.path: list[str] = []

    def __str__(self) -> str:
        return f"{' > '.join(self.path)}: {self.reason}" if self.path else self.reason


class Damaged(Fault):
    """The file is not in the format."""


class Rejected(Fault):
    """A step does not follow."""


class Unconfirmed(Fault):
    """The solver, or a procedure, did not confirm a step in the time."""


@contextmanager
def at(place: str) -> Iterator[None]:
    try:
        yield
    except Fault as fault:
        fault.path.insert(0, place)
        raise


def require(holds: bool, reason: str) -> None:
    if not holds:
        raise Rejected(reason)


def quoted(value: Any) -> str:
    """A short and printable form of something in the file."""
    text = repr(value) if isinstance(value, str | int | float | None) else _TYPE_WORDS[type(value)]
    return text if len(text) <= 60 else text[:57] + "..."


def typed(value: Any, kind: type[T], what: str) -> T:
    if type(value) is not kind:
        raise Damaged(f"{what} must be {_TYPE_WORDS[kind]}, not {quoted(value)}")
    return value


def entry(record: Any, key: str, kind: type[T], default: T | None = None) -> T:
    """A field of an object, which may be missing only if it has a default."""
    if key not in typed(record, dict, "this"):
        if default is None:
            raise Damaged(f"{quoted(key)} is missing")
        return default
    return record[key] if kind is object else typed(record[key], kind, quoted(key))
