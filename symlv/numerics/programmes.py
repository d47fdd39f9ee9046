"""Linear programmes in floats, by HiGHS's simplex method. scipy has it too, but takes half a second to
import.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from typing import Any

from symlv.algebra.work import meter
from symlv.signs import clock

Range = tuple[float, float]
NOT_NEGATIVE = (0.0, inf)


def minimiser(
    costs: Sequence[float],
    entries: tuple[Any, Any, Any],
    rows: Sequence[Range],
    columns: Sequence[Range],
    seconds: float = 3.0,
) -> list[float] | None:
    """A vertex x that minimises costs·x, with each row of Ax and each unknown in its range; or None.

    `entries` are the rows, columns and values of A's entries that are not zero.
    """
    import highspy
    import numpy

    i, j, values = map(numpy.asarray, entries)
    order = numpy.lexsort((i, j))
    problem = highspy.HighsLp()
    problem.num_col_, problem.num_row_, problem.col_cost_ = len(costs), len(rows), costs
    problem.col_lower_, problem.col_upper_ = zip(*columns, strict=True)
    problem.row_lower_, problem.row_upper_ = zip(*rows, strict=True)
    problem.a_matrix_.start_ = numpy.searchsorted(j[order], numpy.arange(len(costs) + 1))
    problem.a_matrix_.index_, problem.a_matrix_.value_ = i[order], values[order]
    units_of_a_step = 5 + len(values) / 100
    solver = highspy.Highs()
    for name, value in {
        "output_flag": False,
        "solver": "simplex",
        "threads": 1,
        "simplex_iteration_limit": int(seconds * 1e6 / units_of_a_step),
        "time_limit": max(0.1, min(3 * seconds, clock.on_the_wall())),
    }.items():
        solver.setOptionValue(name, value)
    solver.passModel(problem)
    solver.run()
    meter.units += 300 + len(values) + units_of_a_step * max(0, solver.getInfo().simplex_iteration_count)
    solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return list(solver.getSolution().col_value) if solved else None


def sparse(table: Any) -> tuple[Any, Any, Any]:
    """The `entries` of a numpy array."""
    places = table.nonzero()
    return *places, table[places]
