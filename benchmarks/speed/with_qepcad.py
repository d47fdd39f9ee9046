"""QEPCAD B, timed as a whole process, on raw and on hand-reduced input."""

import re
import shutil
from dataclasses import replace
from typing import Any

import sympy as sp

from benchmarks.speed import processes
from benchmarks.speed.encoding import constraints
from benchmarks.speed.questions import Question, Reduction, expression
from benchmarks.speed.trial import Trial, overran, repeated

LARGE_SPACE = 50_000_000
SMALL_SPACE = 2_000_000

_ANSWER = re.compile(r"An equivalent quantifier-free formula:(.*?)=====", re.DOTALL)
_FAILURE = re.compile(r"Reason for the failure: *(.*)|(Error .*)")
_COMPARISON = re.compile(r"(\w[\w ^+-]*?) (/=|<=|>=|<|>|=) 0")
_RELATIONS = {"=": "Eq", "/=": "Ne", "<": "Lt", "<=": "Le", ">": "Gt", ">=": "Ge"}


def raw(question: Question) -> Reduction:
    """The model's own parameters and variables. The first coordinate tells equilibria apart."""
    first, *others = question.state
    bound = f"({'E' if question.count == 1 else f'X{question.count}'} {first})"
    parts = (f"{c.lhs} {c.rel_op} {c.rhs}" for c in constraints(question))
    formula = r" /\ ".join(parts)
    for ours, theirs in (("**", "^"), ("*", " "), ("==", "="), ("!=", "/=")):
        formula = formula.replace(ours, theirs)
    groups = {p.name: p.name for p in question.parameters}
    return Reduction(groups, bound + "".join(f"(E {x})" for x in others), formula)


def script(problem: Reduction) -> str:
    names = [*problem.groups, *re.findall(r"(\w+)\)", problem.bound)]
    signs = r" /\ ".join(f"{name} > 0" for name in problem.groups)
    return (
        f"[]\n({','.join(names)})\n{len(problem.groups)}\n{problem.bound}[{problem.formula}].\n"
        f"assume [{signs}]\nfinish\n"
    )


def condition(answer: str, groups: dict[str, str]) -> Any:
    """QEPCAD's formula in the model's parameters."""

    def comparison(match: re.Match[str]) -> str:
        return f"{_RELATIONS[match[2]]}({re.sub(r'(?<=[0-9A-Za-z]) (?=[0-9A-Za-z])', '*', match[1])}, 0)"

    text = _COMPARISON.sub(comparison, " ".join(answer.split()))
    for theirs, ours in (("/\\", "&"), ("\\/", "|"), ("[", "("), ("]", ")")):
        text = text.replace(theirs, ours)
    found = sp.sympify(expression(text.replace("TRUE", "True").replace("FALSE", "False")))
    return found.xreplace({expression(name): expression(value) for name, value in groups.items()})


def measure(problem: Reduction, space: int, cap: float, runs: int) -> Trial:
    program = shutil.which("qepcad")
    if program is None:
        return Trial(None, "not installed")

    def once() -> Trial:
        ran = processes.run([program, f"+N{space}"], cap, script(problem))
        said = ran.output.decode(errors="replace") + ran.errors
        if answer := _ANSWER.search(said):
            return Trial(ran.cost, condition=answer[1])
        if ran.late:
            return overran(cap)
        failure = _FAILURE.search(said)
        cause = (failure[1] or failure[2]).strip(" .") if failure else f"status {ran.status}"
        return Trial(None, f"failed after {ran.cost.wall:.2g} s: {cause}")

    trial = repeated(once, runs)
    return replace(trial, condition=condition(trial.condition, problem.groups)) if trial.cost else trial
