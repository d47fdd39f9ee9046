"""The document of a parameter map."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from symlv.algebra.enclosure import approximate
from symlv.algebra.expr import Expr, symbol
from symlv.engine.results import Analysis, Census, ParameterMap, Region, Setting
from symlv.proof.formula import TRUE, atoms, zero
from symlv.proof.prose import Text, joined, listed, say
from symlv.report.answers import analysis_document
from symlv.report.document import Block, Document, Items, Section, Table

_MEANINGS = {
    "fold": "two equilibria merge",
    "Hopf": "two eigenvalues sum to 0; a Hopf point where they are imaginary",
    "zero eigenvalue": "an eigenvalue is 0",
    "existence": "an equilibrium enters or leaves the state space",
    "other": "the kind of an equilibrium changes",
}
_NUMBERS = {1: "a", 2: "two", 3: "three", 4: "four"}


def map_document(setting: Setting, found: ParameterMap) -> Document:
    names = listed([symbol(name) for name in found.parameters])
    rows = tuple(
        (_region(region), _sample(found, region), census_words(region.equilibria)) for region in found.regions
    )
    blocks: list[Block] = [
        say("The number and kinds of the equilibria depend on @names as follows.", names=names),
        Table((say("Region"), say("For example"), say("Equilibria")), rows),
    ]
    if found.boundaries:
        items = tuple((say(f"@b: {_MEANINGS[b.kind]}.", b=zero(b.polynomial)),) for b in found.boundaries)
        blocks += [say("The regions are bounded by roots of these equations."), Items(items)]
    blocks.append(_method(found))
    opening = analysis_document(setting, Analysis())
    return replace(opening, blocks=(*opening.blocks, Section(say("Map of the parameters"), tuple(blocks))))


def _region(region: Region) -> Text:
    if region.condition == TRUE:
        return say("all values")
    irrational = {k.expr: None for atom in atoms(region.condition) for k in atom.kernels if k.kind == "root"}
    near = [
        say(r"$@root \approx @value$", root=root, value=f"{approximate(root):.6g}") for root in irrational
    ]
    return (
        say("@c, where @near", c=region.condition, near=listed(near))
        if near
        else say("@c", c=region.condition)
    )


def _sample(found: ParameterMap, region: Region) -> Text:
    def shown(name: str, value: Expr) -> Text:
        if value.is_rational_number:
            return say("$@name = @value$", name=symbol(name), value=value)
        return say(r"$@name \approx @value$", name=symbol(name), value=f"{approximate(value):.6g}")

    return joined([shown(*pair) for pair in zip(found.parameters, region.sample, strict=True)], ", ")


def census_words(census: Census) -> Text:
    places: dict[str, list[Text]] = {}
    for (place, kind), count in Counter(census).items():
        noun = "non-hyperbolic point" if kind == "non-hyperbolic" else kind
        places.setdefault(place, []).append(say(f"{_NUMBERS.get(count, count)} {noun}{'s' * (count > 1)}"))
    return joined(
        [say("@kinds @place", kinds=listed(kinds), place=_place(place)) for place, kinds in places.items()],
        "; ",
    ) or say("none")


def _place(place: str) -> Text:
    if place in ("interior", "origin"):
        return say("in the interior" if place == "interior" else "at the origin")
    return say("with only @names", names=listed([symbol(name) for name in place[5:-1].split(", ")]))


def _method(found: ParameterMap) -> Text:
    curves = " The table leaves out the finitely many curves that part the cells." * (
        len(found.parameters) == 2
    )
    return say(
        "A cylindrical algebraic decomposition cuts the parameters into cells on which the conditions for the "
        f"existence and the kind of each equilibrium keep their signs. Each cell was decided at an exact point.{curves}"
    )
