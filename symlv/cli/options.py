"""The arguments and options that commands share."""

from __future__ import annotations

import functools
from collections.abc import Callable
from math import isfinite
from typing import Any

import click

from symlv.engine.worker import DEFAULT_TIMEOUT
from symlv.language import adjust, read_model

Command = Callable[..., Any]


def _positive(context: click.Context, parameter: click.Parameter, seconds: float) -> float:
    if not (isfinite(seconds) and seconds > 0):
        raise click.BadParameter("it must be a positive number of seconds.")
    return seconds


as_json = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")


def timeout_of(what: str, default: float) -> Callable[[Command], Command]:
    words = f"{what} (default {default:g})."
    return click.option(
        "--timeout", type=float, default=default, callback=_positive, metavar="SECONDS", help=words
    )


timeout = timeout_of("The time for each claim or question", DEFAULT_TIMEOUT)
certificate = click.option(
    "--certificate", metavar="FILE", help="Also write a certificate, for symlv verify."
)
no_figures = click.option("--no-figures", is_flag=True, help="Leave the figures out of the report.")
unused_timeout = click.option("--timeout", type=float, expose_value=False, hidden=True)
"""For commands that do no analysis, so that a script can pass the same options to all."""


def _stacked(function: Command, *decorators: Callable[[Command], Command]) -> Command:
    for decorator in reversed(decorators):
        function = decorator(function)
    return function


def with_model(function: Command) -> Command:
    """Adds MODEL and the options that change it. The function gets the finished `model`."""

    @functools.wraps(function)
    def read_first(
        model: str,
        system: int | None,
        values: tuple[str, ...],
        free: tuple[str, ...],
        assume: tuple[str, ...],
        claims: tuple[str, ...] = (),
        **rest: Any,
    ) -> Any:
        read = read_model(model, system=system)
        return function(model=adjust(read, set=values, free=free, assume=assume, claims=claims), **rest)

    return _stacked(
        read_first,
        click.argument("model"),
        click.option("--set", "values", multiple=True, metavar="a=1,b=2", help="Give parameters values."),
        click.option("--free", multiple=True, metavar="a,b|all", help="Make valued parameters symbolic."),
        click.option("--assume", multiple=True, metavar="FORMULA", help="Add an assumption."),
        click.option(
            "--system", type=int, metavar="N", help="Which system to take from a file with several."
        ),
    )


def with_report(function: Command) -> Command:
    return _stacked(
        function,
        click.option("--report", metavar="FILE", help="Also write a report: .tex, .pdf, .html or .md."),
        click.option("--fragment", is_flag=True, help="Make the .tex report a fragment for \\input."),
    )
