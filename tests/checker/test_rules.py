"""No rule may lose a solution: each is held against exact evaluation at a point."""

import random
from fractions import Fraction

import pytest

from symlv.algebra import functions
from symlv.algebra.expr import Expr, as_expr, symbol
from symlv.algebra.poly import ONE, Poly
from symlv.certify.search import Quick, thorough
from symlv.certify.steps import Line
from symlv.checker import rules
from symlv.checker.faults import Rejected
from symlv.checker.premises import Premises
from symlv.checker.substitution import consequence, enough_for
from symlv.proof.formula import (
    FALSE,
    RELATIONS,
    TRUE,
    all_of,
    any_of,
    at_least,
    exists,
    for_all,
    nonnegative,
    nonzero,
    positive,
    sign_in,
    zero,
)
from symlv.signs import clock

x, y, z = map(Poly.variable, "xyz")


def random_poly(generator):
    def factor():
        terms = [ONE, x, y, z, x * y, x * x, y * z]
        return sum(
            (
                term * generator.choice([-2, -1, 1, 1, 3])
                for term in generator.sample(terms, generator.randint(1, 3))
            ),
            ONE * 0,
        )

    return factor() * (factor() ** generator.randint(1, 2) if generator.random() < 0.4 else 1)


def true_premises(generator):
    """A point, and formulas that hold there; many of them hold with equality."""
    point = {name: generator.choice([-2, -1, 0, 0, Fraction(1, 2), 1, 3]) for name in "xyz"}

    def atom(poly):
        if generator.random() < 0.3:
            poly -= poly.at(point).value
        return sign_in(poly, generator.choice(list(RELATIONS.values())))

    drawn = [atom(own) for own in (x, y, z)]
    drawn += [any_of(atom(random_poly(generator)) for _ in range(generator.randint(1, 2))) for _ in range(4)]
    return point, [own if own.subs(point) == TRUE else ~own for own in drawn]


def holds(premises, point):
    return all_of(premises.formulas).subs(point) == TRUE


def test_shortening_keeps_exactly_the_solutions():
    generator = random.Random(1)
    for _ in range(200):
        point, formulas = true_premises(generator)
        premises = Premises().given(*formulas)
        assert holds(premises, point), formulas
        other, _ = true_premises(generator)
        assert holds(premises, other) == (all_of(formulas).subs(other) == TRUE), formulas


def test_sums_new_names_and_elimination_keep_a_solution():
    generator, eliminated = random.Random(2), 0
    for _ in range(200):
        point, formulas = true_premises(generator)
        premises = Premises().given(*formulas)
        known = [*premises.known, random_poly(generator), -ONE]
        terms = [generator.choices(known, k=generator.randint(1, 3)) for _ in range(generator.randint(1, 3))]
        assert holds(rules.add(premises, terms), point), (formulas, terms)
        top, bottom = generator.choice(known), generator.choice(known)
        if 0 not in premises.signs(bottom):
            point |= {"s": top.at(point).value / bottom.at(point).value}
            premises = rules.let(premises, "s", top, bottom)
            assert holds(premises, point), formulas
        for equation, signs in premises.known.items():
            for name in sorted(equation.variables) if signs == {0} else ():
                if 0 not in premises.signs(equation.coefficients(name)[-1]):
                    assert holds(rules.eliminate(premises, name, equation), point), (formulas, equation)
                    eliminated += 1
    assert eliminated > 100


def test_no_search_finds_a_contradiction_in_premises_that_have_a_solution():
    generator = random.Random(3)
    for _ in range(40):
        start = Line(Premises().given(*true_premises(generator)[1]))
        with clock.attempt(0.3):
            assert Quick(30)(start) is None
            assert thorough(start) is None


SOME = exists(["x"], positive(x - y))
NONE = for_all(["x"], positive(x * x + y))
g = [functions.applied(name, (as_expr(u),)).kernels[-1] for name, u in (("g", x), ("g", y), ("h", y))]


@pytest.mark.parametrize(
    "step",
    [
        lambda p: rules.let(p, "y", x, ONE),
        lambda p: rules.let(p, "s", Poly.variable("s") + 1, ONE),
        lambda p: rules.let(p, "s", ONE, z),
        lambda p: rules.eliminate(p, "y", y - 1),
        lambda p: rules.eliminate(p, "y", z * y - z * z - y * y * x),
        lambda p: rules.name_solutions(p, SOME, [["y"]]),
        lambda p: rules.name_solutions(p, SOME, [["u"], ["v"]]),
        lambda p: rules.name_solutions(p, exists(["x"], zero(x * y - 1)), [["u"]]),
        lambda p: rules.name_solutions(p, NONE, [["u"]]),
        lambda p: rules.apply(p, SOME, [[as_expr(0)]]),
        lambda p: rules.apply(p, ~at_least(2, ["x"], zero(x - y)), [[as_expr(y)]]),
        lambda p: rules.mean_value(p, "y", g[0], g[1]),
        lambda p: rules.mean_value(p, "t", g[0], g[2]),
        lambda p: rules.root(p, "y", y - 1, None, None),
        lambda p: rules.root(p, "u", Poly.variable("u") - 1, symbol("u"), None),
        lambda p: rules.root(p, "u", functions.log(symbol("u")).num, None, None),
    ],
)
def test_a_rule_refuses_a_step_that_lacks_its_side_condition(step):
    at_most_one = ~at_least(2, ["x"], zero(x - y))
    with pytest.raises(Rejected):
        step(Premises().given(positive(y), SOME, NONE, at_most_one, zero(z * y - z * z - y * y * x)))


def test_a_root_is_given_only_where_the_sign_changes():
    u = Poly.variable("u")
    found = rules.root(Premises(), "u", u * u - y, as_expr(0), None)
    assert holds(found, {"y": 4, "u": 2})
    assert not holds(found, {"y": 4, "u": -2})
    assert holds(found, {"y": -1, "u": 7})


def test_an_instance_says_nothing_where_a_root_is_undefined():
    harmless = nonnegative(functions.sqrt(x) * functions.sqrt(y))
    at = {"x": as_expr(-1), "y": as_expr(-1)}
    assert harmless.subs(at) == FALSE
    assert consequence(harmless, at) == TRUE
    assert enough_for(~harmless, at) == FALSE
    law = for_all(["x"], nonnegative(x * x))
    assert not rules.apply(Premises().given(law), law, [[functions.sqrt(-1 - as_expr(y * y))]]).contradictory


def test_an_instance_says_nothing_where_its_point_is_undefined():
    law = for_all(["x"], nonzero(x * y - 1))
    found = rules.apply(Premises().given(law), law, [[1 / Expr(y)]])
    assert found.formulas[0] == zero(y)
