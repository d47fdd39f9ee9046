"""The table of equilibria. An entry that is too long for it goes below it, by name."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from symlv.algebra import terms as t
from symlv.engine.results import EquilibriumRow
from symlv.proof.formula import FALSE, TRUE, Formula
from symlv.proof.prose import Text, joined, listed, say
from symlv.report import boxes
from symlv.report.document import Block, Items, Only, Table, Vocabulary
from symlv.report.setting import equations
from symlv.report.spans import Setter
from symlv.report.widths import width
from symlv.report.wording import KINDS

# In ems. Together with the name they fit the page of a fragment, or all but the rarest do.
_WIDEST_POINT, _WIDEST_CONDITION = 17.0, 13.0


def equilibria_blocks(rows: Sequence[EquilibriumRow], vocabulary: Vocabulary) -> list[Block]:
    table = _TableBuilder(vocabulary, Setter(vocabulary))
    variables = t.Point(tuple(map(t.Name, vocabulary.variables)))
    header = (Text(""), say("@a", a=variables), Text("exists"))
    typeset = Table(header, tuple(map(table.cells, rows)))
    return [
        Only("typeset", (typeset, *table.below, *_kinds(rows))),
        Only("terminal", (Items(tuple(map(_in_words, rows))),)),
    ]


def _kinds(rows: Sequence[EquilibriumRow]) -> list[Block]:
    items = [(say("@e is @a.", e=row.name, a=joined(said, "; ")),) for row in rows if (said := _types(row))]
    return [Text("Where they exist, they are of the following types."), Items(tuple(items))] if items else []


def _types(row: EquilibriumRow) -> list[Text]:
    return [
        say("@a" if condition == TRUE else "@a if and only if @b", a=KINDS.get(kind, (kind,))[0], b=condition)
        for kind, condition in row.kinds
        if condition != FALSE
    ]


def _ranging(row: EquilibriumRow) -> Text:
    unknowns = listed([t.Name(name) for name in row.unknowns])
    if row.where is None or row.where == TRUE:
        return say("for all @a", a=unknowns) if row.unknowns else Text("")
    return say("for all @a with @b" if row.continuum else "where @b", a=unknowns, b=row.where)


def _in_words(row: EquilibriumRow) -> tuple[Block, ...]:
    point = joined([say("$@e = @p$", e=row.name, p=row.point), _ranging(row)], ", ")
    exists = Text("always exists") if row.exists == TRUE else say("exists if and only if @a", a=row.exists)
    return (point, exists, *(say("is @a", a=kind) for kind in _types(row)))


@dataclass
class _TableBuilder:
    vocabulary: Vocabulary
    setter: Setter
    below: list[Block] = field(default_factory=list)
    conditions: dict[Formula, str] = field(default_factory=dict)

    def width(self, value: Any) -> float:
        return width(boxes.stacked(self.setter.row(value)))

    def cells(self, row: EquilibriumRow) -> tuple[Text, ...]:
        return row.name, self.point(row), self.condition(row.exists)

    def point(self, row: EquilibriumRow) -> Text:
        shown: list[Any] = list(row.point)
        taken = {name for value in row.point for name in value.symbols}
        for index in sorted(range(len(shown)), key=lambda index: -self.width(shown[index])):
            name = self.vocabulary.variables[index] + "*"
            if self.width(shown) > _WIDEST_POINT and name not in taken and self.width(shown[index]) > 2.5:
                shown[index] = t.Name(name)
        named = [(a, b) for a, b in zip(shown, row.point, strict=True) if isinstance(a, t.Name)]
        if self.width(shown) > _WIDEST_POINT:
            self.below.append(
                joined([say("We have $@e = @p$", e=row.name, p=row.point), _ranging(row)], ", ")
            )
            self.below[-1] = say("@a.", a=self.below[-1])
            return Text("see below")
        if named:
            values = joined([say("$$@a$$", a=equations(named)), _ranging(row)], ", ")
            self.below.append(say("In @e, @a.", e=row.name, a=values))
        elif row.unknowns:
            unknowns = listed([t.Name(name) for name in row.unknowns])
            free = row.where is None or row.where == TRUE
            verb = "takes" if len(row.unknowns) == 1 else "take"
            template = f"In @e, @a {verb} all values" + ("." if free else " with @b.")
            self.below.append(say(template, e=row.name, a=unknowns, b=row.where))
        return say("@a", a=tuple(shown))

    def condition(self, exists: Formula) -> Text:
        if exists == TRUE:
            return Text("always")
        if self.width(exists) <= _WIDEST_CONDITION:
            return say("if @a", a=exists)
        if exists not in self.conditions:
            self.conditions[exists] = f"(C{len(self.conditions) + 1})"
            self.below.append(say("Condition @a is @b.", a=self.conditions[exists], b=exists))
        return say("if @a", a=self.conditions[exists])
