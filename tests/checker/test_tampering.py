"""A certificate that was changed is rejected, unless it is still a proof."""

import copy
import json
import re
from functools import cache

import pytest
from certified import certificate, certificate_of_when, outcome
from support import flow_of

from symlv.checker.contradictions import Contradictions
from symlv.checker.faults import Unconfirmed
from symlv.checker.findings import Findings
from symlv.checker.notation import Reader
from symlv.checker.proofs import Checker
from symlv.equilibria.places import ALL
from symlv.equilibria.places import branches as branches_of
from symlv.errors import InputError

BRUSSELATOR = "x' = a - (b + 1)*x + x^2*y\ny' = b*x - x^2*y"
PREY = "x' = x*(a - x - y)\ny' = y*(x - d)"
FOLD = "real x, m\nx' = m - x^2"
FALLING = "function g(x)\nx' = x*g(x)\nassume g'(x) < 0\nassume g(1) = 0"


@cache
def _made(model, formula, when):
    return (certificate_of_when if when else certificate)(model, formula)


def made(model, formula, when=False):
    data = copy.deepcopy(_made(model, formula, when))
    assert outcome(data).outcome == "verified"
    return data


def replaced(data, *pairs):
    text = json.dumps(data)
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    return json.loads(text)


def passes(data):
    try:
        return outcome(data).outcome == "verified"
    except InputError:
        return False


def places(data, path=()):
    yield path, data
    if isinstance(data, dict | list):
        for key, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield from places(value, (*path, key))


def changed(data, path, *new):
    """With a new value at the path, or with none."""
    data = parent = copy.deepcopy(data)
    for key in path[:-1]:
        parent = parent[key]
    if new:
        parent[path[-1]] = new[0]
    else:
        del parent[path[-1]]
    return data


@pytest.mark.parametrize(
    ("model", "true", "false"),
    [
        (BRUSSELATOR, "sink(interior) iff b < 1 + a^2", "sink(interior) iff b <= 1 + a^2"),
        (BRUSSELATOR, "sink(interior) iff b < 1 + a^2", "sink(interior) iff b < 2 + a^2"),
        (BRUSSELATOR, "sink(interior) iff b < 1 + a^2", "source(interior) iff b < 1 + a^2"),
        (PREY, "no_cycles", "limit_cycle"),
        (PREY, "a > d implies globally_stable(interior)", "a >= d implies globally_stable(interior)"),
        (PREY, "a = 2 and d = 1 implies sink(interior)", "a = 2 implies sink(interior)"),
        (PREY, "dot(x) <= a*x", "dot(x) <= a*x - x*y - 1"),
        (FOLD, "count(all) = 2 iff m > 0", "count(all) = 2 iff m >= 0"),
        (FALLING, "x > 1 implies g(x) < 0", "x >= 1 implies g(x) < 0"),
    ],
)
def test_a_proof_of_one_claim_does_not_pass_for_another(model, true, false):
    data = made(model, true)
    assert data["statements"][0]["statement"] == "proved"
    assert outcome(changed(data, ("statements", 0, "formula"), false)).outcome == "rejected"


@pytest.mark.parametrize(
    ("model", "claim", "old", "new"),
    [
        (BRUSSELATOR, "sink(interior) iff b < 1 + a^2", "(b + 1)*x", "(b + 2)*x"),
        (PREY, "dot(x) <= a*x", "a - x - y", "a - x + y"),
        (PREY, "count(all) >= 2", "y' = y*(x - d)", "y' = y*(x - d) + 1"),
        (FALLING, "x > 1 implies g(x) < 0", "g'(x) < 0", "g'(x) <= 0"),
        (FALLING, "x > 1 implies g(x) < 0", "g(1) = 0", "g(2) = 0"),
    ],
)
def test_a_proof_about_one_model_does_not_pass_for_another(model, claim, old, new):
    assert outcome(replaced(made(model, claim), (old, new))).outcome == "rejected"


def test_a_bound_that_is_changed_throughout_fails_at_the_hypothesis_that_it_breaks():
    data = made(BRUSSELATOR, "b < 1 + a^2 implies sink(interior)")
    forged = replaced(data, ("b < 1 + a^2", "b <= 1 + a^2"), ("a^2 - b + 1 > 0", "a^2 - b + 1 >= 0"))
    assert re.fullmatch(
        r"statement 1 > or > case 2 > theorem 'linearisation' > hypothesis 3 > arithmetic > "
        r"contradiction '%\d': the steps end with no contradiction",
        outcome(forged).reason,
    )


