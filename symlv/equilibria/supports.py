"""Which variables can be positive together at an equilibrium in the orthant, by the signs of terms alone.

A rate cannot vanish if all its remaining terms have one sign and one of them is not 0. Each choice is
followed to its consequences before the next, so a predator is never tried without any prey.
"""

from __future__ import annotations

from collections.abc import Iterator

from symlv.model.flow import Flow
from symlv.proof.formula import ZERO, Signs
from symlv.signs import clock

Terms = list[tuple[frozenset[str], Signs]]
Choice = dict[str, bool]
"""Whether each variable that is decided is positive."""


def supports(flow: Flow, start: Choice) -> Iterator[Choice]:
    """The last variables vanish first. The rates must be rational in the state."""
    equations: dict[str, list[Terms]] = {name: [] for name in flow.variables}
    for rate in flow.rates:
        table = rate.num.collect(flow.variables)
        terms = [(frozenset(name for name, _ in own), flow.facts.signs(c)) for own, c in table.items()]
        for name in rate.num.variables.intersection(flow.variables):
            equations[name].append(terms)

    def possible(choice: Choice, name: str) -> bool:
        return all(_may_vanish(terms, choice) for terms in equations[name])

    def extended(choice: Choice) -> Iterator[Choice]:
        clock.tick()
        waiting = [name for name in flow.variables if name not in choice]
        while waiting:
            name = waiting.pop()
            options = (
                [] if name in choice else [v for v in (False, True) if possible(choice | {name: v}, name)]
            )
            if not options and name not in choice:
                return
            if len(options) == 1:
                choice = choice | {name: options[0]}
                waiting += sorted({n for terms in equations[name] for names, _ in terms for n in names})
        if (free := next((name for name in reversed(flow.variables) if name not in choice), None)) is None:
            yield choice
            return
        for value in (False, True):
            yield from extended(choice | {free: value})

    if all(possible(start, name) for name in start):
        yield from extended(start)


def _may_vanish(terms: Terms, choice: Choice) -> bool:
    left = [(names, signs) for names, signs in terms if all(choice.get(name, True) for name in names)]
    seen = frozenset().union(*(signs for _, signs in left)) - ZERO
    return len(seen) != 1 or not any(0 not in signs and names <= choice.keys() for names, signs in left)
