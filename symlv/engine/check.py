"""`check`: a claim is proved, refuted at an exact point, or unknown for a stated reason."""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import replace

from symlv.algebra import terms as t
from symlv.algebra.expr import Expr
from symlv.criteria.base import Effort
from symlv.engine import refute
from symlv.engine.derive import Prover
from symlv.engine.question import Question, reading_of, sentence, time_limit
from symlv.engine.results import Verdict
from symlv.engine.verdicts import corrected, proved, refuted, unknown, with_disproof, with_proof
from symlv.errors import Undecided
from symlv.model.instance import Instance
from symlv.model.meaning import Meaning
from symlv.model.model import Claim, Model
from symlv.proof.formula import FALSE, TRUE
from symlv.proof.steps import Derivation
from symlv.signs import clock


def check(model: Model, claim: Claim, seconds: float) -> Iterator[Verdict]:
    """The verdict comes first, and then again with its proof written out."""
    start = time.monotonic()
    best = Verdict(claim, "unknown")
    try:
        with time_limit(seconds):
            for best in _verdicts(Question(model, claim, Instance(_pinned(model, claim)))):
                yield replace(best, seconds=time.monotonic() - start)
    except Undecided as reason:
        if best.verdict == "unknown":
            best = replace(best, missing=(sentence(reason), *best.missing))
    yield replace(best, seconds=time.monotonic() - start)


def _verdicts(question: Question) -> Iterator[Verdict]:
    side = question.affirmed
    tried: set[object] = set()
    derivation = Derivation(side.formula)
    for effort in Effort:
        prover = Prover(question.flow, effort)
        done = False
        with clock.attempt(clock.remaining() * 0.7):
            derivation = side.derive(prover)
            done = refute.is_true(derivation.condition, side.facts, min(2.0, clock.remaining() / 6))
        if done:
            yield from _proved(question, derivation)
            return
        last = effort == max(Effort) or not prover.wants_more
        if last or effort > Effort.EXACT:
            yield unknown(question, derivation)
        if refutation := _refutation(question, derivation, prover, tried, last):
            yield (verdict := refuted(refutation))
            yield (verdict := with_disproof(verdict, refutation))
            yield corrected(verdict, question)
            return
        if last and not prover.wants_more:
            break
    if derivation.condition != FALSE and refute.is_true(
        derivation.condition, side.facts, clock.remaining() * 0.45
    ):
        yield from _proved(question, derivation)
        return
    yield unknown(question, derivation)
    if refutation := refute.search(question, ~derivation.condition, prover.effort, 200, tried):
        yield (verdict := refuted(refutation))
        yield with_disproof(verdict, refutation)


def _proved(question: Question, derivation: Derivation) -> Iterator[Verdict]:
    yield (verdict := proved(question, derivation))
    yield with_proof(verdict, question, derivation)


def _refutation(
    question: Question, derivation: Derivation, prover: Prover, tried: set[object], last: bool
) -> refute.Refutation | None:
    """Try plain points where the claim is not proved, and then points where its negation is."""
    found, unproved = None, ~derivation.condition
    with clock.attempt(clock.remaining() * (0.3 if last or prover.effort else 0.1)):
        found = refute.search(question, unproved, prover.effort, 2 if prover.wants_more else 4, tried)
    if found is None:
        with clock.attempt(clock.remaining() * (0.5 if last or prover.effort else 0.15)):
            side = question.denied
            facts = side.facts if unproved.has_quantifiers else side.facts.given(unproved)
            region = prover.derive(side.formula, facts).condition
            if region != FALSE:
                found = refute.search(question, region & unproved, prover.effort, 5, tried)
    return found


def _pinned(model: Model, claim: Claim) -> dict[str, Expr]:
    """The values in a hypothesis such as "a = 1 and b = 2 implies …"; elsewhere the claim holds anyway."""
    formula = claim.formula
    if not isinstance(formula, t.Connective) or formula.name != "implies":
        return {}
    if any(isinstance(node, t.Call) and node.name == "diff" for node in t.walk(formula)):
        return {}
    hypotheses = [formula.parts[0]]
    values: dict[str, Expr] = {}
    while hypotheses:
        match hypotheses.pop(0):
            case t.Connective("and", parts):
                hypotheses += parts
            case t.Comparison((t.Name(name), number), ("=",)) if name in model.parameters and _is_number(
                number
            ):
                value = Meaning().value(number)
                if value.defined == TRUE and value.expr.is_rational_number:
                    values.setdefault(name, value.expr)
    try:
        Instance(values).of(reading_of(model).flow)
    except ZeroDivisionError:
        return {}
    return values


def _is_number(term: t.Term) -> bool:
    return all(isinstance(node, t.Number | t.Negative | t.Quotient | t.Named) for node in t.walk(term))