def test_a_theorem_needs_a_proof_of_each_hypothesis():
    data = made(PREY, "no_cycles")
    lists = [path for path, _ in places(data) if path[-1:] == ("hypotheses",)]
    assert lists
    for path in lists:
        assert "proofs are needed" in outcome(changed(data, (*path, 0))).reason


def test_a_theorem_is_not_taken_for_its_opposite():
    data = made(BRUSSELATOR, "b < 1 implies sink(interior)")
    forged = changed(data, ("statements", 0, "formula"), "b < 1 implies not sink(interior)")
    assert outcome(forged).reason.endswith("the theorem concludes something else")


@pytest.mark.parametrize("rule", ["solver", "procedure"])
def test_an_appeal_is_made_again(rule):
    data = made(PREY, "a > 1 implies a^3 > 1")
    forged = {"premises": ["a > 0", "a - 1 > 0", "a^3 - 2 <= 0"], "steps": [{"rule": rule}]}
    proof = {"rule": "arithmetic", "where": "true", "because": "%1"}
    data["statements"][0] |= {"formula": "a > 1 implies a^3 > 2", "proof": proof}
    assert not passes(data | {"contradictions": {"%1": forged}})
    data["statements"][0]["formula"] = "a > 1 implies a^3 > 1/2"
    forged["premises"][2] = "2 a^3 - 1 <= 0"
    assert passes(data | {"contradictions": {"%1": forged}})


def test_the_list_of_equilibria_must_be_complete_distinct_and_right():
    data = made(FOLD, "count(all) = 2 iff m > 0")
    (path,) = [path for path, _ in places(data) if path[-1:] == ("branches",)]
    branches = data["statements"][0]["findings"][path[3]]["branches"]
    assert len(branches) == 3
    for i, branch in enumerate(branches):
        assert "finding" in outcome(changed(data, (*path, i))).reason
        assert "branch" in outcome(changed(data, path, [*branches, branch])).reason
        assert "branch" in outcome(changed(data, (*path, i, "point"), ["m + 5"])).reason
        assert "branch" in outcome(changed(data, (*path, i, "where"), "true")).reason
    shorter = changed(changed(data, (*path, 0)), (*path[:-1], "searched again"), True)
    assert not passes(shorter)


def test_what_is_searched_for_again_may_be_worded_otherwise_but_must_mean_the_same():
    """The search of a later version need not write its conditions as the certificate does."""
    data = made(FOLD, "count(all) = 2 iff m > 0")
    (record,) = [own for own in data["statements"][0]["findings"] if "branches" in own]
    flow = flow_of(FOLD)

    def supplied(branches):
        table = [record | {"searched again": True, "branches": branches}]
        read = Reader(data["definitions"])
        return Findings(table, Checker(read, Contradictions({}, read)))(
            flow, ("branches", ALL), lambda: branches_of(flow_of(FOLD), ALL)
        )

    rows = record["branches"][::-1]
    index = next(i for i, row in enumerate(rows) if row["where"] == "m > 0")
    assert len(supplied(rows)) == len(supplied(changed(rows, (index, "where"), "m^3 + m > 0"))) == 3
    for wrong in (
        changed(rows, (index, "where"), "m - 1 > 0"),
        changed(rows, (index, "where"), "m >= 0"),
        changed(rows, (index, "point"), ["m"]),
        changed(rows, (index,)),
        [*rows, rows[index]],
    ):
        with pytest.raises(Unconfirmed):
            supplied(wrong)


def test_a_branch_cannot_understate_or_overstate_its_number_of_points():
    data = made("real x, a, b\nx' = x^3 + a*x + b", "count(all) >= 1")
    (path,) = [
        path for path, value in places(data) if isinstance(value, dict) and value.get("kind") == "roots"
    ]
    assert "branch 1" in outcome(changed(data, (*path, "at most"), 1)).reason
    assert (
        "branch 1" in outcome(changed(changed(data, (*path, "at most")), (*path, "kind"), "continuum")).reason
    )


@pytest.mark.parametrize(
    "values",
    [{"a": "2", "d": "1"}, {"a": "-1", "d": "1"}, {"a": "1"}, {"a": "1", "d": "d"}, {"a": "0", "d": "1"}],
)
def test_a_counterexample_must_be_admissible_and_break_the_claim(values):
    data = made(PREY, "a > d")
    assert data["statements"][0]["statement"] == "refuted"
    assert outcome(changed(data, ("statements", 0, "parameters"), values)).outcome == "rejected"


