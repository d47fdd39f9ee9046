"""Runs a generator in a child process that can be killed, since no signal interrupts flint.

The child is kept between calls, so that its caches serve. `symlv.engine.serve` is its side.
"""

from __future__ import annotations

import atexit
import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from dataclasses import dataclass, replace
from math import isfinite
from numbers import Real
from pathlib import Path
from typing import Any, Literal

from symlv.engine.serve import GRACE, debugging, read_frame, write_frame
from symlv.errors import InputError

DEFAULT_TIMEOUT = 20.0
_START_SECONDS = 120.0
# Waits are short because Windows does not deliver Ctrl-C during one.
_POLL_SECONDS = 0.2
_PACKAGE = Path(__file__).resolve().parent.parent

# Loading the package by its place keeps the folder that holds it off the path.
_BOOTSTRAP = """
import signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
_, package, *path = sys.argv
sys.path[:] = path + [entry for entry in sys.path if entry not in path]
import importlib.util
spec = importlib.util.spec_from_file_location("symlv", package)
sys.modules["symlv"] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules["symlv"])
from symlv.engine.serve import serve
serve()
"""

Ending = Literal["finished", "undecided", "timeout", "interrupted", "crashed"]


@dataclass(frozen=True)
class Outcome:
    """`value` is the last thing yielded, or None; a crash leaves none. `reason` explains an early end."""

    value: Any
    ending: Ending
    reason: str = ""
    seconds: float = 0.0


INTERRUPTED = Outcome(None, "interrupted", "the work was interrupted")


def run(target: str, arguments: tuple[Any, ...], seconds: float) -> Outcome:
    """Run the generator named "module:function" for at most this long, its start-up apart.

    Its InputError is raised here. Ctrl-C is not raised: it is the outcome's ending.
    """
    return _shared.run(target, arguments, seconds)


def check_timeout(seconds: object) -> None:
    if not (isinstance(seconds, Real) and isfinite(seconds) and float(seconds) > 0):
        raise InputError(f"the timeout must be a positive number of seconds, not {seconds!r}")


def stop() -> None:
    """End the child, if there is one. The next call starts another."""
    _shared.stop()


class _Child:
    def __init__(self) -> None:
        self.frames: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self.process: subprocess.Popen[bytes] | None = None
        self.failure = ""
        self._launched = threading.Event()

    def start(self) -> None:
        # Linux ends the child with the thread that started it, so that must be one that outlives it.
        threading.Thread(target=self._attend, name="symlv-worker", daemon=True).start()
        self._launched.wait()

    def _attend(self) -> None:
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-c", _BOOTSTRAP, str(_PACKAGE / "__init__.py"), *_import_path()],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=None if debugging() else subprocess.DEVNULL,
                env=_environment(),
                bufsize=0,
            )
        except (OSError, ValueError) as error:
            self.failure = f"the worker process could not be started ({error})"
        finally:
            self._launched.set()
        if self.process and self.process.stdout:
            with self.process.stdout as pipe:
                while (frame := read_frame(pipe)) is not None:
                    self.frames.put(frame)
        self.frames.put(None)

    @property
    def alive(self) -> bool:
        return self.process is not None and self.process.poll() is None

    def send(self, frame: bytes) -> None:
        if self.process and self.process.stdin:
            # A child that has died is noticed when its answer is read.
            with contextlib.suppress(OSError):
                write_frame(self.process.stdin, frame)

    def receive(self, until: float) -> tuple[str, Any]:
        while (left := until - time.monotonic()) > 0:
            try:
                frame = self.frames.get(timeout=min(left, _POLL_SECONDS))
            except queue.Empty:
                continue
            return ("lost", None) if frame is None else pickle.loads(frame)
        return "late", None

    def kill(self) -> int | None:
        """The exit status."""
        self._launched.wait(_POLL_SECONDS * 10)
        if self.process is None:
            return None
        self.process.kill()
        if self.process.stdin:
            with contextlib.suppress(OSError):
                self.process.stdin.close()
        return self.process.wait()


class _Worker:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._child: _Child | None = None

    def stop(self) -> int | None:
        child, self._child = self._child, None
        return child.kill() if child else None

    def run(self, target: str, arguments: tuple[Any, ...], seconds: float) -> Outcome:
        job = pickle.dumps((target, arguments, seconds))
        with self._lock:
            value, began, idle = None, None, False
            try:
                child = self._running()
                child.send(job)
                kind, content = child.receive(time.monotonic() + _START_SECONDS)
                began = time.monotonic()
                while kind in ("began", "yielded"):
                    value = content if kind == "yielded" else value
                    kind, content = child.receive(began + seconds + GRACE)
                idle = kind in ("finished", "undecided", "refused")
                if kind == "lost":
                    content = child.failure or f"the worker process ended with status {self.stop()}"
            except KeyboardInterrupt:
                kind, content = "interrupted", ""
            finally:
                if not idle:
                    self.stop()
        return _outcome(kind, content, value, 0.0 if began is None else time.monotonic() - began, seconds)

    def _running(self) -> _Child:
        if self._child is None or not self._child.alive:
            self.stop()
            self._child = _Child()
            self._child.start()
        return self._child


def _outcome(kind: str, content: str, value: Any, spent: float, seconds: float) -> Outcome:
    if kind == "refused":
        raise InputError(content)
    if kind == "finished":
        return Outcome(value, "finished", "", spent)
    if kind == "undecided":
        return Outcome(value, "undecided", content, spent)
    if kind == "interrupted":
        return replace(INTERRUPTED, value=value, seconds=spent)
    if kind == "late" or (kind == "lost" and spent > seconds + GRACE):
        return Outcome(value, "timeout", f"the time limit of {seconds:g} s ran out", spent)
    return Outcome(None, "crashed", f"internal error: {content}", spent)


def _import_path() -> list[str]:
    """The parent's path, without the user's current folder and the folder of the user's script."""
    script = getattr(sys.modules.get("__main__"), "__file__", None)
    own = {os.path.dirname(os.path.realpath(script))} if script else set()
    with contextlib.suppress(OSError):
        own.add(os.path.realpath(os.getcwd()))
    entries = (entry for entry in sys.path if isinstance(entry, str) and os.path.isabs(entry))
    return [entry for entry in entries if os.path.realpath(entry) not in own]


def _environment() -> dict[str, str]:
    dropped = ("PYTHONPATH", "PYTHONINSPECT", "PYTHONOPTIMIZE", "PYTHONWARNINGS")
    kept = {name: value for name, value in os.environ.items() if name not in dropped}
    # Threads of the linear algebra would count against the processor time of a search.
    return kept | {"PYTHONHASHSEED": "0", "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


def _start_afresh() -> None:
    """A forked process must not speak to, or kill, its parent's child."""
    global _shared
    _shared = _Worker()


_shared = _Worker()
atexit.register(stop)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_start_afresh)
