import pytest
import sympy as sp

import symlv
from symlv.algebra.expr import symbol
from symlv.language import model_json
from symlv.teaching import scaling


@pytest.mark.parametrize(
    ("model", "left"),
    [
        ("rosenzweig-macarthur", 3),
        ("lotka-volterra", 1),
        ("goodwin", 2),
        ("x' = r*x*(1 - x/K) - B*x^2/(A^2 + x^2)", 2),
        ("x' = a*x^n/(K^n + x^n) - d*x", 2),
        ("x' = r*x*log(K/x)", 0),
        ("x' = a*x - b*x^3", 0),
        ("x' = y; y' = -g*sin(x) - c*y", 1),
    ],
)
def test_the_scaled_system_has_the_textbook_number_of_parameters_and_obeys_the_chain_rule(model, left):
    old = symlv.load(model)
    found = old.nondimensionalize()
    assert len(found.system.parameters) == left
    names = [*old.parameters, *found.system.variables]
    values = {name: sp.Rational(3 + 2 * i, 4 + i * i) for i, name in enumerate(names)}
    pairs = list(zip(old.variables, found.system.variables, strict=True))
    state = {x: found.scales[x] * u for x, u in pairs}
    for x, u in pairs:
        wanted = old.equations[x].subs(state, simultaneous=True) * found.time / found.scales[x]
        given = found.system.equations[u].subs(dict(found.groups), simultaneous=True)
        assert float(given.subs(values)) == pytest.approx(float(wanted.subs(values)), rel=1e-12)


def test_scaling_by_the_equilibrium_gives_the_form_of_the_notes(taught):
    (found,) = taught("lotka-volterra", "scaling", by="equilibrium").results
    assert model_json(found.model)["equations"] == {"u": "omega*u*(1 - v)", "v": "epsilon*v*(u - 1)"}
    assert found.scales == (symbol("b") / symbol("beta"), symbol("a") / symbol("alpha"))


def test_a_parameter_that_may_be_negative_is_never_a_scale(taught):
    (found,) = taught("real r; x' = r*x - b*x^2", "scaling", by="parameters").results
    assert all("r" not in scale.symbols for scale in (*found.scales, found.time))
    assert list(found.model.ranges.values()) == ["real"]


def test_an_equilibrium_is_a_scale_only_where_it_exists():
    new = symlv.parse("x' = x*(1 - x - y); y' = y*(x - d)").nondimensionalize("equilibrium").system
    assert new.check("d < 1") and new.check("equilibrium((1, 1))")


def test_an_assumption_is_carried_over_or_said_to_be_lost(taught):
    kept = symlv.parse("x' = r*x*(1 - x/K) - q*x; assume q < r").nondimensionalize().system
    assert kept.check("count(interior) = 1")
    assert "does not carry it" in taught("x' = r*x*(1 - x/K) - q*x; assume q < 1", "scaling").text


def test_a_wrong_proposal_is_not_kept(taught, monkeypatch):
    right = scaling.monomial
    monkeypatch.setattr(scaling, "monomial", lambda unit: right(unit) * 2)
    assert "No change of units" in taught("x' = r*x*(1 - x/K)", "scaling", by="parameters").obstacle


def test_with_nothing_to_remove_the_reason_is_raised():
    with pytest.raises(symlv.Undecided, match="removes a parameter"):
        symlv.load("spruce-budworm").nondimensionalize()