def test_the_state_and_the_functions_of_a_counterexample_are_checked():
    data = made(PREY, "x < y + 1")
    assert not passes(changed(data, ("statements", 0, "state"), {"x": "1", "y": "1"}))
    assert not passes(changed(data, ("statements", 0, "state"), {"x": "1", "y": "-1"}))
    data = made(FALLING, "g(2) > 0")
    for function in ("1 - x + c", "- x^2 + 4 x - 3", "-1", "(1 - x) / (x)"):
        assert not passes(changed(data, ("statements", 0, "functions"), {"g": function}))


def test_a_refuted_claim_does_not_pass_as_proved():
    assert not passes(changed(made(PREY, "a > d"), ("statements", 0, "statement"), "proved"))


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("holds", "a - d >= 0"),
        ("holds", "true"),
        ("holds", "false"),
        ("fails", "true"),
        ("fails", "a - d < 0"),
    ],
)
def test_a_condition_cannot_be_widened_nor_be_called_exact_if_it_is_not(key, value):
    data = made(PREY, "sink(interior)", when=True)
    assert outcome(changed(data, ("statements", 0, key), value)).outcome == "rejected"


def test_a_parameter_is_pinned_only_to_a_value_that_is_forced():
    data = made(PREY, "a > d implies sink(interior)")
    pin = {"rule": "pin", "values": {"a": "2", "d": "1"}, "proof": {"rule": "arithmetic", "where": "true"}}
    data["statements"][0] |= {"formula": "a > d", "proof": pin}
    assert outcome(data).reason.startswith("statement 1 > pin")
    data["statements"][0] |= {"proof": pin["proof"], "fixed by the hypothesis": pin["values"]}
    assert "does not fix" in outcome(data).reason


def test_a_property_cannot_be_assumed():
    data = made(PREY, "no_cycles")
    data["statements"][0]["proof"] = {"rule": "arithmetic", "where": "true"}
    assert "not arithmetic" in outcome(data).reason
    data["statements"][0]["proof"] = {"rule": "assume", "that": {"property": "no_cycles"}, "proof": {}}
    assert not passes(data)


def test_a_bound_variable_cannot_take_the_name_of_a_parameter():
    data = made(PREY, "a > 0")
    inner = {"rule": "arithmetic", "where": "true"}
    proof = {"rule": "quantifier", "names": ["a", "d"], "proof": inner}
    data["statements"][0] |= {"formula": "everywhere(x > a or y > d or x != a)", "proof": proof}
    assert "names" in outcome(data).reason


CASES = [
    (BRUSSELATOR, "sink(interior) iff b < 1 + a^2"),
    (FOLD, "count(all) = 2 iff m > 0"),
    (FALLING, "x > 1 implies g(x) < 0"),
    (PREY, "x^2 + y^2 >= x*y and (a > 2*d implies a^2 > 3*d^2)"),
]


@pytest.mark.parametrize(("model", "claim"), CASES)
def test_no_reason_premise_or_last_step_can_be_dropped_or_turned_round(model, claim):
    data, tried = made(model, claim), 0
    for path, value in places(data):
        forgeries = []
        if path[-1:] == ("steps",) and value:
            forgeries.append(changed(data, (*path, len(value) - 1)))
        if path[-2:-1] == ("premises",):
            forgeries.append(changed(data, path, {"not": value}))
        if path[-1:] == ("because",) and isinstance(value, str):
            forgeries.append(changed(data, path))
        if path[-2:-1] == ("premises",) and isinstance(value, str) and not value.startswith("@"):
            forgeries.append(changed(data, path, re.sub(r" (\S+ 0)$", r" + 7 \1", value)))
        for forged in forgeries:
            tried += 1
            assert not passes(forged), path
    assert tried >= 5


@pytest.mark.parametrize(("model", "claim"), CASES[:3])
def test_a_value_of_the_wrong_type_anywhere_is_never_a_crash(model, claim):
    data, refused = made(model, claim), 0
    for number, (path, _) in enumerate(list(places(data))[1:]):
        refused += not passes(changed(data, path, [None, 7, "7 7", [[]], {"a": {}}, -1.5, True][number % 7]))
    assert refused > 20
