"""From sympy to a model and back, with no analysis."""

from decimal import Decimal
from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import symlv
from symlv import InputError, System

t, x, y, a, b = sp.symbols("t x y a b")
X, Y, g = sp.Function("X")(t), sp.Function("Y")(t), sp.Function("g")
D = sp.Derivative

expressions = st.recursive(
    st.sampled_from([x, y, a, b, sp.pi, sp.E, sp.Integer(-3), sp.Rational(2, 7)]),
    lambda inner: st.one_of(
        st.builds(sp.Add, inner, inner),
        st.builds(sp.Mul, inner, inner),
        st.builds(lambda u, v: u - v, inner, inner),
        st.builds(lambda u, v: u / (v**2 + 1), inner, inner),
        st.builds(lambda u, n: (u**2 + b) ** n, inner, st.sampled_from([-2, sp.S.Half, -sp.S.Half, -a])),
        st.builds(lambda f, u: f(u * a), st.sampled_from([sp.sin, sp.cos, sp.tanh]), inner),
    ),
    max_leaves=6,
)


@settings(derandomize=True, deadline=None, max_examples=40, database=None)
@given(expressions)
def test_a_rate_and_its_derivatives_come_back_with_the_values_that_sympy_gives(rate):
    model, at = System({x: rate, y: -y}), {x: 0.3, y: 1.7, a: 0.6, b: 1.1}
    ours = [model.equations[x], *model.jacobian()[0, :]]
    for found, expected in zip(ours, [rate, rate.diff(x), rate.diff(y)], strict=True):
        assert float(found.subs(at)) == pytest.approx(float(expected.subs(at)))


@pytest.mark.parametrize(
    "equations",
    [
        {X: a * X - X * Y, Y: -Y},
        sp.Eq(sp.Matrix([X, Y]).diff(t), sp.Matrix([a * X - X * Y, -Y])),
        {X.diff(t): a * X - X * Y, Y.diff(t): -Y},
        [sp.Eq(X.diff(t), a * X - X * Y), sp.Eq(-Y, Y.diff(t))],
        [X.diff(t) - a * X + X * Y, sp.Eq(2 * Y.diff(t) + 2 * Y, 0)],
    ],
)
def test_functions_of_time_are_state_variables(equations):
    model = System(equations)
    assert (model.variables, model.parameters) == ((X, Y), (a,))
    assert model.jacobian() == sp.Matrix([[a - Y, -X], [0, -1]])


def test_derivatives_of_plain_symbols_make_equations():
    assert System([sp.Eq(D(x, t), a - x)]).equations == {x: a - x}


def test_a_second_order_equation_becomes_a_system():
    model = System(sp.Eq(X.diff(t, 2) + a * X.diff(t) + sp.sin(X), 0))
    assert model.equations == {X: X.diff(t), X.diff(t): -a * X.diff(t) - sp.sin(X)}


@pytest.mark.parametrize(
    "value", [0.08, sp.Float(0.08), sp.Float("0.08", 30), Decimal("0.08"), Fraction(2, 25)]
)
def test_a_float_is_the_decimal_that_it_shows(value):
    assert System({x: value}).equations[x] == sp.Rational(2, 25)
    assert System({x: a * x}).subs({a: value}).equations[x] == 2 * x / 25


def test_floats_are_read_inside_expressions():
    assert System({x: -0.1 * x**0.5 + 1e-20 / x**1.0}).equations[x] == -sp.sqrt(x) / 10 + 1 / (10**20 * x)


def test_an_unspecified_function_is_differentiated_as_sympy_does():
    M = sp.Function("M")
    rates = sp.Matrix([x * g(a * y) - g(x).diff(x), M(x, y) * y])
    found = System(dict(zip((x, y), rates, strict=True))).jacobian()
    concrete = {g: sp.Lambda(x, x**4), M: sp.Lambda((x, y), x**2 * y**3)}
    assert found.subs(concrete).doit().expand() == rates.subs(concrete).doit().jacobian([x, y]).expand()


@pytest.mark.parametrize(
    "name",
    [
        "I",
        "E",
        "pi",
        "e",
        "oo",
        "lambda",
        "α",
        r"\beta",
        "k_{12}",
        "a b",
        "x'",
        "not",
        "sink",
        "2",
        "a#b",
        "ab",
    ],
)
def test_any_name_is_one_parameter(name):
    p = sp.Symbol(name)
    model = System({x: p * sp.sin(x) + a * b})
    assert set(model.parameters) == {p, a, b}
    assert model.subs({p: 2}).equations == {x: 2 * sp.sin(x) + a * b}


