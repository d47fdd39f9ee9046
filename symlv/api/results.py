"""What a `System` answers: immutable, in the caller's symbols, and readable in a terminal or a notebook."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal, Self, TypeVar

import sympy as sp

from symlv import report
from symlv.algebra.expr import Expr
from symlv.api.later import Lazy, later
from symlv.api.writing import Writer
from symlv.certify.request import Request, Result
from symlv.engine import results as engine
from symlv.engine.pasteable import pasteable_condition, pasteable_row
from symlv.engine.worker import DEFAULT_TIMEOUT
from symlv.errors import InputError, Undecided
from symlv.figures.ask import Illustrator, illustrated
from symlv.proof.formula import zero
from symlv.proof.prose import Text
from symlv.report.document import Figure
from symlv.report.files import writable, write_whole

T = TypeVar("T")
Numbered = Callable[[int], report.Document]
"""Gives the document on some claims, with the first of them under this number."""


class Values(Mapping[Any, Any]):
    """A read-only dict, which sympy's `subs` takes."""

    def __init__(self, items: Iterable[tuple[Any, Any]]) -> None:
        self._items = dict(items)

    def __getitem__(self, key: Any) -> Any:
        return self._items[key]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __hash__(self) -> int:
        return hash(frozenset(self._items.items()))

    def __repr__(self) -> str:
        return repr(self._items)

    def _repr_latex_(self) -> str:
        return f"${sp.latex(self._items)}$"


class _Shown(Lazy):
    _document: report.Document
    _request: Request | None = None

    def save(self, path: str | os.PathLike[str], *, fragment: bool = False) -> None:
        r"""Write a report, as .tex, .pdf, .html or .md, or a certificate, as .json.

        A `fragment` is a .tex file for \input.
        """
        if self._request is None or fragment or not os.fspath(path).lower().endswith(".json"):
            report.save(self._document, os.fspath(path), fragment=fragment)
            return
        target, made = writable(path), self._request.certificate()
        if made.lacking or not made.text:
            raise Undecided("; ".join(made.lacking) or "there is no verdict to certify")
        write_whole(target, made.text.encode())

    def __repr__(self) -> str:
        return report.to_terminal(self._document, width=100, unicode=True).rstrip()

    def _repr_latex_(self) -> str:
        return report.to_notebook(self._document)


class _Illustrated(_Shown):
    """Its figures are drawn when a report or a notebook first needs them."""

    _illustrator: Illustrator

    def save(self, path: str | os.PathLike[str], *, fragment: bool = False, figures: bool = True) -> None:
        """Write a report, with or without its `figures`, or a certificate, as for any other result."""
        if not figures or os.fspath(path).lower().endswith(".json"):
            super().save(path, fragment=fragment)
            return
        report.check_target(path)
        report.save(document_of(self), os.fspath(path), fragment=fragment)

    def _ipython_display_(self) -> None:
        from IPython import get_ipython
        from IPython.display import display

        display({"text/plain": repr(self), "text/latex": self._repr_latex_()}, raw=True)
        for block in self._illustrator.blocks if hasattr(get_ipython(), "kernel") else ():
            if isinstance(block, Figure):
                display({"image/svg+xml": block.svg, "text/plain": "<Figure>"}, raw=True)
                caption = replace(self._document, title="", blocks=(block.caption,))
                display({"text/latex": report.to_notebook(caption)}, raw=True)


def document_of(result: object, figures: bool = True) -> report.Document:
    if not isinstance(result, _Shown):
        raise InputError(
            f"a result of check, when, analyze or the like is needed, not {type(result).__name__}"
        )
    if figures and isinstance(result, _Illustrated):
        return illustrated(result._document, result._illustrator.blocks)
    return result._document


@dataclass(frozen=True, repr=False)
class Condition(_Shown):
    """The parameters at which a formula is proved true (`holds`), and proved false (`fails`).

    It is `exact` when nothing lies between; otherwise `reason` says what is missing.
    """

    holds: Any
    fails: Any
    exact: bool
    proof: str
    reason: str
    _document: report.Document = field(compare=False)
    _request: Request | None = field(default=None, compare=False)

    def __bool__(self) -> bool:
        raise TypeError("a condition is neither true nor false: look at .holds, or use System.check")


