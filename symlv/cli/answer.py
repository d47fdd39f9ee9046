"""What the commands that analyze have in common: asking with progress shown, and giving the answer."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from symlv import report as reports
from symlv.cli import output
from symlv.engine.inquiry import Inquiry
from symlv.errors import InputError
from symlv.model.model import Model


@contextmanager
def asking(model: Model, timeout: float) -> Iterator[Inquiry]:
    with output.progress() as progress:
        yield Inquiry(model, timeout, progress, keep_on_interrupt=True)


@dataclass(frozen=True)
class Destination:
    """Where an answer goes. Making one checks that the report can be written, before any work is done."""

    as_json: bool
    report: str | None
    fragment: bool

    def __post_init__(self) -> None:
        if self.fragment and not (self.report or "").lower().endswith(".tex"):
            raise InputError("--fragment needs --report FILE.tex")
        if self.report is not None:
            reports.check_target(self.report)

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
            output.write(
                reports.to_terminal(document(), width=output.width(), unicode=output.shows_unicode())
            )
        if inquiry.interrupted:
            raise KeyboardInterrupt
        if self.report is not None:
            reports.save((full_document or document)(), self.report, fragment=self.fragment)
