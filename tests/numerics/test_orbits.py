import math

import pytest
from support import flow_of, formula

from symlv.algebra.terms import Place
from symlv.numerics.orbits import equilibria, field, orbit
from symlv.numerics.samples import interior_samples, parameter_samples


def test_a_field_is_evaluated_and_is_nan_where_undefined():
    rates = field(flow_of("real x, y; x' = a*exp(y)/x; y' = sin(x)"), {"a": 3.0})
    assert rates([2, 1]) == pytest.approx([1.5 * math.e, math.sin(2)])
    assert math.isnan(rates([0, 1])[0])


def test_the_logistic_orbit_follows_its_closed_form():
    found = orbit(flow_of("x' = r*x*(1 - x)"), {"r": 2.0}, [0.5], 1.0)
    assert found.complete
    assert found.points[-1][0] == pytest.approx(1 / (1 + math.exp(-2)))


def test_blow_up_is_reported_as_escape():
    assert orbit(flow_of("x' = x^2"), {}, [1.0], 2.0).escaped


def test_samples_meet_equations_and_thin_inequalities():
    text = "x' = a - b*x - c*x^2"
    flow = flow_of(text)
    samples = parameter_samples(flow, flow.facts.given(formula("b = 1 + a^2 and 100 < c < 100.01", text)), 5)
    assert len(samples) == 5
    assert all(s["b"] == pytest.approx(1 + s["a"] ** 2) and 100 < s["c"] < 100.01 for s in samples)


def test_interior_samples_lie_in_the_domain():
    points = interior_samples(flow_of("x' = -x; y' = -y; domain x + y <= 1"), {}, 10)
    assert len(points) == 10
    assert all(x > 0 and y > 0 and x + y < 1 for x, y in points)


def test_implicit_equilibria_are_found():
    found = equilibria(flow_of("x' = a - x^5 - x"), {"a": 34.0}, Place("interior"))
    assert [point for _, point in found] == [pytest.approx([2.0])]
