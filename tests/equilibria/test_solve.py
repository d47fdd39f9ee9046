import random
from fractions import Fraction
from itertools import product

import pytest
import sympy
from support import flow_of, verdict

from symlv.algebra.enclosure import approximate
from symlv.equilibria.places import branches
from symlv.proof.formula import TRUE
from symlv.signs.facts import Facts


def by_sympy(rates):
    """The equilibria in the closed quadrant, or None if there are infinitely many."""
    x, y = sympy.symbols("x y")
    points = set()
    for first, second in product((x, rates[0](x, y)), (y, rates[1](x, y))):
        for solution in sympy.linsolve([first, second], [x, y]):
            if solution.free_symbols:
                (free,) = solution.free_symbols if len(solution.free_symbols) == 1 else (None,)
                tried = (
                    [solution.subs(free, sympy.Rational(k, 12)) for k in range(60)] if free else [(0, 0)] * 2
                )
                inside = [p for p in tried if min(p) >= 0]
                if len(inside) > 1:
                    return None
                points.update(map(tuple, inside))
            elif min(solution) >= 0:
                points.add(tuple(solution))
    return sorted(tuple(map(float, point)) for point in points)


def test_the_general_planar_lotka_volterra_system_keeps_every_special_case():
    flow = flow_of("real a, b, c, d, e, f\nx' = x*(a + b*x + c*y)\ny' = y*(d + e*x + f*y)")
    generator = random.Random(1)
    for _ in range(60):
        a, b, c, d, e, f = numbers = [generator.choice([-1, 0, 0, 1, 1, 2]) for _ in range(6)]
        values = dict(zip("abcdef", numbers, strict=True))
        expected = by_sympy([lambda x, y: a + b * x + c * y, lambda x, y: d + e * x + f * y])  # noqa: B023
        alive = [own for own in branches(flow) if not Facts().given(own.condition.subs(values)).impossible()]
        assert any(own.kind == "continuum" for own in alive) == (expected is None), values
        if expected is not None:
            assert sorted(tuple(approximate(v.subs(values)) for v in own.point) for own in alive) == expected


def test_two_equilibria_merge_into_one_at_a_fold():
    found = branches(flow_of("real x, m\nx' = m - x^2"))
    counts = [sum(own.condition.subs({"m": m}) == TRUE for own in found) for m in (-1, 0, Fraction(1, 4))]
    assert counts == [0, 1, 2]


@pytest.mark.parametrize(
    ("model", "claim"),
    [
        ("real x, y\nx' = x^2 + y^2\ny' = 0", "count(all) = 1"),
        ("real x, y\nx' = x^2 + y^2 - 1\ny' = 0", "count(all) = oo"),
        ("real x, a\nx' = a*x", "count(all) = oo iff a = 0"),
        ("real x, a\nx' = a*x^2 + x - 1", "count(all) = 1 iff (a = 0 or a = -1/4)"),
        ("x' = sqrt(x) - a*x", "count(all) = 2 and coordinate(interior, x) = 1/a^2"),
        ("real x\nx' = abs(x) - a", "count(all) = 2"),
        ("real x\nx' = a - sin(x)", "count(all) = oo iff a <= 1"),
        ("real x\nx' = a - sin(x)\ndomain 0 <= x <= pi", "count(all) = 2 iff a < 1"),
        (
            "x' = x*(1 - x) - y*(1 - exp(-a*x))\ny' = y*(1 - exp(-a*x) - d)",
            "d >= 1 implies count(interior) = 0",
        ),
        ("real x\nx' = (x^2 - a^2)/(x - 1)", "count(all) = 1 iff a = 1"),
    ],
)
def test_counts_that_are_easy_to_get_wrong(model, claim):
    assert verdict(model, claim) == "proved"
