import sys
from dataclasses import replace

import pytest
import sympy as sp

from benchmarks.speed import claims, processes, when, with_qepcad, with_sympy, with_tuned_sympy, with_z3
from benchmarks.speed.agreement import agrees, truths
from benchmarks.speed.processes import Cost
from benchmarks.speed.questions import QUESTIONS, expression
from benchmarks.speed.trial import Trial
from benchmarks.verdicts import Answer

ENRICHMENT, _, BUDWORM, _, LORENZ = QUESTIONS[:5]


@pytest.mark.parametrize("question", [ENRICHMENT, BUDWORM, LORENZ], ids=["source", "count", "real state"])
def test_the_tuned_sympy_script_finds_the_textbook_condition(question):
    assert agrees(question, with_tuned_sympy.condition(question))


@pytest.mark.parametrize("question", [ENRICHMENT, LORENZ], ids=["source", "real state"])
def test_the_plain_sympy_script_finds_it_too(question):
    assert agrees(question, with_sympy.condition(question))


def test_the_samples_fall_on_both_sides_of_every_condition():
    for question in QUESTIONS:
        assert 20 < sum(truths(question, question.condition)) < 280, question.name


def test_a_wrong_condition_is_noticed_by_sampling_and_by_z3():
    existence = replace(ENRICHMENT, expected=("K*(b - d) - d*h",))
    assert not agrees(ENRICHMENT, existence.condition)
    results = [
        [str(solver.check()) for solver in with_z3.counterexamples(question).values()]
        for question in (ENRICHMENT, existence)
    ]
    assert results == [["unsat", "unsat"], ["unsat", "sat"]]


def test_an_answer_of_qepcad_is_read_in_the_parameters_of_the_model():
    found = with_qepcad.condition("k - 1 > 0 /\\ [ 2 k^2 m - 3 /= 0 \\/\n m <= 0 ]", {"k": "K/h", "m": "d"})
    K, h, d = map(expression, "Khd")
    assert found == (K / h - 1 > 0) & (sp.Ne(2 * K**2 * d / h**2 - 3, 0) | (d <= 0))


def test_a_missing_qepcad_is_named(monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert with_qepcad.measure(ENRICHMENT.reduction, 1, 1, 1) == Trial(None, "not installed")


def test_a_child_is_ended_at_its_cap():
    ran = processes.run([sys.executable, "-c", "import time; time.sleep(60)"], 0.1)
    assert ran.late and ran.status < 0


def test_a_ratio_is_judged_against_its_own_target():
    own, peer = Trial(Cost(0.1, 1)), Trial(Cost(0.5, 1))
    row = {"symlv": own, "sympy": peer, "qepcad-reduced": peer, "qepcad-small": Trial(None, "failed")}
    assert when.ratios({"m": row}, "wall").endswith("| m | 5.0, **missed** | 5.0, met | no time to compare |")


def test_the_percentile_is_of_the_decided_claims():
    answers = [Answer("", "", "proved", "proved", seconds) for seconds in range(1, 21)]
    text = claims.summary([*answers, Answer("", "", "proved", "unknown", 99)], {"f": 600e6}, 2)
    assert "| decided | 20 of 21 |" in text
    assert "| 95% of decided claims | 19 s | 9.5 | at most 5: **missed** |" in text
    assert "| 600 MB |  | under 500 MB: **missed** |" in text
