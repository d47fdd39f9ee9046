"""One report from the results on several systems."""

from __future__ import annotations

import os
from collections.abc import Iterable

from symlv import report
from symlv.api.results import document_of
from symlv.errors import InputError
from symlv.proof.prose import say
from symlv.report.document import Document, Section, Vocabulary


def save(
    results: Iterable[object],
    path: str | os.PathLike[str],
    *,
    title: str = "",
    fragment: bool = False,
    figures: bool = True,
) -> None:
    """Write one report with a section for each result, in any format that a result's own `save` takes."""
    documents = [document_of(result, figures) for result in results]
    if not documents:
        raise InputError("there are no results to save")
    sections = tuple(
        Section(say("@title", title=document.title or f"System {number}"), document.blocks)
        for number, document in enumerate(documents, 1)
    )
    words = [document.vocabulary for document in documents]
    vocabulary = Vocabulary(
        tuple(dict.fromkeys(name for own in words for name in own.variables)),
        tuple(dict.fromkeys(name for own in words for name in own.names)),
        {name: arguments for own in words for name, arguments in own.functions.items()},
        tuple(hint for own in words for hint in own.hints),
    )
    report.save(Document(title, sections, vocabulary), os.fspath(path), fragment=fragment)
