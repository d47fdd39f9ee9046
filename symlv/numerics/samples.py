"""Float values of the parameters and of the state, spread over their regions. Seeded, so repeatable."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Sequence

from symlv.algebra.enclosure import approximate
from symlv.algebra.expr import Expr
from symlv.model.flow import Flow
from symlv.numerics.floats import Values, compiled_formula, evaluate
from symlv.proof.formula import ANY, Formula, Signs, all_of, conjuncts
from symlv.signs import clock
from symlv.signs.facts import Facts
from symlv.signs.sample import candidates

_DRAWS = 40


def parameter_samples(flow: Flow, facts: Facts, count: int = 12) -> list[dict[str, float]]:
    """Up to `count` values of the parameters, and of the other symbols of the facts, that may meet them.

    Quantified facts are not looked at. The list is empty if no value was found.
    """
    key = ("parameter samples", facts.formula, count)
    return flow.remember(key, lambda: _parameter_samples(flow, facts, count))


def _parameter_samples(flow: Flow, facts: Facts, count: int) -> list[dict[str, float]]:
    whole = flow.assumptions & facts.formula
    names = sorted(whole.symbols.union(flow.parameters))
    if not names:
        return [{}]
    plain = all_of(part for part in conjuncts(whole) if not part.has_quantifiers)
    pinned = facts.pinned(names)
    free = [name for name in names if name not in pinned]
    found = _spread(plain, free, {}, count, pinned, 1.0)
    return [dict(zip([*free, *pinned], point, strict=True)) for point in found]


def interior_samples(
    flow: Flow, values: Values, count: int = 40, region: Formula | None = None, width: float = 1.5
) -> list[list[float]]:
    """Points of the interior, or of a region with interior. Their sizes spread over about e^±2·width."""
    inside = flow.interior if region is None else region
    key = (
        "interior samples",
        inside,
        count,
        width,
        *(values.get(name) for name in sorted(inside.symbols)),
        not values,
    )
    return flow.remember(key, lambda: _spread(inside, flow.variables, values, count, {}, width)).copy()


def state_cloud(flow: Flow, values: Values) -> list[list[float]]:
    """Interior points of very different sizes, kept on the flow."""
    key = ("state cloud", tuple(values.items()))
    return flow.remember(key, lambda: interior_samples(flow, values, 100, width=2.5))


def _spread(
    region: Formula, names: Sequence[str], values: Values, count: int, pinned: dict[str, Expr], width: float
) -> list[list[float]]:
    generator = random.Random(0)
    ranges = Facts().given(*(p for p in conjuncts(region) if len(p.symbols) == 1)).ranges
    holds = compiled_formula(region, [*names, *pinned], values)
    found: list[list[float]] = []

    def keep(point: list[float]) -> None:
        placed = dict(zip(names, point, strict=True))
        point = point + [evaluate(value, placed) for value in pinned.values()]
        if holds(point) and point not in found:
            found.append(point)

    for draw in range(_DRAWS * count):
        clock.tick()
        if len(found) == count:
            return found
        scale = width * (1 + draw % 3 / 2)
        keep([_draw(generator, ranges.get(name, ANY), scale) for name in names])
    if not found and not values:
        for point in _exact_points(region, [*names, *pinned]):
            keep(point[: len(names)])
    # A thin region is explored by a walk from the points at hand.
    for draw in range(_DRAWS * count if found else 0):
        if len(found) == count:
            break
        step = 10.0 ** -(draw % 4)
        start = generator.choice(found)[: len(names)]
        keep([x * math.exp(generator.gauss(0, step)) if generator.random() < 0.6 else x for x in start])
    return found


def _draw(generator: random.Random, signs: Signs, width: float) -> float:
    sides = sorted(signs - {0})
    return generator.choice(sides) * math.exp(generator.gauss(0, width)) if sides else 0.0


def _exact_points(region: Formula, names: Sequence[str]) -> Iterator[list[float]]:
    found = None
    with clock.attempt(1.0):
        found = next(candidates(region, names, 0.4), None)
    if found is not None:
        yield [approximate(found[name]) for name in names]