@dataclass(frozen=True, repr=False)
class Verdict(_Shown):
    """True if proved and false if refuted. The truth of an unknown verdict raises `Undecided`."""

    label: str
    verdict: Literal["proved", "refuted", "unknown"]
    counterexample: Mapping[Any, Any] | None
    proof: str
    correction: str
    reason: str
    _document: report.Document = field(compare=False)
    _request: Request | None = field(default=None, compare=False)
    _numbered: Numbered | None = field(default=None, compare=False)

    def __bool__(self) -> bool:
        if self.verdict == "unknown":
            raise Undecided(f"the verdict is unknown, which is neither true nor false. {self.reason}".strip())
        return self.verdict == "proved"


@dataclass(frozen=True, repr=False)
class Equilibrium(Lazy):
    """A point, and the parameters at which it `exists`. What has no short form is None.

    A continuum, or a point with no closed form, has `unknowns` that range over the solutions of `where`.
    """

    point: Mapping[Any, Any]
    exists: Any
    trace: Any
    det: Any
    eigenvalues: tuple[Any, ...] | None
    unknowns: tuple[Any, ...]
    where: Any

    def __repr__(self) -> str:
        clauses = "".join(f", {word} {condition}" for word, condition in self._clauses())
        return f"<Equilibrium {self.point}{clauses}>"

    def _repr_latex_(self) -> str:
        clauses = "".join(rf"\quad\text{{{word} }} {sp.latex(c)}" for word, c in self._clauses())
        return rf"$\displaystyle {sp.latex(tuple(self.point.values()))}{clauses}$"

    def _clauses(self) -> list[tuple[str, Any]]:
        clauses = {self.exists: "if", self.where: "where"}
        return [(word, condition) for condition, word in clauses.items() if condition is not sp.true]


class _ShownTuple(_Shown, tuple[T, ...]):
    def __new__(cls, items: Iterable[T], **private: Any) -> Self:
        made = super().__new__(cls, items)
        made.__dict__.update(private)
        return made

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("results are immutable")


class Equilibria(_ShownTuple[Equilibrium]):
    """A tuple that shows as a table."""


class Verdicts(_ShownTuple[Verdict]):
    """A tuple that is true if all its claims are proved, and false if one is refuted."""

    _numbered: Numbered | None = None

    def __bool__(self) -> bool:
        return not any(verdict.verdict == "refuted" for verdict in self) and all(self)


@dataclass(frozen=True, repr=False)
class Analysis(_Illustrated):
    """`undone` lists what could not be done, in the time or at all."""

    equilibria: tuple[Equilibrium, ...]
    undone: tuple[str, ...]
    _document: report.Document = field(compare=False)
    _illustrator: Illustrator = field(compare=False)
    _request: Request | None = field(default=None, compare=False)


@dataclass(frozen=True, repr=False)
class Dulac(_Shown):
    """div(θ·f), and the `condition` under which θ is a Dulac function."""

    theta: Any
    divergence: Any
    condition: Condition
    _document: report.Document = field(compare=False)


@dataclass(frozen=True)
class Region(Lazy):
    """Where `condition` holds there are these `equilibria`: a place and a kind for each."""

    condition: Any
    sample: Mapping[Any, Any]
    equilibria: tuple[tuple[str, str], ...]


@dataclass(frozen=True, repr=False)
class ParameterMap(_Illustrated):
    """`boundaries` pairs each equation that bounds a region with its kind, such as "fold" or "Hopf"."""

    parameters: tuple[Any, ...]
    boundaries: tuple[tuple[Any, str], ...]
    regions: tuple[Region, ...]
    _document: report.Document = field(compare=False)
    _illustrator: Illustrator = field(compare=False)


def _prose(paragraphs: Iterable[Text], separator: str = "\n\n") -> str:
    return separator.join(report.to_plain(text) for text in paragraphs if text)


