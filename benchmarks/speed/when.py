"""Each `when` beside the peers."""

import sys
from argparse import Namespace
from dataclasses import replace

from benchmarks.speed import with_qepcad
from benchmarks.speed.agreement import agrees
from benchmarks.speed.questions import QUESTIONS, Question
from benchmarks.speed.tables import duration, figure, met, table
from benchmarks.speed.trial import Trial, in_child
from benchmarks.speed.with_qepcad import LARGE_SPACE, SMALL_SPACE

TOOLS = {
    "symlv": "symlv",
    "sympy": "plain sympy",
    "tuned-sympy": "sympy, tuned by hand",
    "z3": "z3, given the answer",
    "qepcad-raw": "QEPCAD, raw",
    "qepcad-reduced": "QEPCAD, reduced",
    "qepcad-small": "QEPCAD, reduced, small space",
}
# How many times as fast as a peer symlv should be.
TARGETS = {"sympy": 10, "tuned-sympy": 10, "qepcad-reduced": 1, "qepcad-small": 1}
_LONGEST_ANSWER = 110

Results = dict[str, dict[str, Trial]]


def section(options: Namespace) -> tuple[str, bool]:
    asked = [q for q in QUESTIONS if options.model.lower() in q.name.lower()]
    tools = [tool for tool in TOOLS if tool == "symlv" or tool in options.peers]
    results = {q.name: {tool: _measure(tool, q, options) for tool in tools} for q in asked}
    parts = [times(asked, results, options.clock)]
    if set(tools) & set(TARGETS):
        parts += ["How many times as fast symlv is:", ratios(results, options.clock)]
    if options.answers:
        parts.append(answers(results))
    return "\n\n".join(parts), not any(trial.wrong for row in results.values() for trial in row.values())


def _measure(tool: str, question: Question, options: Namespace) -> Trial:
    if tool.startswith("qepcad"):
        problem = with_qepcad.raw(question) if tool == "qepcad-raw" else question.reduction
        space = SMALL_SPACE if tool == "qepcad-small" else LARGE_SPACE
        trial = with_qepcad.measure(problem, space, options.cap, options.runs)
    else:
        trial = in_child(f"with_{tool.replace('-', '_')}", question, options.cap, options.runs)
    if trial.condition is not None:
        trial = replace(trial, wrong=not agrees(question, trial.condition))
    print(f"{question.name}, {TOOLS[tool]}: {cell(trial, options.clock)}", file=sys.stderr)
    return trial


def cell(trial: Trial, clock: str) -> str:
    time = duration(trial.cost.on(clock)) if trial.cost else ""
    verdict = "**DISAGREES**" if trial.wrong else "" if trial.condition is None else "agrees"
    return ", ".join(filter(None, (time, verdict, trial.remark)))


def times(asked: list[Question], results: Results, clock: str) -> str:
    tools = list(results[asked[0].name])
    return table(
        ["model", "question", *(TOOLS[tool] for tool in tools)],
        ([q.name, f"`{q.formula}`", *(cell(results[q.name][tool], clock) for tool in tools)] for q in asked),
    )


def ratios(results: Results, clock: str) -> str:
    peers = [tool for tool in next(iter(results.values())) if tool in TARGETS]
    return table(
        ["model", *(f"{TOOLS[peer]} (target {TARGETS[peer]})" for peer in peers)],
        (
            [name, *(_ratio(row["symlv"], row[peer], TARGETS[peer], clock) for peer in peers)]
            for name, row in results.items()
        ),
    )


def _ratio(own: Trial, peer: Trial, target: float, clock: str) -> str:
    if peer.cost is None:
        return "no time to compare"
    if own.cost is None or own.wrong:
        return met(False)
    ratio = peer.cost.on(clock) / own.cost.on(clock)
    return f"{figure(ratio)}, {met(ratio >= target)}"


def answers(results: Results) -> str:
    rows = []
    for name, row in results.items():
        for tool, trial in row.items():
            if trial.condition is not None:
                text = str(trial.condition)
                shown = text if len(text) <= _LONGEST_ANSWER else f"{text[:_LONGEST_ANSWER]}…"
                rows.append([name, TOOLS[tool], len(text), f"`{shown}`"])
    return table(["model", "tool", "characters", "answer"], rows)
