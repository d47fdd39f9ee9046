"""The one door to z3. Only "unsatisfiable" is ever trusted; a solution is a candidate."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from typing import Any, Literal

import flint
import z3

from symlv.algebra.enclosure import approximate
from symlv.algebra.expr import Expr, as_expr, compose
from symlv.algebra.functions import real_roots
from symlv.algebra.poly import Poly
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

_SYMBOLS = {signs: name for name, signs in RELATIONS.items()} | {NONZERO: "distinct"}
_LARGEST_PROBLEM = 40_000


@dataclass(frozen=True)
class Outcome:
    """`values` gives variables and kernels by name, computed on demand."""

    status: Literal["unsatisfiable", "satisfiable", "unknown"]
    values: Callable[[], dict[str, Expr]] = dict


@dataclass
class _Load:
    """Wall time over processor time lately. z3 stops by the wall clock, and budgets are processor time."""

    factor: float = 1.0


@dataclass
class Tally:
    """How often a problem was found unsatisfiable, so that a caller can tell whether it relied on z3."""

    count: int = 0


_load, unsatisfiable = _Load(), Tally()


def solve(formula: Formula, seconds: float) -> Outcome:
    """Try several forms of the problem and orders of its variables: z3's time depends much on both."""
    relaxed, names = relax(formula)
    if relaxed == FALSE:
        return Outcome("unsatisfiable")
    if sum(len(atom.poly) for atom in atoms(relaxed)) > _LARGEST_PROBLEM:
        return Outcome("unknown")
    stop = time.process_time() + seconds
    attempts = _attempts(relaxed)
    if any(kernel.kind == "applied" for kernel in formula.kernels):
        # Instances of laws make many linear atoms, which suit z3's general core far better than nlsat.
        attempts = chain([(smtlib(relaxed), {}, {"tactic": "smt"}, 0.4)], attempts)
    for problem, back, options, share in attempts:
        clock.tick()
        left = min(stop - time.process_time(), clock.remaining())
        if left < 0.005:
            break
        verdict, model = _run(problem, options, min(left, max(0.04, seconds * share)))
        if verdict == z3.unsat:
            unsatisfiable.count += 1
            return Outcome("unsatisfiable")
        if verdict == z3.sat:
            return Outcome("satisfiable", lambda m=model, b=back: _values(m, b, names))  # type: ignore[misc]
    return Outcome("unknown")


def relax(formula: Formula) -> tuple[Formula, dict[str, str]]:
    """A polynomial formula in v0, v1, … that can be satisfied if the given one can; and their names."""
    grounded = ground(formula)
    whole = grounded & axioms(grounded)
    names = sorted({name for atom in atoms(whole) for name in atom.poly.variables})
    renaming = {name: Poly.variable(f"v{i}") for i, name in enumerate(names)}
    return _rewritten(whole, lambda poly: poly.compose(renaming)), {f"v{i}": n for i, n in enumerate(names)}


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
    names = sorted(formula.symbols, key=lambda n: (n not in fixed, -sum(p.degree(n) for p in polys), n))
    rows = set()
    for poly in polys:
        first, *others = (dict(monomial) for monomial, _ in poly.terms())
        rows |= {tuple(other.get(n, 0) - first.get(n, 0) for n in names) for other in others}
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


def _polynomial(poly: Poly) -> str:
    def term(monomial: tuple[tuple[str, int], ...], coefficient: Fraction) -> str:
        number = str(coefficient) if coefficient > 0 else f"(- {-coefficient})"
        return (
            f"(* {number} {' '.join(name for name, k in monomial for _ in range(k))})" if monomial else number
        )

    return f"(+ 0 {' '.join(term(*pair) for pair in poly.terms())})"


def _nonlinear(options: Mapping[str, Any]) -> Any:
    """z3's qfnra-nlsat without its step "factor", which corrupts the heap when a timeout interrupts it."""
    plain = z3.With("simplify", elim_and=True, blast_distinct=True)
    steps = (
        "propagate-values",
        "solve-eqs",
        "elim-uncnstr",
        "elim-term-ite",
        plain,
        "tseitin-cnf-core",
        plain,
    )
    return z3.Then(
        plain, *steps[:2], z3.With("purify-arith", complete=False), *steps[2:], z3.With("nlsat", **options)
    )


def _run(problem: str, options: Mapping[str, Any], seconds: float) -> tuple[Any, Any]:
    wall, processor = time.monotonic(), time.process_time()
    try:
        solver = (z3.Tactic(options["tactic"]) if "tactic" in options else _nonlinear(options)).solver()
        solver.set(
            "timeout", max(1, int(1000 * min(seconds * _load.factor, clock.remaining() * _load.factor)))
        )
        solver.from_string(problem)
        verdict = solver.check()
        if verdict == z3.unknown and "out of memory" in solver.reason_unknown():
            raise MemoryError
    except z3.Z3Exception as error:
        # z3 may be left half way through a change, so it is not asked again in this process.
        if "out of memory" in str(error):
            raise MemoryError from None
        return z3.unknown, None
    wall, processor = time.monotonic() - wall, time.process_time() - processor
    if wall > 0.03:
        _load.factor = (_load.factor + min(6.0, max(1.0, wall / max(processor, 1e-3)))) / 2
    return verdict, solver.model() if verdict == z3.sat else None


def _values(model: Any, back: Mapping[str, Expr], names: Mapping[str, str]) -> dict[str, Expr]:
    def own(name: str) -> Expr:
        return exact_number(model.eval(z3.Real(name), model_completion=True))

    values = {}
    for name, original in names.items():
        image = back.get(name, as_expr(Poly.variable(name)))
        inner = {n: back[n] if n in back and n != name else own(n) for n in image.symbols}
        try:
            values[original] = compose(image.num, inner) / compose(image.den, inner)
        except ZeroDivisionError:
            values[original] = as_expr(1)
    return values


def exact_number(value: Any) -> Expr:
    """A rational or algebraic number of z3's, as an expression."""
    if z3.is_rational_value(value):
        return as_expr(value.as_fraction())
    poly = Poly.from_terms(((("z", i),), c.as_fraction()) for i, c in enumerate(value.poly()))
    near = float(value.approx(40).as_fraction())
    return min(real_roots(poly), key=lambda root: abs(approximate(root) - near))
