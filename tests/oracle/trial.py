"""One seed of the hunt: ask symlv about a random system, and hold the answers against all else."""

import ast
import itertools
import random
import traceback
from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction

import sympy

from oracle.asking import at_most
from oracle.equilibria import real_roots
from oracle.judge import Oracle
from oracle.systems import Draw
from oracle.text import NO, OPEN, YES, Fractions, Undefined, Unsupported, answer, comparisons, names, read

_VALUES = [Fraction(v) for v in ("1", "2", "1/2", "3", "3/2", "1/5", "5", "9", "0", "-1", "-2", "-1/2")]
_ORACLE_SECONDS = 1.5
# These hold in every system, for the one point that the questions of a trial share.
_IMPLICATIONS = {
    "globally_stable": (
        "stable",
        "not unstable",
        "not saddle",
        "not source",
        "not center",
        "not subcritical",
    ),
    "stable": ("not unstable", "not saddle", "not source", "not center"),
    "sink": ("not unstable", "not center", "not supercritical", "not subcritical", "not weak_focus"),
    "center": ("not unstable", "not no_cycles", "not unique_cycle", "not weak_focus"),
    "unique_cycle": ("limit_cycle", "not no_cycles"),
    "limit_cycle": ("not no_cycles",),
}


@dataclass
class Outcome:
    """`tally` counts "predicate/what", where what is asked, true, false, boundary, open and so on."""

    seed: int
    model: str
    tally: Counter = field(default_factory=Counter)
    contradictions: list = field(default_factory=list)
    crashes: list = field(default_factory=list)
    doubts: list = field(default_factory=list)


def predicate_of(formula):
    return formula.partition("(")[0]


def said(condition, values):
    """What a result of `when` says at a point; None if it says both."""
    holds, fails = (answer(read(condition[side]), values) == YES for side in ("holds", "fails"))
    return None if holds and fails else YES if holds else NO if fails else OPEN


def shown(values):
    return ", ".join(f"{name} = {value}" for name, value in values.items()) or "no parameters"


