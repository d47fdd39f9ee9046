"""One document from those on several systems."""

from __future__ import annotations

from collections.abc import Sequence

from symlv.proof.prose import say
from symlv.report.document import Document, Section, Vocabulary


def joint_document(documents: Sequence[Document], title: str = "") -> Document:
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
    return Document(title, sections, vocabulary)
