"""The section on bifurcations."""

from __future__ import annotations

from collections.abc import Iterator

from symlv.engine.analysis.hopf import hopf_proposition
from symlv.engine.analysis.study import Study
from symlv.engine.results import Analysis, Proposition, Section
from symlv.proof.prose import Text, listed, say
from symlv.signs import clock


def bifurcations(study: Study) -> Iterator[Analysis]:
    narrator = study.narrator_after_stability()
    blocks: list[Text | Proposition] = []
    undone: list[Text] = []

    def so_far() -> Analysis:
        return Analysis((), (Section("Bifurcations", tuple(blocks)),) if blocks else (), tuple(undone))

    isolated = [branch for branch in study.branches if branch.kind != "continuum"]
    for branch in reversed(isolated) if study.flow.dimension > 1 else ():
        finished = False
        with clock.attempt(clock.remaining() * 0.45):
            try:
                twins = listed([study.name(twin) for twin in study.twins(branch)])
                found = (
                    None if study.is_later_twin(branch) else hopf_proposition(study, branch, twins, narrator)
                )
            except ZeroDivisionError:
                continue
            blocks[:0] = [found] if found else []
            finished = True
        if not finished:
            undone.append(say("The Hopf condition at @e was not found in the time.", e=study.name(branch)))
        yield so_far()
    yield so_far()
