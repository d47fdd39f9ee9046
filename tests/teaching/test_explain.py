import json
import shutil
import subprocess

import pytest
from terminal import symlv as run

import symlv


def test_a_worksheet_has_all_questions_before_any_solution(tmp_path):
    sheet = symlv.load("hare-lynx").explain(worksheet=True)
    questions, solutions = repr(sheet).split("Solutions")
    assert questions.count("Exercise") == solutions.count("Solution ") > 10
    assert "(1000, 80)" in solutions and "(1000, 80)" not in questions
    assert "hopf" not in sheet.topics and not sheet.undone
    if shutil.which("pdflatex"):
        sheet.save(tmp_path / "sheet.tex")
        command = ["pdflatex", "-interaction=nonstopmode", "sheet.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
        assert done.returncode == 0 and "Overfull" not in done.stdout


def test_an_orbit_takes_a_sequence_or_a_dict():
    model = symlv.load("hare-lynx")
    assert model.orbit({"y": 40, "x": 1000}) == model.orbit((1000, 40))
    with pytest.raises(symlv.Undecided, match="nothing moves"):
        model.orbit((1000, 80))


def test_the_json_holds_the_steps_and_the_numbers():
    status, out, _ = run("explain", "hare-lynx", "orbits", "--from", "1000,40", "--json")
    (topic,) = json.loads(out)["topics"]
    assert status == 0 and topic["orbit"]["period"] == pytest.approx(169.94325)
    assert all(exercise["question"] and exercise["steps"] for exercise in topic["exercises"])


def test_a_topic_that_runs_out_of_time_says_so():
    found = symlv.load("circulant-5").explain("classification", timeout=0.3)
    assert any("time" in sentence for sentence in found.undone)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["hare-lynx", "jacobain"], "jacobian"),
        (["hare-lynx", "--from", "1000"], "each of x, y"),
        (["hare-lynx", "--from", "x,2"], "x is not one"),
        (["hare-lynx", "hopf", "--from", "1,2"], "for the topic orbits"),
        (["lotka-volterra", "--from", "1,2"], "needs values for a"),
    ],
)
def test_bad_input_is_named(arguments, words):
    status, _, err = run("explain", *arguments)
    assert status == 2 and words in err
