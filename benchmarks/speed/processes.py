"""Child processes under a cap on time and memory, and what they cost."""

import contextlib
import os
import resource
import signal
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parents[2]
MEMORY_LIMIT = 4 * 2**30
_SAMPLE_SECONDS = 0.025


@dataclass(frozen=True)
class Cost:
    wall: float
    cpu: float

    def on(self, clock: str) -> float:
        return self.cpu if clock == "cpu" else self.wall


def median(costs: Iterable[Cost]) -> Cost:
    walls, cpus = zip(*((cost.wall, cost.cpu) for cost in costs), strict=True)
    return Cost(statistics.median(walls), statistics.median(cpus))


@dataclass(frozen=True)
class Ran:
    """`peak` is in bytes, for the process and its descendants together, and 0 unless it was watched."""

    output: bytes
    errors: str
    status: int
    cost: Cost
    late: bool
    peak: int


def run(command: Sequence[str], cap: float, given: str = "", watch_memory: bool = False) -> Ran:
    """In an empty folder, since symlv's worker does not import from the current one."""
    with (
        tempfile.TemporaryDirectory() as folder,
        tempfile.TemporaryFile() as source,
        tempfile.TemporaryFile() as output,
        tempfile.TemporaryFile() as errors,
    ):
        source.write(given.encode())
        source.seek(0)
        began, spent = time.perf_counter(), _time_of_children()
        child = subprocess.Popen(
            command,
            stdin=source,
            stdout=output,
            stderr=errors,
            cwd=folder,
            env=_environment(),
            start_new_session=True,
            preexec_fn=_limit_memory,
        )
        timer = threading.Timer(cap, _kill_group, [child.pid])
        timer.start()
        try:
            peak = _peak_memory(child) if watch_memory else 0
            child.wait()
            cost = Cost(time.perf_counter() - began, _time_of_children() - spent)
        finally:
            timer.cancel()
            timer.join()
            _kill_group(child.pid)
            child.wait()
        output.seek(0)
        errors.seek(0)
        said = errors.read().decode(errors="replace")
        return Ran(output.read(), said, child.returncode, cost, cost.wall >= cap, peak)


def _environment() -> dict[str, str]:
    kept = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    return kept | {"PYTHONPATH": str(ROOT), "PYTHONHASHSEED": "0"}


def _limit_memory() -> None:
    # macOS refuses this limit.
    with contextlib.suppress(ValueError):
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT, resource.getrlimit(resource.RLIMIT_AS)[1]))


def _kill_group(leader: int) -> None:
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, signal.SIGKILL)


def _time_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _peak_memory(child: subprocess.Popen[bytes]) -> int:
    peak, parent = 0, psutil.Process(child.pid)
    while child.poll() is None:
        with contextlib.suppress(psutil.Error):
            family = [parent, *parent.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(_SAMPLE_SECONDS)
    return peak
