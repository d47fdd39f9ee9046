"""How the time of one claim grows with the length of a food chain."""

import tempfile
from argparse import Namespace
from pathlib import Path

from benchmarks.speed.claims import checked
from benchmarks.speed.questions import chain_rates, equations
from benchmarks.speed.tables import duration, megabytes, met, table

CLAIM = "count(interior) = 1 implies sink(interior) and globally_stable(interior)"
_TARGET_SPECIES = 20


def section(options: Namespace) -> tuple[str, bool]:
    rows, sound = [], True
    for species in options.species:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "chain.lv")
            claim = f"claim stable: {CLAIM}  # expect: proved; needs: global\n"
            path.write_text(equations(chain_rates(species)) + claim, encoding="utf-8")
            [answer], ran = checked(path)
        sound &= not answer.wrong
        target = f"proved: {met(answer.verdict == 'proved')}" if species == _TARGET_SPECIES else ""
        times = duration(answer.seconds), duration(ran.cost.on(options.clock))
        rows.append([species, 3 * species - 1, answer.verdict, *times, megabytes(ran.peak), target])
    return table(["species", "parameters", "verdict", "claim", "command", "memory", "target"], rows), sound
