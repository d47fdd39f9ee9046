"""Questions of satisfiability, put to z3 in several forms. Only "unsatisfiable" is ever trusted."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from itertools import chain
from typing import Any, Literal

import flint

from symlv.algebra.expr import Expr, as_expr, compose
from symlv.algebra.poly import Poly
from symlv.algebra.work import meter
from symlv.proof.formula import (
    FALSE,
    NONZERO,
    POSITIVE,
    RELATIONS,
    And,
    Atom,
    Formula,
    Or,
    all_of,
    atoms,
    conjuncts,
    map_leaves,
    sign_in,
)
from symlv.signs import clock
from symlv.signs.axioms import axioms
from symlv.signs.chart import Chart
from symlv.signs.instances import ground
from symlv.signs.probes import Probes

_SYMBOLS = {signs: name for name, signs in RELATIONS.items()} | {NONZERO: "distinct"}
_LARGEST_PROBLEM = 40_000
SHORTEST_RUN = 0.005


@dataclass(frozen=True)
class Outcome:
    """`values` gives variables and kernels by name, computed on demand."""

    status: Literal["unsatisfiable", "satisfiable", "unknown"]
    values: Callable[[], dict[str, Expr]] = dict


@dataclass
class Tally:
    """How often a problem was found unsatisfiable, so that a caller can tell whether it relied on z3."""

    count: int = 0


unsatisfiable = Tally()


@dataclass
class _Tried:
    outcome: Outcome = Outcome("unknown")
    seconds: float = 0.0
    by_solver: bool = False


@lru_cache(maxsize=5000)
def _tried(formula: Formula) -> _Tried:
    return _Tried()


def solve(formula: Formula, seconds: float) -> Outcome:
    """A solution is only a candidate, since kernels and quantifiers are relaxed."""
    tried = _tried(formula)
    if tried.outcome.status == "unknown" and seconds > tried.seconds:
        whole, enough = _grounded(formula), clock.remaining() >= seconds
        plain = _without_solver(whole)
        tried.outcome, tried.by_solver = plain or _by_solver(whole, seconds, formula), plain is None
        tried.seconds = seconds if enough else tried.seconds
    unsatisfiable.count += tried.by_solver and tried.outcome.status == "unsatisfiable"
    return tried.outcome


def _without_solver(whole: Formula) -> Outcome | None:
    if whole == FALSE:
        return Outcome("unsatisfiable")
    literals = (part for part in conjuncts(whole) if isinstance(part, Atom))
    probes = Probes({name: part.signs for part in literals if (name := part.poly.as_variable)}, {}, draw=1)
    if points := probes.meeting(whole):
        return Outcome("satisfiable", lambda: probes.first(points, _variables(whole)))
    return Outcome("unknown") if sum(len(atom.poly) for atom in atoms(whole)) > _LARGEST_PROBLEM else None


def _by_solver(whole: Formula, seconds: float, given: Formula) -> Outcome:
    """Try several forms of the problem and orders of its variables: z3's time depends much on both."""
    from symlv.signs import backend

    relaxed, names = _renamed(whole)
    stop = clock.spent() + seconds
    attempts = _attempts(relaxed)
    if any(kernel.kind == "applied" for kernel in given.kernels):
        # Instances of laws make many linear atoms, which suit z3's general core far better than nlsat.
        attempts = chain([(smtlib(relaxed), {}, {"tactic": "smt"}, 0.4)], attempts)
    for problem, back, options, share in attempts:
        clock.tick()
        left = min(stop - clock.spent(), clock.remaining())
        if left < SHORTEST_RUN:
            break
        verdict, value = backend.run(problem, options, min(left, max(0.04, seconds * share)))
        if verdict == "unsat":
            return Outcome("unsatisfiable")
        if verdict == "sat":
            return Outcome("satisfiable", partial(_values, value, back, names))
    return Outcome("unknown")


def relax(formula: Formula) -> tuple[Formula, dict[str, str]]:
    """A polynomial formula in v0, v1, … that can be satisfied if the given one can; and their names."""
    return _renamed(_grounded(formula))


def _grounded(formula: Formula) -> Formula:
    grounded = ground(formula) if formula.has_quantifiers or formula.has_properties else formula
    return grounded & axioms(grounded) if grounded.kernels else grounded


def _variables(formula: Formula) -> list[str]:
    return sorted({name for atom in atoms(formula) for name in atom.poly.variables})


def _renamed(formula: Formula) -> tuple[Formula, dict[str, str]]:
    names = _variables(formula)
    renaming = {name: Poly.variable(f"v{i}") for i, name in enumerate(names)}
    return _rewritten(formula, lambda poly: poly.compose(renaming)), {f"v{i}": n for i, n in enumerate(names)}


def _rewritten(formula: Formula, change: Callable[[Poly], Poly | Expr]) -> Formula:
    return map_leaves(formula, lambda a: sign_in(change(a.poly), a.signs) if isinstance(a, Atom) else a)