class Trial:
    def __init__(self, model, symlv, seed=0):
        self.model, self.symlv, self.random = model, symlv, random.Random(seed)
        self.outcome, self.conditions, self.oracles = Outcome(seed, model.text), {}, {}
        grid = [
            dict(zip(model.parameters, v, strict=True))
            for v in itertools.product(_VALUES, repeat=len(model.parameters))
        ]
        grid = [values for values in grid if model.admits(values)]
        self.grid = self.random.sample(grid, min(len(grid), 24))

    def _ask(self, command, text, formula):
        try:
            with at_most(2 * self.symlv.seconds + 0.5):
                return command(text, formula)
        except Exception:
            self.outcome.crashes.append(f"{text} | {formula}\n{traceback.format_exc(limit=-4)}")
        return None

    def boundary(self, condition):
        """Admissible rational points at which some comparison in a condition is an equality."""
        rationals, unknown = sympy.field("u", sympy.QQ)
        gaps = [gap for side in ("holds", "fails") for gap, _ in comparisons(read(condition[side]))]
        found = []
        for gap in list({ast.dump(gap): gap for gap in gaps}.values())[:8]:
            for name, values in zip(
                sorted(names(gap) & set(self.model.parameters)) * 2, self.grid, strict=False
            ):
                try:
                    top = Fractions(rationals).value(gap, values | {name: unknown}).numer
                except (Undefined, Unsupported):
                    continue
                roots = real_roots(sympy.Poly(top.as_expr(), *rationals.symbols, domain=sympy.QQ))
                found += [values | {name: root} for root in roots if isinstance(root, Fraction)]
        return [values for values in {shown(v): v for v in found}.values() if self.model.admits(values)]

    def compare(self, formula, values, claimed, how, on_boundary=False):
        key, outcome, name, truth = shown(values), self.outcome, predicate_of(formula), OPEN
        with at_most(_ORACLE_SECONDS):
            if key not in self.oracles:
                self.oracles[key] = Oracle(self.model, values)
            truth = self.oracles[key].answer(formula)
        decisive = truth in (YES, NO)
        outcome.tally[f"{name}/{'open' if not decisive else 'true' if truth == YES else 'false'}"] += 1
        outcome.tally[f"{name}/boundary"] += decisive and on_boundary
        if truth * claimed < 0:
            words = f"{formula} at {key}: symlv says {claimed == YES} ({how}), the oracle {truth > 0}"
            (outcome.contradictions if decisive else outcome.doubts).append(words)

    def when(self, formula):
        self.outcome.tally[f"{predicate_of(formula)}/asked"] += 1
        if not (condition := self._ask(self.symlv.when, self.model.text, formula)):
            return
        boundary, how = self.boundary(condition), f"holds {condition['holds']}, fails {condition['fails']}"
        self.conditions[formula] = condition
        self.grid += [values for values in boundary if values not in self.grid]
        sayings = [(values, said(condition, values)) for values in self.grid]
        for values, saying in sayings:
            self._consistent("overlap", saying is not None, f"{formula} at {shown(values)}: {how}")
        # Points that the oracle has studied already cost little.
        sayings.sort(key=lambda pair: shown(pair[0]) not in self.oracles)
        chosen = [pair for pair in sayings if pair[1] and pair[0] in boundary][:2]
        for side in (YES, NO):
            chosen += [pair for pair in sayings if pair[1] == side and pair[0] not in boundary][:1]
        for values, saying in chosen:
            self.compare(formula, values, saying, how, values in boundary)

    def check(self, formula, negated):
        result = self._ask(self.symlv.check, self.model.text, f"not {formula}" if negated else formula)
        claimed = NO if negated else YES
        if result and result["verdict"] == "proved":
            points = self.grid
        elif result and result["counterexample"] is not None:
            try:
                points, claimed = (
                    [{p: Fraction(result["counterexample"][p]) for p in self.model.parameters}],
                    -claimed,
                )
            except (ValueError, KeyError):
                return
            self._consistent("check", self.model.admits(points[0]), f"{shown(points[0])} is not admissible")
        else:
            return
        self.compare(formula, points[0], claimed, result["verdict"])
        for values in points if formula in self.conditions else ():
            if saying := said(self.conditions[formula], values):
                self._consistent(
                    "check", saying == claimed, f"{formula} at {shown(values)}: check and when differ"
                )

    def twin(self, formula, text, changed):
        """The negation is asked, since `when` looks for failures only where it has no proof."""
        other = formula in self.conditions and self._ask(self.symlv.when, text, f"not {changed}")
        for values in self.grid if other else ():
            first, second = said(self.conditions[formula], values), said(other, values)
            if first and second:
                self._consistent(
                    "twin", first != second, f"{formula} at {shown(values)}, but {text} | {changed}"
                )

    def implications(self):
        for (premise, first), (other, second) in itertools.permutations(self.conditions.items(), 2):
            implied, name = _IMPLICATIONS.get(predicate_of(premise), ()), predicate_of(other)
            wanted = YES if name in implied else NO if f"not {name}" in implied else OPEN
            for values in self.grid if wanted else ():
                if said(first, values) == YES and (saying := said(second, values)):
                    self._consistent(
                        "implication", saying == wanted, f"{premise} and {other} at {shown(values)}"
                    )

    def _consistent(self, kind, agrees, words):
        self.outcome.tally[f"{kind}/consistent"] += 1
        if not agrees and not any(found.startswith(kind) for found in self.outcome.contradictions):
            self.outcome.contradictions.append(f"{kind}: {words}")


def run(seed, symlv):
    draw = Draw(seed)
    model = draw.system()
    questions, trial = draw.questions(model), Trial(model, symlv, seed)
    for formula in questions:
        trial.when(formula)
    if seed % 2:
        trial.check(questions[0], negated=draw.random() < 0.5)
    else:
        trial.twin(questions[0], *draw.twin(model, questions[0]))
    trial.implications()
    return trial.outcome
