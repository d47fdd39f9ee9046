"""One tool on one question, repeated in a child process of its own."""

import importlib
import pickle
import signal
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from benchmarks.speed import processes
from benchmarks.speed.processes import Cost
from benchmarks.speed.questions import QUESTIONS, Question

SLOW_SECONDS = 3.0
_SPARE_SECONDS = 60.0


@dataclass(frozen=True)
class Trial:
    """`cost` is None if the tool did not finish. `condition` is its answer, in sympy, if it gives one."""

    cost: Cost | None
    remark: str = ""
    condition: Any = None
    wrong: bool = False


def overran(cap: float) -> Trial:
    return Trial(None, f"no answer in {cap:g} s")


def repeated(once: Callable[[], Trial], runs: int) -> Trial:
    """The median of some runs after one that warms up. A failure or a slow run is not repeated."""
    first = once()
    if first.cost is None or first.cost.wall > SLOW_SECONDS:
        return first
    trials = [once() for _ in range(runs)]
    if failed := [trial for trial in trials if trial.cost is None]:
        return failed[0]
    return replace(trials[-1], cost=processes.median(trial.cost for trial in trials))


def timed(work: Callable[[], Any]) -> tuple[Any, Cost]:
    wall, cpu = time.perf_counter(), time.process_time()
    value = work()
    return value, Cost(time.perf_counter() - wall, time.process_time() - cpu)


def in_child(tool: str, question: Question, cap: float, runs: int) -> Trial:
    """`tool` is a module of this package with a function `attempt(question, cap)`."""
    start = "from benchmarks.speed.trial import serve; serve()"
    command = [sys.executable, "-c", start, tool, question.name, str(cap), str(runs)]
    ran = processes.run(command, cap * (runs + 1) + _SPARE_SECONDS)
    if ran.late or ran.status == -signal.SIGALRM:
        return overran(cap)
    if ran.status:
        cause = ran.errors.strip().rpartition("\n")[2][:80] or f"status {ran.status}"
        return Trial(None, f"failed: {cause}")
    return pickle.loads(ran.output)


def serve() -> None:
    tool, name, cap, runs = sys.argv[1:]
    attempt = importlib.import_module(f"benchmarks.speed.{tool}").attempt
    question = next(question for question in QUESTIONS if question.name == name)
    pickle.dump(repeated(lambda: attempt(question, float(cap)), int(runs)), sys.stdout.buffer)
