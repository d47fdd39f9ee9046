from symlv.algebra.expr import symbol
from symlv.algebra.functions import sqrt
from symlv.proof.formula import ANY, POSITIVE, ZERO
from symlv.signs.chart import Chart


def test_unrelated_hypotheses_never_share_a_slack():
    u, w, y, z = map(symbol, "uwyz")
    chart = Chart()
    # The square of z brings u back after it was eliminated.
    for value, signs in ((u - 1, POSITIVE), (z - sqrt(u), ZERO), (z**2 - 3, POSITIVE), (y - w, POSITIVE)):
        chart = chart.given(value.num, signs)
    assert chart.signs((u - 3).num) == POSITIVE
    assert chart.signs((u - 3 - (y - w)).num) == ANY
