"""Simulated orbits, and what can be said of their fates."""

import math
import warnings
from dataclasses import dataclass

import numpy as np
from scipy.integrate import odeint

_FAR, _ABSENT = 32.0, -150.0
_FAULTS = (ArithmeticError, ValueError, TypeError)


def _logarithm(x):
    return math.log(x) if x else _ABSENT


@dataclass
class Fate:
    """`kind` is escapes, rests, periodic, wanders or lost. `path` is the last part of the orbit."""

    kind: str
    path: np.ndarray | None = None
    isolated: bool = False


class Simulator:
    """Works in log x or asinh x, at a bounded speed, so that neither extinction nor blow-up is hard."""

    def __init__(self, flow, direction=1):
        self.flow, self.direction = flow, direction
        self.rates = flow.in_floats(flow.rates)
        self.logarithmic = [name in flow.proportional for name in flow.variables]
        edges = [w for w in flow.walls if getattr(w, "id", None) not in flow.proportional]
        self.barriers = flow.in_floats([*edges, *flow.divisors])
        self.present = [True] * flow.size
        self.has_barriers = bool(edges) or flow.has_poles

    def point(self, chart):
        pairs = zip(chart, self.logarithmic, strict=True)
        return [math.exp(max(u, _ABSENT)) if log else math.sinh(u) for u, log in pairs]

    def chart(self, point):
        return [
            _logarithm(x) if log else math.asinh(x) for x, log in zip(point, self.logarithmic, strict=True)
        ]

    def velocity(self, chart, _=None):
        point = self.point(chart.tolist())
        if max(map(abs, point)) > math.exp(_FAR):
            return [0.0] * len(point)
        triples = zip(self.rates(*point), point, self.logarithmic, strict=True)
        rates = [rate / (x if log else math.hypot(1, x)) for rate, x, log in triples]
        rates = [rate if there else 0.0 for rate, there in zip(rates, self.present, strict=True)]
        scale = self.direction / math.hypot(1, *rates)
        return [rate * scale for rate in rates]

    def run(self, chart, times, tolerance=1e-7, steps=150):
        """The orbit at these times, for as long as it could be followed and kept clear of all barriers."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            path, report = odeint(
                self.velocity, chart, times, rtol=tolerance, atol=tolerance, mxstep=steps, full_output=True
            )
        reached = report["tcur"] >= times[1:]
        path = path if reached.all() else path[: reached.argmin() + 1]
        if self.has_barriers:
            heights = np.array([self.barriers(*self.point(row)) for row in path.tolist()])
            clear = (heights * np.sign(heights[0]) > 1e-6).all(axis=1)
            path = path if clear.all() else path[: max(clear.argmin(), 1)]
        return path

    def fate(self, start):
        self.present = [bool(x) or not log for x, log in zip(start, self.logarithmic, strict=True)]
        try:
            return self._fate(np.array(self.chart(start)))
        except _FAULTS:
            return Fate("lost")

    def _fate(self, chart):
        for length in (25, 50, 100):
            times = np.linspace(0, length, 4 * length if self.has_barriers else length)
            path = self.run(chart, times)
            chart = path[-1]
            end = np.array(self.point(chart))
            if abs(end).max() > math.exp(_FAR - 1):
                return Fate("escapes")
            if self._rests(end):
                return Fate("rests", end[None])
            if len(path) < len(times):
                return Fate("lost")
        return self._periodic(chart) or Fate("wanders", np.array([self.point(row) for row in path]))

    def _rests(self, point):
        """Whether the orbit is all but at an equilibrium that repels in no direction."""
        rates = np.array(self.rates(*point))
        if abs(rates).max() > 1e-5 or abs(point).max() > 1e3:
            return False
        matrix = np.array(
            [(self.rates(*(point + 1e-7 * axis)) - rates) / 1e-7 for axis in np.eye(len(point))]
        )
        matrix = matrix[self.present][:, self.present]
        return np.linalg.eigvals(matrix).real.max() * self.direction < -1e-2

    def _turn(self, chart, anchor, normal):
        """The next passage through the plane at `anchor` that is near it, and the orbit until then."""
        times = np.linspace(0, 60, 600)
        path = self.run(chart, times, 1e-11, 500)
        heights, distances = (path - anchor) @ normal, np.linalg.norm(path - anchor, axis=1)
        near = distances[1:] < 0.15 + 0.1 * np.maximum.accumulate(distances)[1:]
        crossings = np.flatnonzero((heights[:-1] < 0) & (heights[1:] >= 0) & near)
        if not len(crossings := crossings[crossings > 1]):
            return None, None
        back = path[crossings[0]]

        def by_height(state, _):
            velocity = np.array(self.velocity(state))
            return velocity / (velocity @ normal)

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            back = odeint(by_height, back, [heights[crossings[0]], 0], rtol=1e-11, atol=1e-11)[-1]
        return back, path[: crossings[0] + 1]

    def _periodic(self, chart):
        velocity = np.array(self.velocity(chart))
        if len(chart) < 2 or np.linalg.norm(velocity) < 1e-2 or abs(chart[self.present]).max() > 12:
            return None
        normal = velocity / np.linalg.norm(velocity)
        back, path = self._turn(chart, chart, normal)
        if back is None or np.ptp(path, axis=0).max() < 0.3 or abs(path[:, self.present]).max() > 12:
            return None
        if 1e-8 < np.linalg.norm(back - chart) < 1e-4:
            chart, (back, path) = back, self._turn(back, back, normal)
        if back is None or np.linalg.norm(back - chart) > 1e-7:
            return None
        isolated = False
        if len(chart) == 2:
            beside = chart + 1e-3 * np.array([-normal[1], normal[0]])
            again, _ = self._turn(beside, chart, normal)
            isolated = again is not None and np.linalg.norm(again - beside) > 5e-5
        return Fate("periodic", np.array([self.point(row) for row in path]), isolated)


def departs(flow, equilibrium):
    """Whether orbits that start 1e-4 and 1e-6 from a point both get 0.1 away."""
    centre, rates = np.array(equilibrium, float), flow.in_floats(flow.rates)
    walls = flow.in_floats(flow.walls)

    def velocity(offset, _):
        return [0.0] * flow.size if abs(offset).max() > 0.12 else rates(*(centre + offset).tolist())

    def gets_away(offset):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            times = np.array([0, *np.logspace(0, 8, 17)])
            path, report = odeint(
                velocity, offset, times, rtol=1e-9, atol=1e-15, mxstep=400, full_output=True
            )
        for row, reached in zip(path[1:], report["tcur"] >= times[1:], strict=True):
            if not reached or min(walls(*(centre + row)), default=0) < 0:
                return False
            if abs(row).max() > 0.1:
                return True
        return False

    for sample in flow.samples[:5]:
        direction = (sample - centre) / np.linalg.norm(sample - centre)
        try:
            if gets_away(1e-4 * direction) and gets_away(1e-6 * direction):
                return True
        except _FAULTS:
            continue
    return False
