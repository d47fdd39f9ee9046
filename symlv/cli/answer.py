"""What the commands that analyze have in common: asking with progress shown, and giving the answer."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from symlv import report as reports
from symlv.cli import output
from symlv.engine.inquiry import Inquiry
from symlv.errors import InputError, Undecided
from symlv.model.model import Model
from symlv.report.files import writable, write_whole

if TYPE_CHECKING:
    from symlv.certify.request import Result
    from symlv.figures.ask import Subject


@contextmanager
def asking(model: Model, timeout: float) -> Iterator[Inquiry]:
    with output.progress() as progress:
        yield Inquiry(model, timeout, progress, keep_on_interrupt=True)


def as_text(document: reports.Document) -> str:
    return reports.to_terminal(document, width=output.width(), unicode=output.shows_unicode())


def with_figures(document: reports.Document, asked: Inquiry, found: Subject) -> reports.Document:
    from symlv.figures.ask import blocks_for, illustrated

    with asking(asked.model, asked.timeout) as inquiry:
        return illustrated(document, blocks_for(inquiry, found))


@dataclass(frozen=True)
class Destination:
    """Where an answer goes. Making one checks that the report can be written, before any work is done."""

    as_json: bool
    report: str | None
    fragment: bool
    certificate: str | None = None

    def __post_init__(self) -> None:
        if self.fragment and not (self.report or "").lower().endswith(".tex"):
            raise InputError("--fragment needs --report FILE.tex")
        if self.report is not None:
            reports.check_target(self.report)
        if self.certificate is not None:
            writable(self.certificate)
            if not self.certificate.lower().endswith(".json"):
                raise InputError(f"cannot write {self.certificate}: the name of a certificate ends in .json")

    def deliver(
        self,
        inquiry: Inquiry,
        record: Callable[[], dict[str, Any]],
        document: Callable[[], reports.Document],
        full_document: Callable[[], reports.Document] | None = None,
    ) -> None:
        """Print the JSON `record` or the `document`, then write the report, by default the same document.

        After Ctrl-C, what was found is printed and an earlier report is left as it is.
        """
        if self.as_json:
            output.write_json(record())
        else:
            output.write(as_text(document()))
        if inquiry.interrupted:
            raise KeyboardInterrupt
        if self.report is not None:
            reports.save((full_document or document)(), self.report, fragment=self.fragment)

    def certify(self, inquiry: Inquiry, results: Sequence[Result]) -> None:
        """Write the certificate. If it lacks a result, say so, with the status of an unknown."""
        if self.certificate is None:
            return
        from symlv.certify.request import Request

        with output.progress() as progress:
            made = Request(inquiry.model, results, inquiry.timeout).certificate(progress)
        if made.text:
            write_whole(writable(self.certificate), made.text.encode())
        elif not made.lacking:
            output.complain("no certificate was written, since there is no verdict")
        if made.lacking:
            raise Undecided("; ".join(made.lacking))
