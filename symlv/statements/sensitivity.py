"""How an equilibrium moves with a parameter, by the implicit function theorem.

The formula of a branch cannot be differentiated instead: it may name a root, or hold at one value alone.
"""

from __future__ import annotations

from symlv.algebra.expr import as_expr
from symlv.algebra.matrix import Vector, adjugate, determinant, inner, submatrix
from symlv.model.flow import Flow
from symlv.proof.definedness import smooth
from symlv.proof.formula import FALSE, Formula, nonzero


def drift(flow: Flow, point: Vector, parameter: str, on_face: bool) -> tuple[Vector, Formula]:
    """The velocity of the equilibrium, in the state variables, and a condition under which that is right.

    Coordinates that are 0 stay so if their face is invariant, whatever the eigenvalues across it. With
    `on_face` they have to.
    """
    absent = {name: value for name, value in flow.placed(point).items() if not value}
    still = tuple(as_expr(0) for _ in point)
    if any(flow.rates[flow.variables.index(name)].subs(absent) for name in absent):
        if on_face:
            return still, FALSE
        absent = {}
    moving = [i for i, name in enumerate(flow.variables) if name not in absent]
    regular = smooth(flow.rates, (*flow.variables, parameter))
    if not moving:
        return still, regular
    jacobian = submatrix(flow.jacobian, moving)
    if not (volume := determinant(jacobian)):
        return still, FALSE
    push = [flow.rates[i].diff(parameter) for i in moving]
    speeds = {i: -inner(row, push) / volume for i, row in zip(moving, adjugate(jacobian), strict=True)}
    return tuple(speeds.get(i, rest) for i, rest in enumerate(still)), regular & nonzero(volume)
