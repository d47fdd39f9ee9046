"""A derivation as paragraphs: one for each theorem that it applies, each after the lemmas that it uses."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from symlv.algebra.expr import Expr, symbol
from symlv.algebra.matrix import Vector
from symlv.algebra.terms import Place
from symlv.equilibria.spectrum import spectrum
from symlv.model.flow import Flow
from symlv.narrative.points import Names, find_place
from symlv.narrative.signs import SignWriter, with_quantities
from symlv.narrative.support import support
from symlv.proof.formula import FALSE, TRUE, Formula, Or, Property, all_of, conjuncts, zero
from symlv.proof.prose import Text, joined, listed, say
from symlv.proof.steps import Derivation, Hypothesis
from symlv.signs import clock
from symlv.signs.facts import QUICK, Facts
from symlv.signs.simplify import length, simplify
from symlv.theorems.linearisation import calculation

KIND_WORDS = {
    "sink": "a sink",
    "source": "a source",
    "saddle": "a saddle",
    "node": "a node",
    "focus": "a focus",
    "hopf": "a Hopf point",
}
_LONGEST_CONDITION = 100


def _is_linearisation(step: Derivation) -> bool:
    return step.application is not None and step.application.theorem == "linearisation"


def top_applications(derivation: Derivation) -> Iterator[Derivation]:
    """The outermost applications that the condition rests on."""
    if derivation.application is not None:
        if derivation.condition != FALSE or derivation.application.exact:
            yield derivation
        return
    for part in _needed_parts(derivation):
        yield from (
            step for step in top_applications(part) if part.condition != FALSE or _is_linearisation(step)
        )


def _needed_parts(derivation: Derivation) -> Sequence[Derivation]:
    """Of alternatives, only the one that holds outright, if there is one."""
    if isinstance(derivation.goal, Or | Property):
        alone = [p for p in derivation.parts if p.condition == TRUE and p.given == derivation.given]
        return alone[:1] or derivation.parts
    return derivation.parts


def applications(derivation: Derivation) -> Iterator[Derivation]:
    """All the applications that the condition rests on, each after those that it uses."""
    for step in top_applications(derivation):
        for part in step.parts:
            yield from applications(part)
        yield step


def caveats(*derivations: Derivation) -> tuple[Text, ...]:
    steps = (step for whole in derivations for step in top_applications(whole))
    return tuple(dict.fromkeys(s.application.caveat for s in steps if s.application and s.application.caveat))


def spectral_condition(flow: Flow, point: Vector, given: Formula, kind: str) -> Formula:
    """The shortest exact condition for a kind, where `given` holds."""

    def compute() -> Formula:
        return simplify(getattr(spectrum(flow, point, given), kind), flow.facts.given(given), 1.5)

    return flow.remember(("kind", point, given, kind), compute)


class Narrator:
    """Writes the proofs of one document, and does not repeat a lemma that it has written."""

    def __init__(self, flow: Flow, base: Facts | None = None) -> None:
        self.flow, self.base = flow, base or flow.facts
        self.names = Names(flow)
        self.signs = SignWriter()
        self.told: set[object] = set()
        self.linearised: set[tuple[Flow, Vector]] = set()
        self._established: dict[tuple[Flow, Formula], Formula] = {}

    def places(self, places: Sequence[Place]) -> list[Text]:
        fresh = [place for place in places if place not in self.told]
        self.told.update(fresh)
        return [find_place(self.flow, place, self.names, self.signs) for place in fresh]

    def proof(self, *derivations: Derivation, assuming: Formula = TRUE) -> list[Text]:
        """`assuming` is what the statement that is being proved already supposes."""
        return self._paragraphs(derivations, self.base.given(assuming))

    def _paragraphs(self, derivations: Sequence[Derivation], assumed: Facts) -> list[Text]:
        steps = [step for whole in derivations for step in top_applications(whole)]
        kinds: dict[tuple[Flow, Vector], tuple[Formula, list[str]]] = {}
        for step in filter(_is_linearisation, steps):
            assert step.application is not None
            statement, given = step.application.witness
            key = step.flow, statement.args[0]
            earlier, wanted = kinds.get(key, (given, []))
            shared = all_of(part for part in conjuncts(earlier) if part in conjuncts(given))
            kinds[key] = (
                shared & step.flow.is_equilibrium(key[1]),
                list(dict.fromkeys([*wanted, statement.name])),
            )
        paragraphs = []
        for step in self._without_superseded(steps):
            assert step.application is not None
            if not _is_linearisation(step):
                paragraphs += self._application(step, assumed)
            elif (key := (step.flow, step.application.witness[0].args[0])) in kinds:
                paragraphs.append(self.kinds(*key, *kinds.pop(key), assumed=assumed))
        return [paragraph for paragraph in paragraphs if paragraph]

    @staticmethod
    def _without_superseded(steps: list[Derivation]) -> list[Derivation]:
        """Leave out an application if a later one of the same goal needs no more than it does."""

        def supersedes(later: Derivation, step: Derivation) -> bool:
            own = Facts().given(step.given, step.condition)
            return (
                later.goal == step.goal
                and not later.pinned
                and own.proves(later.given & later.condition, QUICK)
            )

        return [
            step
            for i, step in enumerate(steps)
            if _is_linearisation(step)
            or step.pinned
            or not any(supersedes(later, step) for later in steps[i + 1 :])
        ]

    def _named(self, flow: Flow, text: Text, step: Derivation | None = None) -> Text:
        if flow.variables != self.flow.variables:
            return text
        return self.names.put_in(text, dict(step.pinned) if step else {})

    def kinds(
        self, flow: Flow, point: Vector, given: Formula, wanted: Sequence[str], assumed: Facts | None = None
    ) -> Text:
        """The linearisation at a point, and the condition for each wanted kind."""
        wanted = [kind for kind in wanted if (flow, point, kind) not in self.told]
        if not wanted:
            return Text("")
        self.told.update((flow, point, kind) for kind in wanted)
        facts, sentences = flow.facts.given(given), []
        if flow is self.flow and point not in self.names.known and (flow, point) not in self.linearised:
            name = self.names.introduce(point)
            if point in self.names.known:
                sentences.append(say("Let @name.", name=name))
            exists = simplify(given, assumed or flow.facts, 0.5)
            if exists not in (TRUE, FALSE) and length(exists) < _LONGEST_CONDITION:
                sentences.append(say("The point @p is an equilibrium if @c; suppose so.", c=exists, p=point))
        widest = "node" if {"node", "focus"} & set(wanted) else "saddle" if "saddle" in wanted else wanted[0]
        known = (flow, point) in self.linearised and widest != "node"
        self.linearised.add((flow, point))
        if not known:
            steps = list(calculation(flow, point, spectrum(flow, point, given), widest))
            sentences.append(with_quantities(steps, facts, self.signs))
        clauses = [_kind_clause(kind, spectral_condition(flow, point, given, kind), flow) for kind in wanted]
        words = "By its linearisation above, @p is @clauses." if known else "So @p is @clauses."
        sentences.append(say(words, p=point, clauses=listed_clauses(clauses)))
        return self._named(flow, joined(sentences))

    def _application(self, step: Derivation, assumed: Facts) -> list[Text]:
        application, flow = step.application, step.flow
        assert application is not None
        plain = all_of(part for part in conjuncts(step.given) if not part.has_quantifiers)
        pinned = dict(step.pinned)
        case = plain & all_of(part.condition for part in step.parts)
        inside = assumed.given(
            step.condition, case, *(_equals(name, value) for name, value in pinned.items())
        )
        key = (flow, application.conclusion)
        if inside.impossible(QUICK) or inside.proves(self._established.get(key, FALSE), QUICK):
            return []
        outright = all(part.condition == TRUE for part in step.parts) and self._holds_anyway(step)
        case = TRUE if outright else case
        self._established[key] = self._established.get(key, FALSE) | case
        known = assumed.given(*(_equals(name, value) for name, value in pinned.items()))
        extra = simplify(case, known, 0.5)
        supposed = [
            say("$@n = @v$", n=symbol(n), v=v)
            for n, v in pinned.items()
            if assumed.reduce(_equals(n, v)) != TRUE
        ]
        supposed += [say("@c", c=extra)] if extra != TRUE and length(extra) < _LONGEST_CONDITION else []
        opening = say("Suppose that @case.", case=listed(supposed)) if supposed else Text("")
        inner = known.given(case)
        lemmas = self._paragraphs(step.parts, inner)
        facts = flow.facts.given(step.given if not outright else TRUE, case)
        sentences = [with_quantities(application.setup, facts, self.signs)]
        for hypothesis in application.hypotheses:
            sentences.append(_hypothesis(hypothesis, facts))
        own = self._named(flow, joined([*sentences, application.closing]), step)
        if lemmas and len(own.values) <= 2 and not application.setup:
            lemmas[-1], own = joined([lemmas[-1], own]), Text("")
        first, *others = [*lemmas, own] if own or not lemmas else lemmas
        return [joined([opening, first]), *others]

    @staticmethod
    def _holds_anyway(step: Derivation) -> bool:
        """Whether the application does not need the case in which it was found."""
        assert step.application is not None
        hypotheses = all_of(hypothesis.formula for hypothesis in step.application.hypotheses)
        return not step.pinned and not hypotheses.has_properties and step.flow.facts.proves(hypotheses, QUICK)


def _equals(name: str, value: Expr) -> Formula:
    return zero(symbol(name) - value)


def listed_clauses(clauses: Sequence[Text]) -> Text:
    if len(clauses) < 2:
        return joined(clauses)
    return say("@first, and @last", first=joined(clauses[:-1], ", "), last=clauses[-1])


def _kind_clause(kind: str, condition: Formula, flow: Flow) -> Text:
    if condition in (TRUE, FALSE):
        never = "never" if flow.parameters else "not"
        return say(KIND_WORDS[kind] if condition == TRUE else f"{never} {KIND_WORDS[kind]}")
    if length(condition) > _LONGEST_CONDITION:
        return say(f"{KIND_WORDS[kind]} exactly where these quantities have the signs that this requires")
    return say(f"{KIND_WORDS[kind]} if and only if @c", c=condition)


def _hypothesis(hypothesis: Hypothesis, facts: Facts) -> Text:
    if hypothesis.routine or (not hypothesis.statement and hypothesis.formula.has_properties):
        return Text("")
    if not hypothesis.statement and facts.reduce(hypothesis.formula) == TRUE:
        return Text("")
    clause = hypothesis.statement or say("@f", f=hypothesis.formula)
    if hypothesis.formula.has_properties:
        return say("As shown above, @clause.", clause=clause)
    why = Text("")
    with clock.attempt(1.5):
        why = support(hypothesis.formula, facts)
    return say("@clause@why.", clause=capitalised(clause), why=why)


def capitalised(text: Text) -> Text:
    if text.template.startswith(("@", "$")):
        return say("Now @text", text=text)
    return Text(text.template[0].upper() + text.template[1:], text.values)
