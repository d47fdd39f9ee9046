"""Premises together with the steps that led to them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from symlv.algebra.expr import Expr, Kernel, symbol
from symlv.algebra.poly import ONE, Poly
from symlv.checker import rules
from symlv.checker.premises import Premises
from symlv.proof.formula import FALSE, NONNEGATIVE, NONPOSITIVE, ZERO, Count, Formula, Signs, times
from symlv.signs import clock

Step = dict[str, Any]


@dataclass(frozen=True)
class Line:
    """`tried` marks what was done on the way here, and `points` are the solutions that were named."""

    premises: Premises
    steps: tuple[Step, ...] = ()
    tried: frozenset[Any] = frozenset()
    points: tuple[tuple[str, ...], ...] = ()

    @property
    def closed(self) -> bool:
        return self.premises.contradictory

    def signs(self, poly: Poly) -> Signs:
        return self.premises.signs(poly)

    def marked(self, mark: Any) -> Line:
        return replace(self, tried=self.tried | {mark})

    def _after(self, premises: Premises, step: Step) -> Line:
        clock.tick()
        return replace(self, premises=premises, steps=(*self.steps, step))

    def new_names(self, stem: str) -> Iterator[str]:
        names = (f"{stem_of(stem)}.{number}" for number in count(1))
        return (name for name in names if name not in self.premises.symbols and name not in self.tried)

    def add(self, *products: Sequence[Poly]) -> Line:
        terms = [[factor for factor in term if factor != 1] or [ONE] for term in products if all(term)]
        return self._after(rules.add(self.premises, terms), {"rule": "add", "products": terms})

    def eliminate(self, name: str, equation: Poly) -> Line:
        step = {"rule": "eliminate", "variable": name, "by": equation}
        return self._after(rules.eliminate(self.premises, name, equation), step).marked(name)

    def slack(self, name: str, top: Poly, bottom: Poly = ONE) -> Line:
        """Trade a variable for the quotient, in which it occurs linearly."""
        new = next(self.new_names("s"))
        step = {"rule": "let", "name": new, "be": top, "over": bottom}
        named = self._after(rules.let(self.premises, new, top, bottom), step)
        equation = Poly.variable(new) * bottom - top
        if named.closed or named.signs(equation) != ZERO or 0 in named.signs(equation.coefficients(name)[-1]):
            return named if named.closed else self
        return named.eliminate(name, equation)

    def name(self, formula: Count) -> Line:
        used: set[str] = set()
        names = []
        for _ in range(formula.least):
            own = []
            for stem in formula.bound:
                own.append(next(name for name in self.new_names(stem) if name not in used))
                used.add(own[-1])
            names.append(tuple(own))
        step = {"rule": "name", "solutions of": formula, "as": names}
        named = self._after(rules.name_solutions(self.premises, formula, names), step)
        return replace(named, points=(*self.points, *names))

    def apply(self, formula: Count, points: Sequence[rules.Point]) -> Line:
        step = {"rule": "apply", "formula": formula, "at": points}
        return self._after(rules.apply(self.premises, formula, points), step)

    def mean_value(self, first: Kernel, second: Kernel) -> Line:
        name = next(self.new_names("t"))
        step = {"rule": "mean value", "name": name, "from": first, "to": second}
        return self._after(rules.mean_value(self.premises, name, first, second), step)

    def root(self, formula: Count, poly: Poly, low: Expr | None, high: Expr | None) -> Line:
        """A root of a polynomial in the bound variable, and what the formula says of it."""
        (bound,) = formula.bound
        name = next(self.new_names(bound))
        poly = poly.compose({bound: Poly.variable(name)})
        step = {"rule": "root", "name": name, "of": poly, "above": low, "below": high}
        found = self._after(rules.root(self.premises, name, poly, low, high), step).marked(name)
        return found.apply(formula, [(symbol(name),)]) if formula in found.premises.others else found

    def compare(self, kernel: Kernel, args: tuple[Expr, ...]) -> Line:
        step = {"rule": "compare", "function": kernel, "at": args}
        return self._after(self.premises.given(rules.comparison(kernel, args)), step).marked((kernel, args))

    def axioms(self, *kernels: Kernel) -> Line:
        step = {"rule": "axioms", "of": kernels}
        return self._after(self.premises.given(rules.axioms_of(kernels)), step).marked(frozenset(kernels))

    def without(self, case: Formula, refute: Callable[[Line], Line | None]) -> Line | None:
        """The line with the negation of a case, if the case can be refuted."""
        clock.tick()
        refuted = refute(replace(self, premises=self.premises.given(case), steps=()))
        if refuted is None:
            return None
        step = {"rule": "suppose", "that": case, "steps": refuted.steps}
        return self._after(self.premises.given(~case), step)

    def appeal(self, rule: str) -> Line:
        return self._after(Premises().given(FALSE), {"rule": rule})


def oriented(poly: Poly, signs: Signs) -> tuple[Poly, Signs]:
    """The same literal, about a polynomial that is not negative if it has one sign."""
    flip = signs <= NONPOSITIVE and not signs <= NONNEGATIVE
    return (-poly, times(signs, frozenset({-1}))) if flip else (poly, signs)


def stem_of(name: str) -> str:
    """x, for x*, x' or x.2."""
    found = re.search(r"[^\W\d_]\w*", name)
    return found[0] if found else "u"
