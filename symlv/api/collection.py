"""One report from the results on several systems."""

from __future__ import annotations

import os
from collections.abc import Iterable

from symlv import report
from symlv.api.results import Verdict, Verdicts, document_of
from symlv.errors import InputError
from symlv.report.joint import joint_document


def save(
    results: Iterable[object],
    path: str | os.PathLike[str],
    *,
    title: str = "",
    fragment: bool = False,
    figures: bool = True,
) -> None:
    """Write one report with a section for each result, in any format that a result's own `save` takes."""
    documents, claims = [], 0
    for result in results:
        if isinstance(result, Verdict | Verdicts) and result._numbered is not None:
            # Claims are numbered through the whole report, and proofs refer to them by number.
            documents.append(result._numbered(claims + 1))
            claims += len(result) if isinstance(result, Verdicts) else 1
        else:
            documents.append(document_of(result, figures))
    if not documents:
        raise InputError("there are no results to save")
    report.save(joint_document(documents, title), os.fspath(path), fragment=fragment)
