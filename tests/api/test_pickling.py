import dataclasses
import pickle
import subprocess
import sys

import pytest
import sympy as sp
from terminal import ENVIRONMENT

import symlv

t, y = sp.symbols("t y")
a, b, K = sp.symbols("a b K", positive=True)
x, u, g = sp.Symbol("x"), sp.Function("u")(t), sp.Function("g", positive=True)

ELSEWHERE = """
import pickle, sys, symlv
with open("all.pickle", "rb") as file:
    found = pickle.load(file)
verified = []
for name in ("kernel", "condition", "verdicts"):
    found[name].save("c.json")
    verified.append(symlv.verify("c.json").outcome)
asked = found["function system"].check("g(u) > 0").verdict
sys.stdout.buffer.write(pickle.dumps((found, {k: repr(v) for k, v in found.items()}, verified, asked)))
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("pickles")


@pytest.fixture(scope="module")
def results(folder):
    harvest = symlv.System({x: x * (K - x) - 2 * (a + b) * x})
    function = symlv.System([sp.Eq(u.diff(t), u * (g(u) - a))])
    prey = symlv.System({x: x * (1 - y), y: y * (x - 1)})
    line = symlv.System({x: x * (a - x - 1)})
    indexed = sp.IndexedBase("c", positive=True)[1]
    found = {
        "system": harvest,
        "function system": function,
        "indexed": symlv.System({x: x * (indexed - sp.Dummy("d", positive=True) - x)}).when("sink(0)"),
        "condition": harvest.when("sink(0)"),
        "kernel": symlv.System({x: x * (sp.exp(a) - x)}).check("sink(exp(a))"),
        "function": function.check(g(u) > 1),
        "derivative": function.when("g'(1) > 0"),
        "verdicts": symlv.parse("x' = x*(K - x); claim sink(K); claim K > 1").check(),
        "batch": symlv.check_all([harvest], a < K),
        "equilibria": harvest.equilibria(),
        "equilibrium": harvest.equilibria()[-1],
        "root": symlv.System({x: 1 + x - x**5}).equilibria(),
        "analysis": line.analyze(),
        "dulac": prey.dulac(),
        "map": line.map(a),
        "region": line.map(a).regions[0],
        "explanation": line.explain("equilibria"),
        "scaling": harvest.nondimensionalize(),
        "orbit": prey.orbit((2, 1)),
        "equivalence": prey.to_replicator(),
        "errors": (symlv.InputError("bad"), symlv.Undecided("open"), symlv.SymlvError("other")),
    }
    found["kernel"].save(folder / "c.json")
    return found | {"verification": symlv.verify(folder / "c.json")}


def content(thing):
    """All that is public in a result, with sympy's assumptions and unevaluated shapes."""
    if isinstance(thing, symlv.System):
        return repr(thing), content(tuple(thing.equations.items()))
    if dataclasses.is_dataclass(thing):
        return [content(getattr(thing, f.name)) for f in dataclasses.fields(thing) if f.name[0] != "_"]
    if isinstance(thing, BaseException):
        return type(thing), thing.args
    return [content(own) for own in thing] if isinstance(thing, tuple) else thing


def test_every_public_class_is_tried(results):
    kinds = {type(thing) for thing in (*results.values(), *results["errors"])}
    assert {own for name in symlv.__all__ if isinstance(own := getattr(symlv, name), type)} <= kinds


@pytest.mark.parametrize("protocol", [2, pickle.HIGHEST_PROTOCOL])
def test_results_come_back_equal_even_after_they_were_read(results, protocol):
    for name, result in results.items():
        before = content(result)
        assert content(pickle.loads(pickle.dumps(result, protocol))) == before, name


def test_results_serve_in_a_new_process(results, folder):
    (folder / "all.pickle").write_bytes(pickle.dumps(results))
    done = subprocess.run(
        [sys.executable, "-c", ELSEWHERE], cwd=folder, env=ENVIRONMENT, stdout=subprocess.PIPE, timeout=60
    )
    back, shown, verified, asked = pickle.loads(done.stdout)
    assert (verified, asked) == (["verified"] * 3, "proved")
    for name, result in results.items():
        assert (content(back[name]), shown[name]) == (content(result), repr(result)), name
    assert back["condition"].holds.subs({K: 3, a: 1, b: 1}) is sp.true
