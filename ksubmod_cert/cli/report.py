"""ksubmod-cert report"""

from pathlib import Path
from typing import Annotated

import typer

from ksubmod_cert.cli import model_options as shared
from ksubmod_cert.cli.audit import model_for
from ksubmod_cert.cli.output import JsonFlag, Outcome, command
from ksubmod_cert.errors import InputError
from ksubmod_cert.saving import require_free


@command
def report(
    certificate: Annotated[Path, typer.Argument(help="The certificate's folder.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The page to write.")] = Path(
        "report.html"
    ),
    model: shared.ModelFiles = None,
    overrides: shared.Overrides = None,
    exact: shared.Exact = False,
    overwrite: shared.Overwrite = False,
    as_json: JsonFlag = False,
) -> Outcome:
    """Audit a certificate and write the result as one HTML page."""
    from ksubmod_cert.auditing import AuditResult, audit
    from ksubmod_cert.report import write_report

    require_free(output, overwrite)
    result = audit(
        certificate, model_for(certificate, model, shared.settings_from(overrides)), exact=exact
    )
    if not isinstance(result, AuditResult):
        raise InputError(f"{certificate} is a saved verdict; reports are for certificates")
    write_report(result, output, title=certificate.absolute().name, overwrite=overwrite)
    return Outcome(
        f"{result.headline}\nreport: {output}",
        {**result.to_dict(), "report": str(output)},
        result.status,
    )
