"""Time and memory over the claims whose verdicts are known."""

import math
import statistics
import sys
from argparse import Namespace
from pathlib import Path

from benchmarks import verdicts
from benchmarks.speed import processes, startup
from benchmarks.speed.tables import duration, figure, megabytes, met, table
from benchmarks.verdicts import Answer

_CAP_SECONDS = 1200
_MEMORY_TARGET = 500e6


def checked(path: Path) -> tuple[list[Answer], processes.Ran]:
    ran = processes.run(verdicts.command(path.resolve()), _CAP_SECONDS, watch_memory=True)
    if not ran.output:
        sys.exit(f"symlv check {path} ended with status {ran.status}\n{ran.errors}")
    return verdicts.scored(path, ran.output), ran


def section(options: Namespace) -> tuple[str, bool]:
    [unit] = startup.medians([startup.IMPORT], options)
    answers, peaks = [], {}
    for path in verdicts.files(options.claims):
        own, ran = checked(path)
        answers += own
        peaks[f"{path.parent.name}/{path.stem}"] = ran.peak
        slowest = max((answer.seconds for answer in own), default=0)
        print(f"{path.name}: slowest claim {duration(slowest)}, {megabytes(ran.peak)}", file=sys.stderr)
    return summary(answers, peaks, unit), not any(answer.wrong for answer in answers)


def summary(answers: list[Answer], peaks: dict[str, int], unit: float) -> str:
    def timing(name: str, seconds: float, target: float) -> list[str]:
        verdict = f"at most {target}: {met(seconds <= target * unit)}"
        return [name, duration(seconds), figure(seconds / unit), verdict]

    decided = sorted(answer.seconds for answer in answers if answer.verdict != "unknown")
    wrong = sum(answer.wrong for answer in answers)
    largest = max(peaks, key=peaks.__getitem__)
    rows = [
        ["decided", f"{len(decided)} of {len(answers)}", "", ""],
        ["wrong", wrong, "", f"none: {met(not wrong)}"],
        ['`python -c "import sympy"`', duration(unit), "1", ""],
        timing("median claim", statistics.median(answer.seconds for answer in answers), 0.25),
    ]
    if decided:
        rows.append(timing("median decided claim", statistics.median(decided), 0.25))
        rows.append(timing("95% of decided claims", decided[math.ceil(0.95 * len(decided)) - 1], 5))
    verdict = f"under {megabytes(_MEMORY_TARGET)}: {met(peaks[largest] < _MEMORY_TARGET)}"
    rows.append([f"peak memory ({largest})", megabytes(peaks[largest]), "", verdict])
    return table(["measure", "value", "in imports", "target"], rows)
