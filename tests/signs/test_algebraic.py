import random
from fractions import Fraction

import numpy as np

from symlv.algebra.enclosure import approximate
from symlv.algebra.poly import Poly
from symlv.signs import clock
from symlv.signs.algebraic import as_expression, between, compare, roots_at, sign_at

a, b, y = map(Poly.variable, "aby")


def largest(poly, name, sample=None):
    return roots_at(poly, name, sample or {})[-1]


def floats(roots):
    return [approximate(as_expression(root)) for root in roots]


def test_an_exact_zero_is_told_from_a_tiny_value():
    point = {"a": largest(a**2 - 2, "a"), "b": largest(b**2 - 3, "b"), "y": largest(y**2 - 6, "y")}
    tiny = Fraction(1, 10**80)
    assert [sign_at(a * b - y + shift, point) for shift in (-tiny, 0, tiny)] == [-1, 0, 1]


def test_equal_numbers_are_equal_however_they_were_found():
    root = largest(a**2 - 2, "a")
    assert compare(largest(y**2 - a, "y", {"a": root}), largest(b**4 - 2, "b")) == 0
    assert roots_at(a * y - a**3, "y", {"a": root}) == [2]


def test_roots_are_found_where_the_polynomial_vanishes_at_a_conjugate_point():
    point = {"a": largest(a**2 - 2, "a"), "b": largest(b**2 - 2, "b")}
    assert np.allclose(floats(roots_at((a + b) * y + a * b + 2, "y", point)), [-(2**0.5)])
    assert roots_at((a - b) * y + a * b - 2, "y", point) is None


def test_a_rational_is_found_between_close_roots():
    low, high = largest(a**2 - 2, "a"), largest(a**2 - 2 - Fraction(1, 10**50), "a")
    assert 2 < between(low, high) ** 2 < 2 + Fraction(1, 10**50)


def test_roots_over_two_algebraic_numbers_agree_with_floats():
    draw = random.Random(0)
    for _ in range(25):
        point = {"a": largest(a**3 - draw.randint(0, 4) * a - draw.randint(1, 5), "a")}
        point["b"] = largest(b**2 - a * b - draw.randint(1, 5), "b", point)
        parts = [a * draw.randint(-3, 3) + b * draw.randint(-3, 3) + 1 for _ in range(3)]
        values = dict(zip(point, map(Fraction, floats(point.values())), strict=True))
        expected = np.roots([1, *(float(part.at(values).value) for part in parts)])
        found = roots_at(y**3 + parts[0] * y**2 + parts[1] * y + parts[2], "y", point)
        assert np.allclose(floats(found), sorted(root.real for root in expected if abs(root.imag) < 1e-9))


def test_a_root_of_high_degree_takes_little_time():
    point = {"a": largest(16 * a**8 + 536 * a**6 - 9852 * a**3 + 69230 * a**2 - 139500 * a + 77841, "a")}
    poly = (16 * a**6 + 304 * a**4 + 6084) * y**6 - (64 * a**6 + 10380 * a) * y**5 - 4960 * a * y - a**7
    with clock.deadline(20):
        assert [sign_at(poly, {**point, "y": root}) for root in roots_at(poly, "y", point)] == [0, 0]