def _attempts(formula: Formula) -> Iterator[tuple[str, Mapping[str, Expr], dict[str, Any], float]]:
    formula, ones = _scaled(formula)
    plain = smtlib(formula)
    yield plain, ones, {}, 0.08
    forms = [(plain, ones)]
    if (charted := _charted(formula)) is not None:
        changed, more = _scaled(charted[0])
        images = {name: image.subs(more) for name, image in charted[1].items()}
        forms.insert(0, (smtlib(changed), ones | more | images))
        yield *forms[0], {}, 0.08
    for strategy in (1, 3, 5):
        for form in forms:
            yield *form, {"variable_ordering_strategy": strategy}, 0.06
    for seed in range(1, 60):
        yield *forms[seed % len(forms)], {"shuffle_vars": True, "seed": seed}, 0.05 if seed < 7 else 0.15


def _scaled(formula: Formula) -> tuple[Formula, dict[str, Expr]]:
    """Set to 1 the positive variables that a scaling symmetry of every polynomial can move to 1."""
    fixed = [
        name
        for part in conjuncts(formula)
        if isinstance(part, Atom) and part.signs == POSITIVE and (name := Expr(part.poly).as_variable)
    ]
    polys = {atom.poly for atom in atoms(formula)}
    degrees: Counter[str] = Counter()
    for poly in polys:
        degrees.update(poly.degrees)
    names = sorted(formula.symbols, key=lambda n: (n not in fixed, -degrees[n], n))
    rows = set()
    for poly in (poly for poly in polys if len(poly) > 1):
        first, *others = (dict(monomial) for monomial, _ in poly.terms())
        rows |= {tuple([other.get(n, 0) - first.get(n, 0) for n in names]) for other in others}
    meter.units += len(rows) * len(names) / 2
    if not fixed or not rows:
        return formula, {}
    basis, size = flint.fmpz_mat(sorted(rows)).nullspace()
    weights = flint.fmpq_mat(size, len(names), [basis[j, i] for i in range(size) for j in range(len(names))])
    leading = [
        next(n for n, weight in zip(names, row, strict=True) if weight) for row in weights.rref()[0].tolist()
    ]
    ones = {name: 1 for name in leading if name in fixed}
    return _rewritten(formula, lambda poly: poly.at(ones)), {name: as_expr(1) for name in ones}


def _charted(formula: Formula) -> tuple[Formula, Mapping[str, Expr]] | None:
    chart = Chart()
    literals = [part for part in conjuncts(formula) if isinstance(part, Atom)]
    for atom in sorted(literals, key=lambda a: (len(a.poly) > 1, a.signs != RELATIONS["="], a.poly.order)):
        chart = chart.given(atom.poly, atom.signs)
    if chart.contradictory:
        return FALSE, {}
    if not chart.images or not all(chart.affordable(atom.poly) for atom in atoms(formula)):
        return None

    def leaf(atom: Formula) -> Formula:
        assert isinstance(atom, Atom)
        clock.tick()
        known = chart.signs(atom.poly)
        if known <= atom.signs or not known & atom.signs:
            return ~FALSE if known <= atom.signs else FALSE
        return sign_in(chart.image(atom.poly), atom.signs)

    kept = [sign_in(Poly.variable(n), signs) for n, signs in chart.ranges.items() if n not in chart.images]
    kept += [sign_in(poly, signs) for poly, signs in chart.rest.items()]
    kept += [sign_in(image.den, NONZERO) for image in chart.images.values()]
    changed = all_of(kept) & map_leaves(formula, leaf)
    return (changed, chart.images) if sum(len(a.poly) for a in atoms(changed)) < _LARGEST_PROBLEM else None


def smtlib(formula: Formula) -> str:
    """Declarations and one assertion, for a formula that `relax` made."""
    lines = [f"(declare-const {name} Real)" for name in sorted(formula.symbols)]
    labels: dict[Formula, str] = {}

    def label(node: Formula) -> str:
        if node not in labels:
            if isinstance(node, Atom):
                body = f"({_SYMBOLS[node.signs]} {_polynomial(node.poly)} 0)"
            else:
                assert isinstance(node, And | Or)
                joiner, unit = ("and", "true") if isinstance(node, And) else ("or", "false")
                body = f"({joiner} {' '.join(map(label, node.parts))})" if node.parts else unit
            labels[node] = f"f{len(labels)}"
            lines.append(f"(define-fun {labels[node]} () Bool {body})")
        return labels[node]

    top = label(formula)
    return "\n".join([*lines, f"(assert {top})"])


@lru_cache(maxsize=2000)
def _polynomial(poly: Poly) -> str:
    def term(monomial: tuple[tuple[str, int], ...], coefficient: Fraction) -> str:
        number = str(coefficient) if coefficient > 0 else f"(- {-coefficient})"
        return (
            f"(* {number} {' '.join(name for name, k in monomial for _ in range(k))})" if monomial else number
        )

    return f"(+ 0 {' '.join(term(*pair) for pair in poly.terms())})"


def _values(
    own: Callable[[str], Expr], back: Mapping[str, Expr], names: Mapping[str, str]
) -> dict[str, Expr]:
    values = {}
    for name, original in names.items():
        image = back.get(name, as_expr(Poly.variable(name)))
        inner = {n: back[n] if n in back and n != name else own(n) for n in image.symbols}
        try:
            values[original] = compose(image.num, inner) / compose(image.den, inner)
        except ZeroDivisionError:
            values[original] = as_expr(1)
    return values
