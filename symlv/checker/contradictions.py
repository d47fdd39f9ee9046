"""Checks that premises have no solution, step by step."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from symlv.checker import rules
from symlv.checker.appeals import confirmed_by_procedure, confirmed_by_solver, smt_problem
from symlv.checker.faults import Damaged, Unconfirmed, at, entry, quoted, require, typed
from symlv.checker.notation import Reader
from symlv.checker.premises import Premises
from symlv.proof.formula import Formula


@dataclass
class Trust:
    """What a statement rests on, besides exact expansion. Appeals are kept by their places in the file."""

    theorems: set[str] = field(default_factory=set)
    solver: dict[str, str] = field(default_factory=dict)
    procedures: set[str] = field(default_factory=set)

    def add(self, other: Trust) -> None:
        self.theorems |= other.theorems
        self.solver |= other.solver
        self.procedures |= other.procedures


class Contradictions:
    """The table of contradictions. Each is checked once."""

    def __init__(self, table: Mapping[str, Any], reader: Reader) -> None:
        self._table, self._read = table, reader
        self._checked: dict[str, Trust] = {}

    def check(self, key: Any, available: Collection[Formula]) -> Trust:
        """That no point satisfies all the available formulas."""
        if typed(key, str, "a reference to a contradiction") not in self._table:
            raise Damaged(f"there is no contradiction {quoted(key)}")
        with at(f"contradiction {quoted(key)}"):
            premises = [self._read.arithmetic(data) for data in entry(self._table[key], "premises", list)]
            for number, premise in enumerate(premises, 1):
                require(premise in available, f"premise {number} is not among what may be assumed here")
            if key not in self._checked:
                trust = Trust()
                self._refute(Premises().given(*premises), entry(self._table[key], "steps", list), key, trust)
                self._checked[key] = trust
        return self._checked[key]

    def _refute(self, premises: Premises, steps: list[Any], place: str, trust: Trust) -> None:
        for number, step in enumerate(steps, 1):
            if premises.contradictory:
                return
            with at(f"step {number}"):
                rule, here = entry(step, "rule", str), f"{place}.{number}"
                if rule == "solver":
                    if not confirmed_by_solver(premises):
                        raise Unconfirmed("z3 did not confirm that the premises have no solution")
                    trust.solver[here] = smt_problem(premises)
                    return
                if rule == "procedure":
                    if not confirmed_by_procedure(premises):
                        raise Unconfirmed("the procedures did not confirm that the premises have no solution")
                    trust.procedures.add(here)
                    return
                if rule == "suppose":
                    supposed = self._read.arithmetic(entry(step, "that", object))
                    self._refute(premises.given(supposed), entry(step, "steps", list), here, trust)
                    premises = premises.given(~supposed)
                else:
                    premises = self._follow(premises, rule, step)
        require(premises.contradictory, "the steps end with no contradiction")

    def _follow(self, premises: Premises, rule: str, step: dict[str, Any]) -> Premises:
        read = self._read

        def text(key: str) -> str:
            return entry(step, key, str)

        def items(key: str) -> list[Any]:
            return entry(step, key, list)

        def polys(data: Any) -> list[Any]:
            return [read.poly(own) for own in typed(data, list, "a product")]

        match rule:
            case "add":
                return rules.add(premises, [polys(term) for term in items("products")])
            case "let":
                return rules.let(
                    premises, read.name(text("name")), *map(read.poly, map(text, ("be", "over")))
                )
            case "eliminate":
                return rules.eliminate(premises, read.variable(text("variable")), read.poly(text("by")))
            case "name":
                formula = read.arithmetic(entry(step, "solutions of", object))
                return rules.name_solutions(premises, formula, [read.names(own) for own in items("as")])
            case "apply":
                formula = read.arithmetic(entry(step, "formula", object))
                return rules.apply(premises, formula, [read.point(own) for own in items("at")])
            case "mean value":
                return rules.mean_value(
                    premises, read.name(text("name")), *map(read.kernel, map(text, ("from", "to")))
                )
            case "root":
                low, high = (read.expr(text(key)) if key in step else None for key in ("above", "below"))
                return rules.root(premises, read.name(text("name")), read.poly(text("of")), low, high)
            case "compare":
                return premises.given(
                    rules.comparison(read.kernel(text("function")), read.point(items("at")))
                )
            case "axioms":
                return premises.given(rules.axioms_of([read.kernel(own) for own in items("of")]))
        raise Damaged(f"there is no rule {quoted(rule)}")
