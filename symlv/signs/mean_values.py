"""The mean value theorem between two applications of one unspecified function.

Such a function is smooth for all real arguments; only what is assumed of it is confined to a region.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations

from symlv.algebra.expr import Kernel, symbol, total
from symlv.algebra.functions import applied
from symlv.proof.definedness import defined
from symlv.proof.formula import (
    ANY,
    FALSE,
    NEGATIVE,
    NONNEGATIVE,
    POSITIVE,
    TRUE,
    ZERO,
    Atom,
    Formula,
    Signs,
    all_of,
    any_of,
    map_leaves,
    negative,
    nonnegative,
    positive,
    sign_in,
    times,
    truth,
    zero,
)
from symlv.signs.chart import termwise_signs
from symlv.signs.laws import Law

Head = tuple[str, tuple[int, ...]]


def head(kernel: Kernel) -> Head:
    return kernel.function, kernel.orders


def slope_head(own: Head, position: int) -> Head:
    return own[0], tuple(order + (i == position) for i, order in enumerate(own[1]))


def pairs(kernels: Iterable[Kernel]) -> Iterator[tuple[Kernel, Kernel]]:
    return ((p, q) for p, q in combinations(kernels, 2) if head(p) == head(q))


def slope_laws(kernel: Kernel, laws: Iterable[Law]) -> tuple[Law, ...]:
    """The laws that give the sign of a first derivative of this kernel's function."""
    wanted = [slope_head(head(kernel), i) for i in range(len(kernel.args))]
    return tuple(law for law in laws if law.sign and head(law.sign[0]) in wanted)


@lru_cache(maxsize=20000)
def _rises(start: Kernel, end: Kernel, laws: tuple[Law, ...]) -> tuple[Formula, Formula]:
    """Enough for the value at `end` to be no less than that at `start`; and for it to be greater."""
    weak, strict = [], []
    for position, (a, b) in enumerate(zip(start.args, end.args, strict=True)):
        options = [zero(b - a)]
        for law in laws if a != b else ():
            if law.sign and head(law.sign[0]) == slope_head(head(start), position):
                inside, slope = law.holds_between(start.args, end.args), law.sign[1]
                options.append(inside & sign_in(b - a, _steps(slope, NONNEGATIVE)))
                strict.append(inside & sign_in(b - a, _steps(slope, POSITIVE)))
        weak.append(any_of(options))
    both = defined(*start.args, *end.args) & all_of(weak)
    return both, both & any_of(strict)


def _steps(slope: Signs, change: Signs) -> Signs:
    return frozenset(step for step in ANY if times(slope, frozenset({step})) <= change)


@lru_cache(maxsize=20000)
def monotonicity(
    first: Kernel, second: Kernel, laws: tuple[Law, ...], signs: frozenset[tuple[str, Signs]]
) -> Formula:
    """What laws on the signs of the first derivatives say of two values, given the signs of some symbols."""
    found, ranges = [], dict(signs)

    def shortened(atom: Formula) -> Formula:
        assert isinstance(atom, Atom)
        possible = termwise_signs(atom.poly, ranges)
        return truth(possible <= atom.signs) if possible <= atom.signs or not possible & atom.signs else atom

    for start, end in ((first, second), (second, first)):
        try:
            weak, strict = (map_leaves(part, shortened) for part in _rises(start, end, laws))
        except ZeroDivisionError:
            continue
        found += [
            weak.implies(nonnegative(end.expr - start.expr)),
            strict.implies(positive(end.expr - start.expr)),
        ]
    return all_of(found)


def point_between(first: Kernel, second: Kernel) -> str:
    """The name of the new symbol of `mean_value`. A model may have it too."""
    return f"_between{first.name[-10:]}{second.name[-10:]}"


@lru_cache(maxsize=4096)
def mean_value(first: Kernel, second: Kernel) -> Formula:
    """True for some value of its one new symbol, which places a point between the two lists of arguments."""
    new = symbol(point_between(first, second))
    steps = [b - a for a, b in zip(first.args, second.args, strict=True)]
    if sum(map(bool, steps)) == 1:
        point = tuple(new if step else a for a, step in zip(first.args, steps, strict=True))
        a, b = next((a, b) for a, b in zip(first.args, second.args, strict=True) if a != b)
        between = (
            zero(a - b) | (positive(new - a) & negative(new - b)) | (negative(new - a) & positive(new - b))
        )
    else:
        point = tuple(a + new * step for a, step in zip(first.args, steps, strict=True))
        between = positive(new) & negative(new - 1)
    change = total(
        applied(first.function, point, slope_head(head(first), i)[1]) * step for i, step in enumerate(steps)
    )
    return defined(*first.args, *second.args).implies(between & zero(second.expr - first.expr - change))


def evident_signs(
    kernel: Kernel,
    laws: Sequence[Law],
    known: Iterable[tuple[Kernel, Signs]],
    reduce: Callable[[Formula], Formula],
) -> Signs:
    """The signs left by a law on this very derivative, or by monotonicity from a value of known sign."""
    signs = ANY
    for law in laws:
        if law.sign and head(law.sign[0]) == head(kernel):
            inside = defined(*kernel.args) & law.region.subs(law.placed(kernel.args))
            signs &= law.sign[1] if reduce(inside) == TRUE else ANY
    slopes = slope_laws(kernel, laws)
    for other, given in known if slopes else ():
        if len(signs) > 1 and head(other) == head(kernel) and other != kernel:
            for side, ends in ((POSITIVE, (other, kernel)), (NEGATIVE, (kernel, other))):
                weak, strict = _rises(*ends, slopes) if given <= side | ZERO else (FALSE, FALSE)
                if reduce(weak) == TRUE:
                    signs &= side if given == side or reduce(strict) == TRUE else side | ZERO
    return signs
