"""Lotka–Volterra equations and replicator equations, and Hofbauer's change of variables between them.

With y = (x, 1)/(1 + Σxᵢ) and a change of time, xᵢ' = xᵢ(r + Ax)ᵢ in n variables becomes
yᵢ' = yᵢ((By)ᵢ − y·By) in n + 1 shares, where B is A with r as a last column and a last row of zeros.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from symlv.algebra.expr import Expr, as_expr, total
from symlv.algebra.matrix import Matrix, Vector, adjugate, determinant, inner, transpose
from symlv.model.flow import Flow


def payoff_matrix(growth: Vector, interactions: Matrix) -> Matrix:
    """B, from r and A."""
    rows = tuple((*row, rate) for row, rate in zip(interactions, growth, strict=True))
    return (*rows, (as_expr(0),) * (len(growth) + 1))


def lotka_volterra_coefficients(payoffs: Matrix) -> tuple[Vector, Matrix]:
    """r and A, from any B. Like the replicator equation, they ignore a constant added to a column."""
    rows = [tuple(own - last for own, last in zip(row, payoffs[-1], strict=True)) for row in payoffs[:-1]]
    return tuple(row[-1] for row in rows), tuple(row[:-1] for row in rows)


def lotka_volterra_rates(growth: Vector, interactions: Matrix, state: Vector) -> Vector:
    return tuple(x * (r + inner(row, state)) for x, r, row in zip(state, growth, interactions, strict=True))


def replicator_rates(payoffs: Matrix, shares: Vector) -> Vector:
    fitness = [inner(row, shares) for row in payoffs]
    return tuple(share * (own - inner(shares, fitness)) for share, own in zip(shares, fitness, strict=True))


def _linear_parts(flow: Flow, values: Sequence[Expr]) -> tuple[Vector, Matrix] | None:
    """The constants and the gradients of the values, if they are all affine in the state."""
    slopes = tuple(tuple(value.diff(name) for name in flow.variables) for value in values)
    if any(not slope.symbols.isdisjoint(flow.variables) for row in slopes for slope in row):
        return None
    return tuple(value - inner(row, flow.state) for value, row in zip(values, slopes, strict=True)), slopes


def read_lotka_volterra(flow: Flow) -> tuple[Vector, Matrix] | None:
    """r and A, if the flow has that form."""
    return _linear_parts(flow, [rate / x for rate, x in zip(flow.rates, flow.state, strict=True)])


def simplex_shares(flow: Flow) -> Vector | None:
    """Multiples of the walls that sum to 1, if there are n + 1 flat walls that have them."""
    parts = _linear_parts(flow, flow.walls) if len(flow.walls) == flow.dimension + 1 else None
    if parts is None:
        return None
    table = (*transpose(parts[1]), parts[0])
    if not (volume := determinant(table)):
        return None
    return tuple(wall * row[-1] / volume for wall, row in zip(flow.walls, adjugate(table), strict=True))


def _corners(flow: Flow, shares: Vector) -> Matrix:
    """The state in the shares: one row for each variable, so that each column is a corner of the simplex."""
    parts = _linear_parts(flow, shares)
    assert parts is not None
    table = tuple((*row, constant) for constant, row in zip(*parts, strict=True))
    return tuple(tuple(entry / determinant(table) for entry in row) for row in adjugate(table)[:-1])


def read_replicator(flow: Flow) -> Matrix | None:
    """B with a last row of zeros, if the shares of `simplex_shares` obey a replicator equation."""
    shares = simplex_shares(flow)
    if shares is None or not all(shares):
        return None
    growth = [flow.dot(share) / share for share in shares]
    advantages = [own - growth[-1] for own in growth]
    if _linear_parts(flow, advantages) is None:
        return None
    corners = transpose(_corners(flow, shares))
    return tuple(tuple(own.subs(flow.placed(corner)) for corner in corners) for own in advantages)


@dataclass(frozen=True)
class Conversion:
    """`forward` gives the variables of `other` in those of the flow, and `backward` undoes that.

    Both flows use the same names for their variables. The derivative of `forward` along the flow is `speed`
    times the rates of `other`.
    """

    other: Flow
    forward: Vector
    backward: Vector
    speed: Expr


def _beside(flow: Flow, rates: Vector, walls: Vector) -> Flow:
    return Flow(flow.variables, rates, flow.parameters, flow.assumptions, walls, functions=flow.functions)


def as_replicator(flow: Flow) -> Conversion | None:
    """A Lotka–Volterra flow as a replicator flow, in its first n shares."""
    if (found := read_lotka_volterra(flow)) is None:
        return None
    shares, size = (*flow.state, 1 - total(flow.state)), 1 + total(flow.state)
    other = _beside(flow, replicator_rates(payoff_matrix(*found), shares)[:-1], shares)
    return Conversion(
        other, tuple(x / size for x in flow.state), tuple(x / shares[-1] for x in flow.state), size
    )


def as_lotka_volterra(flow: Flow) -> Conversion | None:
    """A replicator flow as a Lotka–Volterra flow, in the ratios of the shares to the last one."""
    payoffs, shares = read_replicator(flow), simplex_shares(flow)
    if payoffs is None or shares is None:
        return None
    other = _beside(flow, lotka_volterra_rates(*lotka_volterra_coefficients(payoffs), flow.state), flow.state)
    weights, size = (*flow.state, as_expr(1)), 1 + total(flow.state)
    backward = tuple(inner(row, weights) / size for row in _corners(flow, shares))
    return Conversion(other, tuple(share / shares[-1] for share in shares[:-1]), backward, shares[-1])
