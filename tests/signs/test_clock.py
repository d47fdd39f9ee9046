import time

import pytest

from symlv.algebra.poly import Poly
from symlv.signs import clock


def steps_within(seconds, pause):
    steps = 0
    with clock.deadline(20), clock.attempt(seconds):
        while True:
            clock.tick()
            steps += 1
            time.sleep(pause)
    return steps


def test_a_search_stops_at_the_same_step_on_a_slower_machine():
    assert steps_within(0.000512, 0) == steps_within(0.000512, 0.001) > 50


def test_the_wall_clock_ends_work_that_is_not_counted():
    with pytest.raises(clock.OutOfTime), clock.deadline(0.05):
        time.sleep(0.06)
        clock.tick()


def test_on_a_busy_machine_an_attempt_leaves_time_for_what_follows():
    with clock.deadline(0.6):
        with clock.attempt(0.06):
            while True:
                clock.tick()
                time.sleep(0.01)
        assert clock.remaining() > 0


def test_a_product_that_would_outlast_the_budget_is_not_begun():
    long = sum(map(Poly.variable, "abcdefgh"), Poly.constant(1)) ** 9
    product = None
    with clock.attempt(0.5):
        product = long * long
    assert product is None
