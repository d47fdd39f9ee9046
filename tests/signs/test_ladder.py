"""Every rung is held against plain evaluation at rational points."""

from fractions import Fraction
from itertools import pairwise, product

import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from support import formula

from symlv.algebra.expr import as_expr, symbol, total
from symlv.algebra.functions import sqrt
from symlv.proof.formula import (
    FALSE,
    RELATIONS,
    TRUE,
    Count,
    all_of,
    any_of,
    at_least,
    positive,
    sign_in,
    zero,
)
from symlv.signs.cylindrical import eliminate_by_cells
from symlv.signs.descartes import bounds_on_count
from symlv.signs.eliminate import eliminate
from symlv.signs.facts import Facts
from symlv.signs.radicals import surd_sign
from symlv.signs.reasons import reason_for
from symlv.signs.sample import find_point
from symlv.signs.simplify import simplify, tidy
from symlv.signs.virtual import eliminate_existential

a, b, x = symbol("a"), symbol("b"), symbol("x")
GRID = [dict(zip("ab", point, strict=True)) for point in product([-2, -1, 0, Fraction(1, 2), 1, 2], repeat=2)]
SIGNS = st.sampled_from(list(RELATIONS.values()))
seeded = settings(derandomize=True, max_examples=20, deadline=None)


def polys(*monomials):
    weights = st.lists(st.sampled_from([0, 0, 1, -1, 2]), min_size=len(monomials), max_size=len(monomials))
    return weights.map(lambda own: total(w * m for w, m in zip(own, monomials, strict=True)))


PLANE = polys(1, a, b, a * b, a * a)
ATOMS = st.builds(
    sign_in, PLANE | st.builds(lambda p, q: p * q, PLANE, st.sampled_from([a, b, a - 1])), SIGNS
)
FORMULAS = st.recursive(
    ATOMS,
    lambda f: st.builds(
        lambda join, parts: join(parts),
        st.sampled_from([all_of, any_of]),
        st.lists(f, min_size=2, max_size=3),
    ),
    max_leaves=4,
)


def holds(statement, point):
    return statement.subs(point) == TRUE


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.lists(ATOMS | st.sampled_from([positive(a), positive(b), ~positive(-a)]), max_size=4), FORMULAS)
def test_the_cheap_methods_keep_the_meaning(hypotheses, goal):
    facts = Facts().given(*hypotheses)
    reduced, tidied = facts.reduce(goal), tidy(goal, facts)
    for point in GRID:
        assert holds(facts.formula, point) == holds(all_of(hypotheses), point)
        if holds(facts.formula, point):
            assert holds(reduced, point) == holds(tidied, point) == holds(goal, point)


@seeded
@given(ATOMS, FORMULAS)
def test_simplifying_keeps_the_meaning(hypothesis, goal):
    short = simplify(goal, Facts().given(hypothesis))
    assert all(holds(short, point) == holds(goal, point) for point in GRID if holds(hypothesis, point))


def test_the_sign_of_a_surd_is_exact():
    for p, q, radicand, signs in product(range(-2, 3), range(-2, 3), (0, 1, 2, 4), RELATIONS.values()):
        value = p + q * radicand**0.5
        expected = (value > 0) - (value < 0) in signs
        assert (surd_sign(as_expr(p), as_expr(q), as_expr(radicand), signs) == TRUE) == expected


def solutions(conditions, point):
    """The number of real x that meet the conditions, by sympy; 99 for infinitely many."""
    z = sympy.Symbol("z")
    own = [
        (sympy.Poly([c.value for c in p.subs(point).num.coefficients("x")][::-1], z), s)
        for p, s in conditions
    ]
    roots = sorted({root for p, _ in own if not p.is_zero for root in p.real_roots()})
    ends = [-100, *(sympy.Rational(str(root.evalf(30))) for root in roots), 100]

    def meets(value):
        return all(
            (0 if p.is_zero or value in p.real_roots() else sympy.sign(p.eval(value).evalf(30))) in s
            for p, s in own
        )

    if any(meets((low + high) / 2) for low, high in pairwise(ends)):
        return 99
    return sum(map(meets, roots))


@settings(derandomize=True, max_examples=20, deadline=None)
@given(st.lists(st.tuples(polys(1, a, x, b * x, x * x, a * x * x), SIGNS), min_size=1, max_size=2))
def test_virtual_substitution_is_exact(conditions):
    found = eliminate_existential("x", all_of(sign_in(*c) for c in conditions), Facts())
    assert all(holds(found, point) == (solutions(conditions, point) > 0) for point in GRID[::3])


@settings(derandomize=True, max_examples=10, deadline=None)
@given(polys(1, a, x, b * x, x * x, a * x * x), st.sampled_from([x, 1 - x, x - a]), st.integers(1, 3))
def test_both_ways_of_counting_the_roots_of_a_cubic_are_exact(lower, side, least):
    conditions = [(x**3 + lower, RELATIONS["="]), (side, RELATIONS[">"])]
    node = at_least(least, ["x"], all_of(sign_in(*c) for c in conditions))
    assert isinstance(node, Count)
    found = [*bounds_on_count(node, Facts()), eliminate_by_cells(node, Facts())]
    for point in GRID[::3]:
        expected = solutions(conditions, point) >= least
        assert all(holds(own, point) == expected for own in found if own is not None)


def test_cells_give_the_discriminant_of_a_quintic_trinomial():
    node = at_least(3, ["x"], zero(x**5 + a * x + b))
    assert Facts().proves(eliminate(node, Facts()).iff(positive(-256 * a**5 - 3125 * b**4)))


def test_an_implied_condition_is_dropped():
    ranges = Facts().given(formula("K > 0 and b > 0 and d > 0 and h > 0"))
    long = formula("b > d and K*(b - d) > d*h and K*(b - d) > (b + d)*h")
    assert simplify(long, ranges) == formula("K*(b - d) > (b + d)*h")


def test_a_sign_gets_an_identity_as_its_reason():
    facts = Facts().given(formula("K > 0 and b > 0 and d > 0 and h > 0 and K*(b - d) > d*h"))
    assert reason_for(formula("b > d"), facts).kind == "identity"


def test_a_sample_point_is_small_and_exact():
    assert find_point(formula("a > 0 and b > 0 and b > a"), Facts()) == {"a": 1, "b": 2}
    assert find_point(formula("a > 0 and a^2 = 2"), Facts()) == {"a": sqrt(2)}


def test_a_solution_of_a_relaxation_is_no_point():
    assert find_point(formula("exp(a) < 1 + a + a^2/2 and a > 0"), Facts(), 0.5) is None
    assert Facts().reduce(formula("exp(a) < 0")) == FALSE
