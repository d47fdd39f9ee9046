"""Cold commands beside the import of sympy."""

import sys
from argparse import Namespace

from benchmarks.speed import processes
from benchmarks.speed.tables import duration, figure, met, table

_CAP_SECONDS = 120
IMPORT = ("-c", "import sympy")
# Each command, with the most that it should take, in imports of sympy.
TARGETS = {("-m", "symlv", "--help"): 1, ("-m", "symlv", "analyze", "rosenzweig-macarthur"): 4}


def medians(commands: list[tuple[str, ...]], options: Namespace) -> list[float]:
    """The commands take turns, so that a change of load falls on all. The first round warms the disk."""
    rounds = [[_cost(command) for command in commands] for _ in range(options.runs + 1)]
    return [processes.median(costs).on(options.clock) for costs in zip(*rounds[1:], strict=True)]


def _cost(arguments: tuple[str, ...]) -> processes.Cost:
    ran = processes.run([sys.executable, *arguments], _CAP_SECONDS)
    if ran.status:
        sys.exit(f"python {' '.join(arguments)} ended with status {ran.status}\n{ran.errors}")
    return ran.cost


def section(options: Namespace) -> tuple[str, bool]:
    unit, *times = medians([IMPORT, *TARGETS], options)
    rows = [['`python -c "import sympy"`', duration(unit), "1", ""]]
    for (command, target), time in zip(TARGETS.items(), times, strict=True):
        verdict = f"at most {target}: {met(time <= target * unit)}"
        rows.append([f"`{' '.join(command[1:])}`", duration(time), figure(time / unit), verdict])
    return table(["command", "time", "in imports", "target"], rows), True
