from __future__ import annotations

from typing import TYPE_CHECKING

import click

from symlv.cli import options
from symlv.cli.output import Status
from symlv.errors import InputError

if TYPE_CHECKING:
    from symlv.model.model import Model


@click.command("check")
@click.option(
    "--claim",
    "claims",
    multiple=True,
    metavar="FORMULA",
    help="A claim to check, in place of the model's own.",
)
@click.option("--proofs", is_flag=True, help="Print the proofs too.")
@options.with_model
@options.with_report
@options.certificate
@options.limits
@options.as_json
def command(
    model: Model,
    proofs: bool,
    report: str | None,
    fragment: bool,
    certificate: str | None,
    timeout: float,
    as_json: bool,
) -> Status:
    """Prove or refute each claim about MODEL.

    The exit status is 0 if all are proved, 1 if one is refuted, 2 for bad input, and 3 if none is
    refuted and some are unknown.
    """
    from symlv.cli import records
    from symlv.cli.answer import Destination, asking
    from symlv.report import check_document

    if not model.claims:
        raise InputError('the model has no claim: add a line "claim FORMULA", or use --claim FORMULA')
    destination = Destination(as_json, report, fragment, certificate)
    with asking(model, timeout) as inquiry:
        setting = inquiry.setting()
        verdicts = inquiry.check_all(proofs=not as_json or report is not None)
    destination.deliver(
        inquiry,
        lambda: {"claims": [records.verdict(v, model) for v in verdicts], "notes": list(model.notes)},
        lambda: check_document(setting, verdicts, proofs=proofs),
        lambda: check_document(setting, verdicts, proofs=True),
    )
    destination.certify(inquiry, verdicts)
    found = {verdict.verdict for verdict in verdicts}
    return Status.REFUTED if "refuted" in found else Status.UNKNOWN if "unknown" in found else Status.DONE
