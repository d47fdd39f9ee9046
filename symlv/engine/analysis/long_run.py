"""The closing theorem: the parameters split by what happens in the long run."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from symlv.algebra import terms as t
from symlv.algebra.text import to_text
from symlv.criteria.base import Effort
from symlv.engine.analysis.study import Study
from symlv.engine.results import Analysis, Condition, Proposition, Section
from symlv.engine.shorten import shortened
from symlv.engine.when import Bounds, bounds, condition_of
from symlv.errors import Undecided
from symlv.proof.formula import FALSE, TRUE, Formula
from symlv.proof.prose import Text, joined, listed, say
from symlv.signs import clock
from symlv.signs.simplify import length, simplify

_LONGEST_CONDITION = 80
_MOST_POINTS = 10


@dataclass(frozen=True)
class Behaviour:
    """`words` is a clause.

    A `final` behaviour says where orbits go, so no other need be sought where it holds.
    """

    title: Text
    formula: t.Term
    words: Text
    final: bool = False


def _behaviours(study: Study) -> Iterator[Behaviour]:
    flow = study.flow
    yield Behaviour(say("Boundedness"), t.Predicate("bounded"), say("every forward orbit is bounded"))
    named = [(b, term) for b in study.branches[-_MOST_POINTS:] if (term := study.term(b)) is not None]
    for branch, term in named:
        name = study.name(branch)
        gone = [
            x for x, value in zip(flow.coordinates, flow.full_point(branch.point), strict=True) if not value
        ]
        fate = listed([t.Name(x) for x in gone])
        extinct = (
            say(", so that @v tend@s to 0", v=fate, s="s" * (len(gone) == 1))
            if gone and flow.walls
            else Text("")
        )
        words = say("@e is globally stable@extinct", e=name, extinct=extinct)
        yield Behaviour(
            say("Convergence to @e", e=name), t.Predicate("globally_stable", (term,)), words, True
        )
    if flow.dimension == 2:
        for branch, term in named:
            words = say("@e is a center: all orbits near it are closed", e=study.name(branch))
            yield Behaviour(say("Closed orbits"), t.Predicate("center", (term,)), words, True)
        yield Behaviour(
            say("The limit cycle"),
            t.Predicate("unique_cycle"),
            say("there is exactly one periodic orbit, a limit cycle"),
            True,
        )
    if flow.dimension > 1:
        yield Behaviour(say("Limit cycles"), t.Predicate("limit_cycle"), say("there is a limit cycle"), True)
        yield Behaviour(
            say("No periodic orbits"), t.Predicate("no_cycles"), say("there is no periodic orbit")
        )
    if flow.walls and flow.dimension > 1:
        yield Behaviour(say("Permanence"), t.Predicate("permanent"), say("the system is permanent"))


def long_run(study: Study) -> Iterator[Analysis]:
    facts, narrator = study.flow.facts, study.narrator_after_stability()
    behaviours = list(_behaviours(study))
    lemmas: list[Proposition] = []
    cases: list[Text] = []
    conditions: dict[str, Condition] = {}
    settled: Formula = FALSE
    for index, behaviour in enumerate(behaviours):
        if behaviour.final and settled == TRUE:
            continue
        question, found = study.question(behaviour.formula), Bounds()
        with clock.attempt(clock.remaining() / min(3, len(behaviours) - index) * 0.8):
            try:
                for found in bounds(question, Effort.SEARCH, ~settled if behaviour.final else TRUE):  # noqa: B007
                    pass
            except Undecided:
                clock.tick()
        if found.holds == FALSE or length(found.holds) > _LONGEST_CONDITION:
            continue
        conditions[to_text(behaviour.formula)] = condition_of(question, found)
        proof = tuple(narrator.proof(*map(shortened, found.proofs), assuming=found.holds)) or (
            say("This was shown above."),
        )
        lemmas.append(Proposition(behaviour.title, _case(found.holds, behaviour.words), proof))
        if behaviour.final:
            cases.append(_case(found.holds, behaviour.words))
            settled = simplify(settled | found.holds, facts, 1.0)
        yield _analysis(lemmas, cases, settled, conditions)
    yield _analysis(lemmas, cases, settled, conditions)


def _case(condition: Formula, words: Text) -> Text:
    if condition == TRUE:
        return say("For all admissible parameters, @words.", words=words)
    return say("If @c, then @words.", c=condition, words=words)


def _analysis(
    lemmas: list[Proposition], cases: list[Text], settled: Formula, conditions: dict[str, Condition]
) -> Analysis:
    blocks, undone = list(lemmas), []
    if len(cases) > 1:
        closing = "These cases cover all admissible parameters." if settled == TRUE else ""
        proof = (say("Each case is one of the propositions above."),)
        blocks.append(
            Proposition(say("Long-run behaviour"), joined([*cases, say(closing)]), proof, "theorem")
        )
    if settled == FALSE:
        undone.append(say("Where the orbits go in the long run was not proved."))
    elif settled != TRUE:
        undone.append(say("Where the orbits go in the long run was not proved for @c.", c=~settled))
    sections = (Section("Long-run behaviour", tuple(blocks)),) if blocks else ()
    return Analysis((), sections, tuple(undone), dict(conditions))
