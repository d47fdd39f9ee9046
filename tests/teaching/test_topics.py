import pytest


def test_each_region_gets_its_direction(taught):
    rows = taught("hare-lynx", "nullclines").rows
    assert ["y < 80 and x > 1000", "+", "+"] in [row[:3] for row in rows]
    assert [row[3].split(maxsplit=1)[1] for row in rows if row[0] == "y > 80 and x < 1000"] == [
        "left and down"
    ]


def test_an_empty_region_is_not_listed(taught):
    found = taught("x' = x*(2 - x - y); y' = y*(1 - x - y)", "nullclines")
    assert len(found.rows) == 3 and "Nowhere is the motion left and up" in found.text


def test_the_phase_line_has_a_sign_for_each_interval(taught):
    rows = taught("x' = x*(1 - x/K)*(x/A - 1); assume A < K", "nullclines").rows
    assert [(row[0], row[1] == "+") for row in rows] == [
        ("x < A", False),
        ("A < x < K", True),
        ("K < x", False),
    ]


def test_a_case_outside_the_state_space_gives_no_equilibrium(taught):
    text = taught("x' = x*(1 - x - y); y' = y*(x - 2)", "equilibria").text
    assert text.count("This gives") == 2 and "(2, " not in text


def test_a_factor_in_the_parameters_is_a_case_of_its_own(taught):
    assert "a = b" in taught("x' = (a - b)*x", "equilibria").text


def test_unspecified_functions_are_differentiated(taught):
    text = taught("kolmogorov-p2", "jacobian").text
    assert "∂₁M(x, y) + M(x, y)" in text and "using that the rates are 0" in text


def test_the_characteristic_polynomial_has_the_sign_of_det_j_minus_lambda(taught):
    assert "= -(lambda + 1)*(lambda + 2)*(lambda + 3)" in plain(
        taught("x' = -x; y' = -2*y; z' = -3*z", "jacobian").text
    ).replace(")(", ")*(")


def plain(text):
    return text.replace("−", "-").replace("λ", "lambda")


def test_a_linear_center_is_not_called_a_center_unless_it_is_one(taught):
    false = taught("x' = -y - x^3; y' = x - y^3", "classification").text
    assert "cannot classify" in false and "is asymptotically stable" in false and "is a center" not in false
    assert "is a center" in taught("lotka-volterra", "classification").text


def test_dulac_rules_out_cycles_only_where_there_are_none(taught):
    assert "So there is no periodic orbit" in taught("logistic-prey", "dulac").text
    for model in ("lotka-volterra", "van-der-pol", "kolmogorov-p2"):
        assert "there is no periodic orbit" not in taught(model, "dulac").text


def test_a_better_weight_is_tried_when_the_usual_one_fails(taught):
    assert (
        "if and only if K ≤ h. Then there is no periodic orbit"
        in taught("rosenzweig-macarthur", "dulac").text
    )


def test_the_hopf_threshold_is_solved_for_a_parameter(taught):
    assert "b_H = a² + 1" in taught("x' = a - (b + 1)*x + x^2*y; y' = b*x - x^2*y", "hopf").text
    assert "there is no threshold" in taught("lotka-volterra", "hopf").text


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ("lotka-volterra", "H = βx − b log x + αy − a log y"),
        ("x' = y; y' = -sin(x)", "cos x"),
        ("function f(x); real x, y; x' = y; y' = -f(x)", "No closed form"),
        ("x' = x*(y - z); y' = y*(z - x); z' = z*(x - y)", "x + y + z"),
    ],
)
def test_a_first_integral_is_found(taught, model, words):
    assert words in taught(model, "integral").text


def test_volterras_principles_come_with_the_bound_on_the_harvest(taught):
    text = taught("lotka-volterra", "principles").text
    assert "is periodic" in text and "counterclockwise" in text
    assert "a > h₁" in text or "h₁ < a" in text
    assert "prey's average rises by h₂/β" in text and "predator's average falls by h₁/α" in text


@pytest.mark.parametrize(
    "model",
    [
        "x' = x*(1 - y); y' = y*(1 - x)",  # a saddle
        "x' = x*(1 - y); y' = y*(x - 1)*(3 - x)",  # a second equilibrium
        "x' = y; y' = -x/(1 + x^2)^2",  # a well of finite depth
        "x' = 1 - y; y' = x - 1; nonnegative x, y",  # circles that meet the boundary
        "logistic-prey",
    ],
)
def test_orbits_are_not_called_periodic_if_some_are_not(taught, model):
    assert "is periodic" not in taught(model, "principles").text


@pytest.mark.parametrize(
    ("model", "topic", "words"),
    [
        ("seir", "dulac", "dimension 4"),
        ("spruce-budworm", "hopf", "two dimensions"),
        ("lotka-volterra", "orbits", "needs values for"),
        ("rosenzweig-macarthur", "integral", "do not separate"),
    ],
)
def test_a_topic_that_does_not_apply_says_why(taught, model, topic, words):
    found = taught(model, topic)
    assert words in found.obstacle and not found.lesson.parts
