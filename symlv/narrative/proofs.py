"""A derivation as paragraphs: one for each theorem that it applies, lemmas first."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from symlv.algebra.expr import symbol
from symlv.algebra.matrix import Vector
from symlv.algebra.terms import Place
from symlv.equilibria.spectrum import spectrum
from symlv.model.flow import Flow
from symlv.narrative.points import Names, find_place
from symlv.narrative.signs import BY_SOLVER, SignWriter, with_quantities
from symlv.proof.formula import FALSE, TRUE, Atom, Count, Formula, all_of, conjuncts, disjuncts
from symlv.proof.prose import Text, joined, listed, say
from symlv.proof.steps import Derivation, Hypothesis
from symlv.signs import clock
from symlv.signs.facts import Facts
from symlv.signs.reasons import reason_for
from symlv.signs.sample import find_point
from symlv.signs.simplify import length, simplify, tidy
from symlv.theorems.linearisation import calculation

KIND_WORDS = {
    "sink": "a sink",
    "source": "a source",
    "saddle": "a saddle",
    "node": "a node",
    "focus": "a focus",
    "hopf": "a Hopf point",
}
_LONGEST_CONDITION = 150


def applications(derivation: Derivation) -> Iterator[Derivation]:
    """The applications that the condition rests on, each after those that it uses."""
    exact = derivation.application is not None and derivation.application.exact
    if derivation.condition == FALSE and not exact and derivation.application is not None:
        return
    for part in derivation.parts:
        if part.condition != FALSE or derivation.application is None:
            found = applications(part)
            yield from (
                found
                if part.condition != FALSE
                else (d for d in found if d.application and d.application.exact)
            )
    if derivation.application is not None:
        yield derivation


def caveats(*derivations: Derivation) -> tuple[Text, ...]:
    found = (d.application.caveat for whole in derivations for d in applications(whole) if d.application)
    return tuple(dict.fromkeys(text for text in found if text))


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

    def places(self, places: Sequence[Place]) -> list[Text]:
        fresh = [place for place in places if place not in self.told]
        self.told.update(fresh)
        return [find_place(self.flow, place, self.names, self.signs) for place in fresh]

    def proof(self, *derivations: Derivation) -> list[Text]:
        steps = [step for whole in derivations for step in applications(whole)]
        kinds: dict[tuple[Flow, Vector], tuple[Formula, list[str]]] = {}
        for step in steps:
            assert step.application is not None
            if step.application.theorem == "linearisation":
                statement, given = step.application.witness
                earlier, wanted = kinds.get((step.flow, statement.args[0]), (given, []))
                shared = all_of(part for part in conjuncts(earlier) if part in conjuncts(given))
                given = shared & step.flow.is_equilibrium(statement.args[0])
                kinds[step.flow, statement.args[0]] = given, list(dict.fromkeys([*wanted, statement.name]))
        paragraphs = []
        for step in steps:
            assert step.application is not None
            if step.application.theorem != "linearisation":
                paragraphs.append(self._application(step))
            elif (key := (step.flow, step.application.witness[0].args[0])) in kinds:
                paragraphs.append(self.kinds(*key, *kinds.pop(key)))
        return [paragraph for paragraph in paragraphs if paragraph]

    def _named(self, flow: Flow, text: Text) -> Text:
        return self.names.put_in(text) if flow.variables == self.flow.variables else text

    def kinds(self, flow: Flow, point: Vector, given: Formula, wanted: Sequence[str]) -> Text:
        """The linearisation at a point, and the condition for each wanted kind."""
        wanted = [kind for kind in wanted if (flow, point, kind) not in self.told]
        if not wanted:
            return Text("")
        self.told.update((flow, point, kind) for kind in wanted)
        facts, sentences = flow.facts.given(given), []
        if flow is self.flow and point not in self.names.known:
            name = self.names.introduce(point)
            exists = simplify(given, flow.facts, 0.5)
            if point in self.names.known:
                sentences.append(say("Let @name.", name=name))
            if exists != TRUE and length(exists) < _LONGEST_CONDITION:
                sentences.append(say("Suppose that @c, so that @p is an equilibrium.", c=exists, p=point))
        widest = "node" if {"node", "focus"} & set(wanted) else wanted[0]
        steps = list(calculation(flow, point, spectrum(flow, point, given), widest))
        known = (flow, point) in self.linearised and widest != "node"
        self.linearised.add((flow, point))
        sentences.append(Text("") if known else with_quantities(steps, facts, self.signs))
        clauses = [
            self._kind_clause(kind, spectral_condition(flow, point, given, kind), flow) for kind in wanted
        ]
        sentences.append(
            say(
                "By its linearisation above, @p is @clauses." if known else "So @p is @clauses.",
                p=point,
                clauses=joined(clauses, "; it is "),
            )
        )
        return self._named(flow, joined(sentences))

    @staticmethod
    def _kind_clause(kind: str, condition: Formula, flow: Flow) -> Text:
        if condition in (TRUE, FALSE):
            never = "never" if flow.parameters else "not"
            return say(KIND_WORDS[kind] if condition == TRUE else f"{never} {KIND_WORDS[kind]}")
        if length(condition) > _LONGEST_CONDITION:
            return say(f"{KIND_WORDS[kind]} exactly where these quantities have the signs that this requires")
        return say(f"{KIND_WORDS[kind]} if and only if @c", c=condition)

    def _application(self, step: Derivation) -> Text:
        application, flow = step.application, step.flow
        assert application is not None
        if (key := (flow, application.theorem, application.witness, step.given)) in self.told:
            return Text("")
        self.told.add(key)
        facts = Facts().given(step.given)
        sentences = [self._case(step), with_quantities(application.setup, facts, self.signs)]
        for hypothesis, found in zip(application.hypotheses, step.parts, strict=False):
            sentences.append(self._hypothesis(hypothesis, found, facts))
            facts = facts.given(found.condition)
        asked = all_of(found.condition for found in step.parts)
        if asked != TRUE and application.closing and length(asked) < _LONGEST_CONDITION:
            sentences.append(say("Suppose then that @c.", c=tidy(asked, Facts().given(step.given))))
        text = self._named(flow, joined([*sentences, application.closing]))
        if text in self.told:
            return Text("")
        self.told.add(text)
        return text

    def _case(self, step: Derivation) -> Text:
        """What the application takes for granted beyond the assumptions."""
        own = step.flow.facts if step.flow is not self.flow else self.base
        extra = tidy(all_of(part for part in conjuncts(step.given) if not part.has_quantifiers), own)
        pins = [say("$@name = @value$", name=symbol(name), value=value) for name, value in step.pinned]
        parts = pins + ([say("@c", c=extra)] if extra != TRUE and length(extra) < _LONGEST_CONDITION else [])
        return say("Let @case.", case=listed(parts)) if parts else Text("")

    def _hypothesis(self, hypothesis: Hypothesis, found: Derivation, facts: Facts) -> Text:
        if hypothesis.routine and found.condition == TRUE:
            return Text("")
        clause = hypothesis.statement or say("@f", f=hypothesis.formula)
        if found.condition != TRUE:
            return say("@clause if @c.", clause=capitalised(clause), c=found.condition)
        if hypothesis.formula.has_properties:
            return say("@clause, as shown above.", clause=capitalised(clause))
        support = Text("")
        with clock.attempt(1.5):
            support = self._support(hypothesis.formula, facts)
        return say("@clause@support.", clause=capitalised(clause), support=support)

    def _support(self, formula: Formula, facts: Facts) -> Text:
        """The end of a sentence that says why a proved formula holds."""
        proved = [
            part for part in disjuncts(formula) if len(disjuncts(formula)) == 1 or facts.proves(part, 0.5)
        ]
        if not proved:
            return say(f", as {BY_SOLVER}")
        formula = proved[0]
        if isinstance(formula, Count) and formula.affirmed:
            return _example(formula, facts)
        kinds, used = set(), []
        for part in conjuncts(formula):
            inner = facts
            if isinstance(part, Count) and not part.affirmed and part.least == 1:
                *region, last = sorted(
                    conjuncts(part.body), key=lambda p: not (isinstance(p, Atom) and len(p.poly) == 1)
                )
                inner, part = facts.given(*region), ~last
            reason = reason_for(part, inner)
            kinds.add(reason.kind)
            used += [h for h in reason.used if h in conjuncts(facts.formula) and not h.has_quantifiers]
        since = (
            say(", since @used", used=all_of(used))
            if used and length(all_of(used)) < _LONGEST_CONDITION
            else Text("")
        )
        return say("@since (by z3)", since=since) if "solver" in kinds else since


def _example(node: Count, facts: Facts) -> Text:
    values = find_point(node.body, facts, 1.0) if node.least == 1 else None
    if values is None:
        return say(", by elimination of the coordinates")
    own = listed(
        [say("$@name = @value$", name=symbol(n), value=values[n]) for n in node.bound if n in values]
    )
    others = [
        say("$@name = @value$", name=symbol(n), value=v) for n, v in values.items() if n in node.symbols
    ]
    if not others:
        return say(", for example at @own", own=own)
    return say(
        ", as elimination of the coordinates shows (for example at @own when @others)",
        own=own,
        others=listed(others),
    )


def capitalised(text: Text) -> Text:
    if text.template.startswith(("@", "$")):
        return say("Now @text", text=text)
    return Text(text.template[0].upper() + text.template[1:], text.values)
