"""The conditions on a polynomial, held against polynomials that are built from their roots."""

from hypothesis import given, settings
from hypothesis import strategies as st

from symlv.algebra.enclosure import approximate
from symlv.algebra.expr import as_expr, symbol
from symlv.algebra.matrix import matrix
from symlv.equilibria.circulant import fourier_factors
from symlv.equilibria.factors import Factor
from symlv.proof.formula import TRUE
from symlv.signs.eliminate import eliminate
from symlv.signs.facts import Facts

ROOTS = st.lists(st.builds(complex, st.integers(-2, 2), st.integers(0, 2)), min_size=1, max_size=4)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(ROOTS)
def test_each_condition_says_where_the_roots_lie(upper):
    z, poly = symbol("z"), as_expr(1)
    for root in upper:
        poly *= (z - int(root.real)) ** 2 + int(root.imag) ** 2 if root.imag else z - int(root.real)
    factor = Factor(tuple(as_expr(c) for c in reversed(poly.num.coefficients("z"))))
    on_axis = [root for root in upper if root.real == 0]

    def holds(condition):
        return eliminate(condition, Facts()) == TRUE

    assert holds(factor.stable) == all(root.real < 0 for root in upper)
    assert holds(factor.repelling) == all(root.real > 0 for root in upper)
    assert holds(factor.hyperbolic) == (not on_axis)
    assert holds(factor.one_pair) == (len(on_axis) == 1 and on_axis[0].imag != 0)
    assert holds(factor.real) == all(root.imag == 0 for root in upper)


def test_fourier_modes_give_the_eigenvalues_of_a_circulant_up_to_twelve():
    import numpy

    for n in range(3, 13):
        row = [(3 * j * j + j) % 7 - 2 for j in range(n)]
        rows = [[row[(j - i) % n] for j in range(n)] for i in range(n)]
        product = numpy.array([1.0])
        for factor in fourier_factors(matrix(rows)):
            product = numpy.polymul(product, [approximate(c) for c in factor.coefficients])
        assert numpy.allclose(product, numpy.poly(numpy.array(rows)), rtol=1e-7, atol=1e-3)
