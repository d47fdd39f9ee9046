"""The section on bifurcations."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from symlv.engine.analysis.at_numbers import spectrum_of
from symlv.engine.analysis.hopf import hopf_proposition
from symlv.engine.analysis.organising import organising_points
from symlv.engine.analysis.steady import steady_propositions
from symlv.engine.analysis.study import Study
from symlv.engine.results import Analysis, Proposition, Section
from symlv.equilibria.branch import Branch
from symlv.narrative.proofs import Narrator
from symlv.proof.prose import Text, joined, listed, say
from symlv.signs import clock

Blocks = list[Text | Proposition]


def _hopf(study: Study, branch: Branch, narrator: Narrator) -> Blocks:
    twins = listed([study.name(twin) for twin in study.twins(branch)])
    found = hopf_proposition(study, branch, twins, narrator) if study.flow.dimension > 1 else None
    return [found] if found else []


def _steady(study: Study, branch: Branch, narrator: Narrator) -> Blocks:
    return list(steady_propositions(study, branch, narrator))


def _organising(study: Study, branch: Branch, _: Narrator) -> Blocks:
    sentences = list(organising_points(study, branch))
    return [joined(sentences)] if sentences else []


# In the order in which they are sought, each with its rank in the section.
_SEARCHES = (
    (_hopf, 1, "The Hopf condition"),
    (_steady, 0, "The bifurcations at a zero eigenvalue"),
    (_organising, 2, "The points of codimension two"),
)


def bifurcations(study: Study) -> Iterator[Analysis]:
    narrator = study.narrator_after_stability()
    found: dict[tuple[int, int], Blocks] = {}
    undone: list[Text] = []
    candidates = [b for b in study.branches if b not in study.located and not spectrum_of(study, b)]
    isolated = [b for b in candidates if b.kind != "continuum" and not study.is_later_twin(b)]
    yield Analysis()
    for search, rank, what in _SEARCHES if study.flow.parameters else _SEARCHES[:1]:
        late = []
        for index, branch in reversed(list(enumerate(isolated))):
            late.append(study.name(branch))
            with clock.attempt(clock.remaining() * 0.4):
                with suppress(ZeroDivisionError):
                    found[rank, index] = search(study, branch, narrator)
                late.pop()
            blocks = tuple(block for key in sorted(found) for block in found[key])
            missing = (
                [say(f"{what} at @e could not be found in the time.", e=listed(late[::-1]))] if late else []
            )
            yield Analysis((), (Section("Bifurcations", blocks),) if blocks else (), (*undone, *missing))
        undone += missing if isolated else []