def test_indexed_entries_are_symbols():
    u, k = sp.IndexedBase("u"), sp.IndexedBase("k", real=True)
    model = System({u[1]: k[1, 2] * u[1]}, assume="k_1_2 < 1")
    assert model.jacobian() == sp.Matrix([[k[1, 2]]])
    assert model.parameters == (k[1, 2],)
    assert "real k_1_2" in repr(model)


def test_text_cannot_undo_the_assumptions_on_a_symbol():
    assert "real a" in repr(System({x: a - x}, assume="real a"))
    with pytest.raises(InputError, match="is positive"):
        System({x: sp.Symbol("p", positive=True) - x}, assume="real p")


def test_t_is_a_parameter_when_time_has_another_name():
    u = sp.Function("u")(sp.Symbol("tau"))
    assert System({u: t - u}, assume="t > 1").parameters == (t,)


@pytest.mark.parametrize(
    ("equations", "cause"),
    [
        ({x: a * sp.Symbol("a", positive=True)}, "two different symbols"),
        ({x: sp.Symbol("x", real=True)}, "two different symbols"),
        ({x: sp.Symbol("α") - sp.Symbol("alpha")}, "two different symbols"),
        ({x: sp.Symbol("pi") * sp.pi}, "two different symbols"),
        ({X: sp.Symbol("X")}, "two different symbols"),
        ({x: g(x) * sp.Symbol("g")}, "two different symbols"),
        ({x: sp.Symbol("n", integer=True, positive=True)}, "integer"),
        ({x: sp.Symbol("z", complex=True)}, "complex"),
        ({x: sp.Symbol("z", imaginary=True)}, "real"),
        ({x: sp.I * x}, "real"),
        ({x: float("nan")}, "finite"),
        ({x: sp.sin(t) - x}, "forcing"),
        ({X: Y - X}, "forcing"),
        ({X: X.subs(t, t - 1)}, "delay"),
        ({X: Y.diff(t), Y: X}, "implicit"),
        ([sp.Eq(X.diff(t) ** 2, X)], "implicit"),
        ([sp.Eq(X.diff(t), X), sp.Eq(X.diff(t), 1)], "two equations"),
        ([sp.Eq(x.diff(t), x)], "derivative"),
        ({x: sp.Max(x, 1)}, "piecewise"),
        ({x: sp.Piecewise((x, x > 1), (0, True))}, "piecewise"),
        ({x: sp.erf(x)}, "not supported"),
        ({x: g(x) + g(x, a)}, "arguments"),
        ({x: x**100000}, "too large"),
        ({x: "a - x"}, "symlv.parse"),
        ("x' = a - x", "symlv.parse"),
        ({x + y: x}, "no state variable"),
        ({}, "no equation"),
    ],
)
def test_what_cannot_be_read_faithfully_is_refused_by_name(equations, cause):
    with pytest.raises(InputError, match=cause):
        System(equations)


def test_values_respect_the_assumptions_on_a_symbol():
    p = sp.Symbol("p", positive=True)
    with pytest.raises(InputError, match="positive"):
        System({x: p - x}).subs({p: -1})


def test_subs_takes_names_and_expressions_and_leaves_the_system_as_it_was():
    model = System({x: a - b * x})
    assert model.subs({"a": "2*b"}).equations == model.subs({a: 2 * b}).equations == {x: 2 * b - b * x}
    assert model.equations == {x: a - b * x}


def test_a_model_from_text_has_plain_symbols(tmp_path):
    (tmp_path / "m.lv").write_text("x' = a - b*x; set b = 0.5")
    assert symlv.load(tmp_path / "m.lv").equations == {x: a - x / 2}
    assert symlv.load("rosenzweig-macarthur").variables == (x, y)


def test_the_repr_of_a_system_reads_back():
    model = System({x: a * x - x * y, y: -y / 3}, assume=[a > 1, "a < 5"], domain=x <= 4, title="Two lines")
    assert repr(symlv.parse(repr(model))) == repr(model)
    assert all(part in repr(model) for part in ("Two lines", "a > 1", "a < 5", "x <= 4"))
