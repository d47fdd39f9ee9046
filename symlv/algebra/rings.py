"""flint's rings of polynomials, one for each sorted tuple of names, and what flint does slowly in them."""

from __future__ import annotations

import re
from functools import cache, lru_cache
from typing import Any

import flint

from symlv.algebra.work import meter

Names = tuple[str, ...]

_FEW_VARIABLES = 12
# With these characters in a name, two polynomials could be printed alike.
_AMBIGUOUS = re.compile(r"^[\d(.'*]|[\s^/+-]|\*(?=[^.'*])")


@cache
def ring(names: Names) -> Any:
    return flint.fmpq_mpoly_ctx.get(tuple(map(_printed, names)), "deglex")


@cache
def _printed(name: str) -> str:
    return _AMBIGUOUS.sub(lambda found: f"\\x{ord(found[0]):02x}", name.encode("unicode_escape").decode())


@lru_cache(maxsize=65536)
def union(left: Names, right: Names) -> Names:
    return tuple(sorted({*left, *right}))


def moved(raw: Any, old: Names, new: Names) -> Any:
    """The same polynomial in another ring, which has every variable that occurs in it."""
    meter.units += len(raw) * len(old) * len(new) / 500
    return raw.project_to_context(ring(new), _places(old, new))


@lru_cache(maxsize=8192)
def _places(old: Names, new: Names) -> dict[int, int]:
    places = {name: index for index, name in enumerate(new)}
    return {index: places[name] for index, name in enumerate(old) if name in places}


def irreducible_factors(raw: Any, variables: int) -> list[tuple[Any, int]]:
    """With their powers. flint is slow on few terms in many variables.

    With no variable common to all terms, s·x + c is irreducible if s is one term, as a factor would divide s.
    """
    if variables > _FEW_VARIABLES and len(raw) > 1:
        common = raw.term_content()
        rest = raw / common
        if any(degree == 1 and len(rest.derivative(i)) == 1 for i, degree in enumerate(rest.degrees())):
            shared = zip(raw.context().gens(), common.degrees(), strict=True)
            return [(rest, 1), *((variable, power) for variable, power in shared if power > 0)]
    return list(raw.factor()[1])