@dataclass(frozen=True)
class Presenter:
    """Makes the public results from the engine's."""

    setting: engine.Setting
    writer: Writer
    timeout: float = DEFAULT_TIMEOUT

    def _request(self, *results: Result) -> Request:
        return Request(self.setting.model, results, self.timeout)

    def condition(self, found: engine.Condition) -> Condition:
        plain = pasteable_condition(found)
        return Condition(
            later(self.writer.condition, plain.holds),
            later(self.writer.condition, plain.fails),
            plain.exact,
            later(_prose, plain.proof),
            later(_prose, plain.missing, " "),
            later(report.when_document, self.setting, found),
            self._request(found),
        )

    def verdict(self, found: engine.Verdict) -> Verdict:
        values, numbered = found.counterexample, self._numbered([found])
        return Verdict(
            found.claim.label,
            found.verdict,
            None if values is None else later(self._counterexample, values),
            later(_prose, found.proof),
            later(_prose, [found.correction]),
            later(_prose, found.missing, " "),
            later(numbered, 1),
            self._request(found),
            numbered,
        )

    def _numbered(self, found: Sequence[engine.Verdict]) -> Numbered:
        return partial(report.check_document, self.setting, found, True)

    def _counterexample(self, values: Mapping[str, Expr]) -> Values:
        return Values(self._assigned(*item) for item in values.items())

    def _assigned(self, key: str, value: Expr) -> tuple[Any, Any]:
        symbols = self.writer.symbols
        name, bracket, rest = key.partition("(")
        if not bracket:
            return symbols.symbol(name), self.writer.value(value)
        # A Lambda, so that subs replaces the function at any argument.
        arguments = tuple(argument.strip() for argument in rest.removesuffix(")").split(","))
        own = symbols.copy()
        own.objects |= {argument: sp.Symbol(argument) for argument in arguments}
        return symbols.function(name), sp.Lambda(tuple(map(own.symbol, arguments)), Writer(own).value(value))

    def verdicts(self, found: Sequence[engine.Verdict]) -> Verdicts:
        numbered = self._numbered(found)
        return Verdicts(
            map(self.verdict, found),
            _document=later(numbered, 1),
            _request=self._request(*found),
            _numbered=numbered,
        )

    def equilibria(self, found: engine.Analysis) -> Equilibria:
        table = engine.Analysis(found.equilibria, undone=found.undone)
        return Equilibria(
            map(self._equilibrium, found.equilibria),
            _document=later(report.analysis_document, self.setting, table),
            _request=self._request(table),
        )

    def _equilibrium(self, row: engine.EquilibriumRow) -> Equilibrium:
        model, writer = self.setting.model, self.writer
        row, variables = pasteable_row(row, model), map(writer.symbols.symbol, model.variables)
        return Equilibrium(
            Values(zip(variables, map(writer.value, row.point), strict=True)),
            later(writer.condition, row.exists),
            None if row.trace is None else writer.value(row.trace),
            None if row.det is None else writer.value(row.det),
            None if row.eigenvalues is None else tuple(map(writer.value, row.eigenvalues)),
            tuple(map(writer.symbols.symbol, row.unknowns)),
            sp.true if row.where is None else later(writer.condition, row.where),
        )

    def analysis(self, found: engine.Analysis) -> Analysis:
        undone = tuple(map(report.to_plain, found.undone))
        return Analysis(
            self.equilibria(found),
            undone,
            later(report.analysis_document, self.setting, found),
            Illustrator(self.setting.model, self.timeout, found),
            self._request(found),
        )

    def parameter_map(self, found: engine.ParameterMap) -> ParameterMap:
        writer = self.writer
        parameters = tuple(map(writer.symbols.symbol, found.parameters))
        regions = (
            Region(
                later(writer.condition, r.condition),
                Values(zip(parameters, map(writer.value, r.sample), strict=True)),
                r.equilibria,
            )
            for r in found.regions
        )
        return ParameterMap(
            parameters,
            later(self._boundaries, found),
            tuple(regions),
            report.map_document(self.setting, found),
            Illustrator(self.setting.model, self.timeout, found),
        )

    def _boundaries(self, found: engine.ParameterMap) -> tuple[tuple[Any, str], ...]:
        return tuple((self.writer.condition(zero(b.polynomial)), b.kind) for b in found.boundaries)

    def dulac(self, found: engine.DulacResult) -> Dulac:
        return Dulac(
            self.writer.term(found.theta),
            self.writer.value(found.divergence),
            self.condition(found.condition),
            report.dulac_document(self.setting, found),
        )
