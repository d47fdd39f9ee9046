from decimal import Decimal
from fractions import Fraction
from functools import partial

from symlv.algebra import terms as t
from symlv.algebra.digits import Digits, fraction_digits, is_long, leading_digits
from symlv.algebra.enclosure import enclose
from symlv.algebra.expr import as_expr
from symlv.algebra.functions import exp, log, sqrt


def test_digits_are_cut_and_never_rounded_up():
    assert leading_digits(partial(enclose, -exp(1)), 3) == t.Negative(Digits(Decimal("2.71")))
    assert leading_digits(partial(enclose, 1 - exp(-300)), 3) == Digits(Decimal("0.999"))
    assert fraction_digits(Fraction(2, 3), 2) == Digits(Decimal("0.66"))


def test_a_number_that_enclosures_cannot_tell_from_a_decimal_is_marked():
    assert leading_digits(partial(enclose, log(4) / log(2)), 3) == Digits(Decimal(2), rounded=True)


def test_familiar_numbers_keep_their_closed_form():
    assert not any(map(is_long, [(1 + sqrt(5)) / 2, log(2) / 10, as_expr(Fraction(1234567, 10**9))]))
    assert is_long(as_expr(Fraction(123457, 98761)))
