"""Dulac functions, and Dulac's criterion.

θ is a Dulac function of a planar field f if it is smooth on the interior of the state space, and
div(θf) has one sign there and vanishes on no open set. If also the interior is simply connected and f is
smooth, no periodic orbit lies in it: by Green's theorem the integral of div(θf) over its inside would be 0.
"""

from __future__ import annotations

from collections.abc import Iterator

from symlv.algebra.expr import Expr, kernels_of
from symlv.algebra.poly import product
from symlv.model.flow import Flow
from symlv.proof.definedness import smooth
from symlv.proof.formula import (
    Formula,
    OnStates,
    Property,
    all_of,
    any_of,
    exists,
    negative,
    nonnegative,
    nonpositive,
    nonzero,
    positive,
    truth,
)
from symlv.proof.prose import Text, say
from symlv.proof.steps import Application, Hypothesis, Quantity
from symlv.theorems.base import theorem
from symlv.theorems.plane import convex_interior, no_cycle_meets_boundary, require_plane, smooth_field


def _calculation(flow: Flow, theta: Expr) -> Iterator[Text | Quantity]:
    yield say(r"Let $\theta = @theta$, and write $f$ for the field. On the interior,", theta=theta)
    for i, (x, rate) in enumerate(zip(flow.state, flow.rates, strict=True), 1):
        notation = say(rf"$\partial_{{@x}} (\theta f_{i})$", x=x)
        yield Quantity(notation, (theta * rate).diff(flow.variables[i - 1]), region=flow.interior)
    yield say("Their sum is")
    yield Quantity(say(r"$\operatorname{div}(\theta f)$"), flow.divergence(theta), region=flow.interior)


def vanishes_on_no_open_set(flow: Flow, value: Expr) -> Formula:
    """Enough for that: the factors with functions in them have no zero, and the rest is no zero polynomial."""
    if not value:
        return truth(False)
    variables = set(flow.variables)
    opaque = [f for f in value.num.factors if any(kernel.symbols & variables for kernel in kernels_of(f))]
    plain = product(factor for factor in value.num.factors if factor not in opaque)
    some_term = any_of(nonzero(coefficient) for coefficient in plain.collect(variables).values())
    return some_term & all_of(flow.everywhere(nonzero(Expr(factor))) for factor in opaque)


def _smooth_weight(flow: Flow, theta: OnStates) -> Hypothesis:
    assert theta.value is not None
    both = theta.region & smooth([theta.value], flow.variables) & flow.smooth
    return Hypothesis(
        say(r"$\theta$ and $f$ are smooth on the interior"), flow.everywhere(both), routine=True
    )


@theorem
def dulac_function(flow: Flow, theta: OnStates) -> Application:
    require_plane(flow, "a Dulac function")
    assert theta.value is not None
    divergence = flow.divergence(theta.value)
    one_sign = flow.everywhere(nonpositive(divergence)) | flow.everywhere(nonnegative(divergence))
    return Application(
        "the definition of a Dulac function",
        Property("dulac", (theta,)),
        (
            _smooth_weight(flow, theta),
            Hypothesis(say("the divergence does not change sign on the interior"), one_sign),
            Hypothesis(say("it vanishes on no open set"), vanishes_on_no_open_set(flow, divergence)),
        ),
        tuple(_calculation(flow, theta.value)),
        say(r"So $\theta$ is a Dulac function."),
    )


@theorem
def no_dulac_function(flow: Flow, theta: OnStates, fault: str) -> Application:
    """`fault` is "undefined", "zero" or "signs"."""
    require_plane(flow, "a Dulac function")
    assert theta.value is not None
    divergence = flow.divergence(theta.value)

    def somewhere(statement: Formula) -> Formula:
        return exists(flow.variables, flow.interior & statement)

    regular = theta.region & smooth([theta.value], flow.variables) & flow.smooth
    hypotheses = {
        "undefined": (
            Hypothesis(say(r"$\theta$ is undefined at an interior point"), somewhere(~theta.region)),
        ),
        "zero": (
            Hypothesis(say("the interior is not empty"), somewhere(truth(True)), routine=True),
            _smooth_weight(flow, theta),
            Hypothesis(say("the divergence vanishes identically"), flow.everywhere(~nonzero(divergence))),
        ),
        "signs": (
            Hypothesis(
                say("the divergence is positive at an interior point"),
                somewhere(regular & positive(divergence)),
            ),
            Hypothesis(say("it is negative at another"), somewhere(regular & negative(divergence))),
        ),
    }[fault]
    return Application(
        "the definition of a Dulac function",
        ~Property("dulac", (theta,)),
        hypotheses,
        tuple(_calculation(flow, theta.value)) if fault != "undefined" else (),
        say(r"So $\theta$ is not a Dulac function."),
    )


@theorem
def dulac_criterion(flow: Flow, theta: OnStates) -> Application:
    require_plane(flow, "Dulac's criterion")
    return Application(
        "Dulac's criterion",
        Property("no_cycles"),
        (
            convex_interior(flow),
            smooth_field(flow),
            Hypothesis(say("@theta is a Dulac function", theta=theta.value), Property("dulac", (theta,))),
            no_cycle_meets_boundary(flow),
        ),
        closing=say("The interior is simply connected, so by Dulac's criterion there is no periodic orbit."),
    )
