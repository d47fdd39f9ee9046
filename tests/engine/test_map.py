import random
from collections import Counter
from fractions import Fraction

import numpy
import pytest

from symlv.engine.map import parameter_map
from symlv.errors import InputError
from symlv.language import parse_model
from symlv.proof.formula import TRUE

BAZYKIN = "x' = x - x*y/(1 + alpha*x) - x^2/100; y' = -y + x*y/(1 + alpha*x) - delta*y^2"


def mapped(text, *names):
    return list(parameter_map(parse_model(text), names, 200))[-1]


def kinds_by_numpy(alpha, delta):
    """The kinds of Bazykin's interior equilibria, from the roots of the cubic and float eigenvalues."""
    x = numpy.polynomial.Polynomial([0, 1])
    prey = (1 - x / 100) * (1 + alpha * x)
    kinds = []
    for root in (x - (1 + alpha * x) * (1 + delta * prey)).roots():
        u, v = root.real, prey(root.real)
        if abs(root.imag) < 1e-9 and u > 0 and v > 0:
            w = 1 + alpha * u
            jacobian = [[1 - v / w**2 - u / 50, -u / w], [v / w**2, -1 + u / w - 2 * delta * v]]
            growing = sum(numpy.linalg.eigvals(jacobian).real > 0)
            kinds.append(("sink", "saddle", "source")[growing])
    return Counter(kinds)


def test_the_map_of_bazykins_model_agrees_with_numerics_at_500_points():
    found, generator, seen = mapped(BAZYKIN, "alpha", "delta"), random.Random(5), set()
    for _ in range(500):
        alpha = Fraction(generator.randrange(1, 120_000), 100_003)
        delta = Fraction(10 ** generator.uniform(-3, 0.5)).limit_denominator(10**6)
        (region,) = (r for r in found.regions if r.condition.subs({"alpha": alpha, "delta": delta}) == TRUE)
        own = Counter(kind for place, kind in region.equilibria if place == "interior")
        assert own == kinds_by_numpy(float(alpha), float(delta)), (alpha, delta)
        seen.add(region)
    assert len(seen) >= 5
    assert {"fold", "Hopf"} <= {boundary.kind for boundary in found.boundaries}


def test_one_parameter_gets_its_thresholds_and_what_holds_at_them():
    found = mapped("x' = x*(10*(1 - x/K) - 20*y/(x + 4)); y' = y*(4*x/(x + 4) - 2)", "K")
    interior = {
        value: [
            [k for place, k in r.equilibria if place == "interior"]
            for r in found.regions
            if r.condition.subs({"K": value}) == TRUE
        ]
        for value in (3, 4, 5, 12, 13)
    }
    assert interior == {3: [[]], 4: [[]], 5: [["sink"]], 12: [["non-hyperbolic"]], 13: [["source"]]}


def test_parameters_that_are_left_over_are_named():
    with pytest.raises(InputError, match="delta=1"):
        mapped(BAZYKIN, "alpha")
