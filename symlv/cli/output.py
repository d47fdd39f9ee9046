"""Standard output and standard error, whatever is at their other end."""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Callable, Iterator
from enum import IntEnum
from typing import Any, TextIO

from symlv.errors import InputError

_JSON_FORMAT = 1
_NARROWEST, _WIDEST = 40, 100
_SAMPLE_OF_MATHEMATICS = "β≤−²₁√⎛"


class Status(IntEnum):
    DONE = 0
    REFUTED = 1
    BAD_INPUT = 2
    UNKNOWN = 3
    INTERRUPTED = 130


def write(text: str) -> None:
    """A reader that has left, as `head` does, changes neither the exit status nor the report."""
    try:
        _put(sys.stdout, text)
    except BrokenPipeError:
        pass
    except OSError as error:
        raise InputError(f"cannot write to standard output: {error.strerror}") from None


def write_json(content: dict[str, Any]) -> None:
    import json

    write(json.dumps({"format": _JSON_FORMAT} | content, indent=2))


def complain(message: str) -> None:
    with contextlib.suppress(OSError):
        _put(sys.stderr, f"symlv: {message}")


def _put(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    encoding = stream.encoding or "utf-8"
    try:
        stream.write(text.rstrip("\n").encode(encoding, "backslashreplace").decode(encoding) + "\n")
        stream.flush()
    except OSError:
        # Otherwise Python tries the same write again at exit, and fails aloud.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise


def width() -> int:
    import shutil

    return max(_NARROWEST, min(shutil.get_terminal_size((_WIDEST, 24)).columns, _WIDEST))


def shows_unicode() -> bool:
    try:
        _SAMPLE_OF_MATHEMATICS.encode(getattr(sys.stdout, "encoding", None) or "utf-8")
    except UnicodeError:
        return False
    return True


@contextlib.contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """Gives a function that says what is being done: on a terminal, in a line that is wiped afterwards."""
    if sys.stderr is None or not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    spinner = SpinnerColumn("dots" if console.encoding.startswith("utf") else "line")
    columns = spinner, TextColumn("{task.description}", markup=False), TimeElapsedColumn()
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as display:
        # A process that is killed cannot bring back a hidden cursor.
        console.show_cursor(True)
        task = display.add_task("")
        yield lambda doing: display.reset(task, description=doing)
