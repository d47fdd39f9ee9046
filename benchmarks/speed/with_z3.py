"""z3 on the claim "the formula holds just if the expected condition does". It is told the answer."""

import itertools
import math
import operator
import signal
import time
from typing import Any

import sympy as sp
import z3

from benchmarks.speed.encoding import constraints, positive
from benchmarks.speed.questions import Question
from benchmarks.speed.trial import Trial, timed

_GRACE_SECONDS = 2
_RELATIONS = {">": operator.gt, "==": operator.eq, "!=": operator.ne}


def attempt(question: Question, cap: float) -> Trial:
    solvers = counterexamples(question)
    # z3 does not always heed its own limit. With no handler the signal ends the process.
    signal.setitimer(signal.ITIMER_REAL, cap + _GRACE_SECONDS)
    results, cost = timed(lambda: _check(solvers, cap))
    signal.setitimer(signal.ITIMER_REAL, 0)
    if z3.sat in results.values():
        return Trial(cost, "finds a counterexample", wrong=True)
    shown = [name for name, result in results.items() if result == z3.unsat]
    if len(shown) == len(solvers):
        return Trial(cost, "confirms")
    return Trial(None, f"{f'only {shown[0]}' if shown else 'no answer'} in {min(cost.wall, cap):.0f} s")


def counterexamples(question: Question) -> dict[str, z3.Solver]:
    """A solver for each direction, in a new context so that nothing is remembered."""
    context = z3.Context()
    parameters = {p: z3.Real(p.name, context) for p in question.parameters}
    points = [{x: z3.Real(f"{x}_{k}", context) for x in question.state} for k in range(question.count)]
    first, each = question.state[0], constraints(question)
    witnessed = z3.And(
        *(_term(constraint, parameters | point) for point in points for constraint in each),
        *(left[first] < right[first] for left, right in itertools.pairwise(points)),
    )
    sides = (positive(question.read(side), question) for side in question.expected)
    expected = z3.And(*(_term(side, parameters) for side in sides))
    unknowns = [unknown for point in points for unknown in point.values()]
    solvers = {"necessity": z3.SolverFor("QF_NRA", context), "sufficiency": z3.SolverFor("NRA", context)}
    solvers["necessity"].add(witnessed, z3.Not(expected))
    solvers["sufficiency"].add(expected, z3.Not(z3.Exists(unknowns, witnessed)))
    for solver in solvers.values():
        solver.add(*(parameter > 0 for parameter in parameters.values()))
    return solvers


def _check(solvers: dict[str, z3.Solver], cap: float) -> dict[str, Any]:
    """Each direction has an equal share of the time that is left."""
    results, end = {}, time.monotonic() + cap
    for name, solver in solvers.items():
        share = (end - time.monotonic()) / (len(solvers) - len(results))
        solver.set(timeout=max(1, int(1000 * share)))
        results[name] = solver.check()
    return results


def _term(node: Any, names: dict[sp.Symbol, Any]) -> Any:
    if node.is_Symbol:
        return names[node]
    if node.is_Integer:
        return int(node)
    parts = [_term(argument, names) for argument in node.args]
    if node.is_Relational:
        return _RELATIONS[node.rel_op](*parts)
    if node.is_Pow:
        return math.prod([parts[0]] * parts[1])
    return z3.Sum(parts) if node.is_Add else z3.Product(parts)
