"""Weaken a formula to one without quantifiers: name what exists, and apply "for all" to what is named."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, islice, pairwise, product

from symlv.algebra.expr import Expr, Kernel, ratio, symbol
from symlv.proof.definedness import defined
from symlv.proof.formula import (
    TRUE,
    And,
    Atom,
    Count,
    Formula,
    Or,
    Property,
    all_of,
    atoms,
    conjuncts,
    map_leaves,
    nodes,
    positive,
    same_point,
)
from symlv.signs.laws import Law, applied_kernels, is_law, laws_of, thresholds
from symlv.signs.mean_values import (
    head,
    mean_value,
    monotonicity,
    pairs,
    point_between,
    slope_head,
    slope_laws,
)

Point = tuple[Expr, ...]
_MOST_INSTANCES = 40
_MOST_MEAN_VALUES = 6
_MOST_KERNELS = 80
_ROUNDS = 2


def ground(formula: Formula) -> Formula:
    """A formula of atoms alone that can be satisfied if the given one can."""
    witnesses: dict[Count, list[Point]] = {}
    formula = _name_witnesses(formula, witnesses)
    for number in range(_ROUNDS):
        if formula.has_quantifiers:
            points = [point for named in witnesses.values() for point in named]
            formula = _name_witnesses(_instantiate(formula, points, not number), witnesses)
    if formula.has_quantifiers and applied_kernels(formula):
        formula = _name_witnesses(_with_calculus(formula), witnesses)
    return map_leaves(formula, lambda leaf: TRUE if isinstance(leaf, Count | Property) else leaf)


def _holds_at(node: Count, points: Sequence[Point]) -> Formula:
    return all_of(node.body.subs(dict(zip(node.bound, point, strict=True))) for point in points)


def _distinct(points: Sequence[Point]) -> Formula:
    return all_of(~same_point(p, q) for p, q in combinations(points, 2))


def _name_witnesses(formula: Formula, witnesses: dict[Count, list[Point]]) -> Formula:
    def leaf(node: Formula) -> Formula:
        if not isinstance(node, Count) or not node.affirmed:
            return node
        tag = len(witnesses)
        fresh = [tuple(symbol(f"_{name}.{tag}.{i}") for name in node.bound) for i in range(node.least)]
        points = witnesses.setdefault(node, fresh)
        if len(node.bound) == 1:
            apart = all_of(positive(q[0] - p[0]) for p, q in pairwise(points))
        else:
            apart = _distinct(points)
        return _name_witnesses(_holds_at(node, points), witnesses) & apart

    return map_leaves(formula, leaf)


def _instantiate(formula: Formula, points: Sequence[Point], first: bool) -> Formula:
    """Laws on unspecified functions stay in the formula, since their instances name further values."""
    kernels = _named_values(formula)
    topical = _topical(formula) if first and applied_kernels(formula) else None

    def leaf(node: Formula) -> Formula:
        if not isinstance(node, Count) or node.affirmed:
            return node
        laws = laws_of(node)
        matched = all_of(_instances(law, kernels, topical) for law in laws) & (node if laws else TRUE)
        if laws and all(_is_matched_whole(law) for law in laws):
            return matched
        candidates = [point for point in points if len(point) == len(node.bound)]
        # A free symbol with the name of a bound one is the point that the question is about.
        if set(node.bound) <= formula.symbols:
            candidates.insert(0, tuple(symbol(name) for name in node.bound))
        if node.least > 1 or laws:
            candidates += [k.args for k in kernels if len(k.args) == len(node.bound) and k.symbols]
        choices = islice(combinations(dict.fromkeys(candidates), node.least), _MOST_INSTANCES)
        return matched & all_of(
            ~(all_of(defined(*point) for point in chosen) & _distinct(chosen) & _holds_at(node, chosen))
            for chosen in choices
        )

    return map_leaves(formula, leaf)


def _topical(formula: Formula) -> frozenset[str]:
    """The symbols of which more is said, outside the quantifiers, than their sign."""
    plain = map_leaves(formula, lambda leaf: leaf if isinstance(leaf, Atom) else Property("quantified"))
    return frozenset().union(*(atom.symbols for atom in atoms(plain) if atom.kernels or len(atom.poly) > 1))


def _named_values(formula: Formula) -> tuple[Kernel, ...]:
    """The applications of unspecified functions in which no variable is bound."""
    return tuple(
        sorted(_free_applications(formula), key=lambda k: (len(k.expr.kernels), k.name))[:_MOST_KERNELS]
    )


@lru_cache(maxsize=20000)
def _free_applications(formula: Formula) -> frozenset[Kernel]:
    if isinstance(formula, And | Or):
        return frozenset().union(*map(_free_applications, formula.parts))
    if isinstance(formula, Count):
        return frozenset(k for k in _free_applications(formula.body) if k.symbols.isdisjoint(formula.bound))
    return frozenset(applied_kernels(formula))


@lru_cache(maxsize=4096)
def _triggers(law: Law, every: bool = False) -> list[tuple[Kernel, dict[str, int]]]:
    """The applications whose arguments give values to variables, with the position that gives each.

    Unless `every` one is wanted, those that give all the variables are preferred: they name no new point.
    """
    found = []
    for pattern in law.patterns:
        moving = [(i, arg) for i, arg in enumerate(pattern.args) if not arg.symbols.isdisjoint(law.variables)]
        positions = {name: i for i, arg in moving if (name := _affine_in(arg, law.variables))}
        if len(positions) == len(moving):
            found.append((pattern, positions))
    whole = [trigger for trigger in found if len(trigger[1]) == len(law.variables)]
    return found if every else whole or found


def _affine_in(value: Expr, variables: Sequence[str]) -> str | None:
    name, *others = sorted(value.symbols.intersection(variables))
    plain = not others and not any(name in kernel.symbols for kernel in value.kernels)
    return name if plain and value.num.degree(name) == 1 and not value.den.degree(name) else None


def _is_matched_whole(law: Law) -> bool:
    return {name for _, positions in _triggers(law) for name in positions} == set(law.variables)


def _bindings(law: Law, kernels: Sequence[Kernel], every: bool) -> Iterator[Point]:
    partial: list[dict[str, Expr]] = []
    for (pattern, positions), kernel in product(_triggers(law, every), kernels):
        if head(pattern) == head(kernel):
            partial.append({n: _solved(pattern.args[i], n, kernel.args[i]) for n, i in positions.items()})
    for found in partial:
        options = [
            [found[name]] if name in found else [other[name] for other in partial if name in other]
            for name in law.variables
        ]
        yield from product(*options)


def _solved(pattern: Expr, name: str, value: Expr) -> Expr:
    constant, slope = pattern.num.coefficients(name)
    return (value - ratio(constant, pattern.den)) / ratio(slope, pattern.den)


def _instances(law: Law, kernels: Sequence[Kernel], topical: frozenset[str] | None) -> Formula:
    """With the `topical` symbols, also at the thresholds of the law that are made of them."""
    points = list(dict.fromkeys(_bindings(law, kernels, topical is not None))) if law.variables else [()]
    if topical is not None and not (law.sign and any(law.sign[0].orders)):
        for i, name in enumerate(law.variables):
            for value in (v for v in thresholds(law.region, name, law.variables) if v.symbols <= topical):
                bases = points if len(law.variables) > 1 else [(value,)]
                points = points + [(*p[:i], value, *p[i + 1 :]) for p in bases if value or len(p) == 1]
    return all_of(_instance(law, point) for point in islice(dict.fromkeys(points), _MOST_INSTANCES))


@lru_cache(maxsize=20000)
def _instance(law: Law, point: Point) -> Formula:
    return law.at(dict(zip(law.variables, point, strict=True)))


def _with_calculus(formula: Formula) -> Formula:
    """Add what the laws on derivatives say about the values that the formula names."""
    every = [law for node in _leaves(formula) for law in laws_of(node)]
    # Laws of signs are used through monotonicity, which needs no new symbol and no product.
    subtle = {head(k) for law in every if not law.sign for k in law.patterns}
    mentioned = subtle | {head(law.sign[0]) for law in every if law.sign}

    def needs_point(kernel: Kernel) -> bool:
        slopes = [slope_head(head(kernel), i) for i in range(len(kernel.args))]
        return any(s in subtle or slope_head(s, i) in mentioned for i, s in enumerate(slopes))

    wanted = [pair for pair in pairs(_named_values(formula)) if needs_point(pair[0])]
    wanted.sort(key=lambda pair: sum(a != b for a, b in zip(pair[0].args, pair[1].args, strict=True)))
    fresh = [pair for pair in wanted[:_MOST_MEAN_VALUES] if point_between(*pair) not in formula.symbols]
    formula &= all_of(mean_value(*pair) for pair in fresh)
    kernels = _named_values(formula)
    ranges = {
        name: part.signs
        for part in conjuncts(formula)
        if isinstance(part, Atom) and not part.kernels and (name := Expr(part.poly).as_variable)
    }
    general = [law for node in conjuncts(formula) for law in laws_of(node)]

    def leaf(node: Formula) -> Formula:
        if not is_law(node):
            return node
        own = laws_of(node)
        found = [_instances(law, kernels, None) for law in own if wanted or law.sign]
        for first, second in pairs(kernels):
            if slope_laws(first, own):
                laws = slope_laws(first, dict.fromkeys([*general, *own]))
                signs = frozenset((n, s) for n, s in ranges.items() if n in first.symbols | second.symbols)
                found.append(monotonicity(first, second, laws, signs))
        return all_of(found)

    return map_leaves(formula, leaf)


def _leaves(formula: Formula) -> list[Formula]:
    return [node for node in nodes(formula) if isinstance(node, Count)]
