"""ksubmod-cert report"""

from pathlib import Path
from typing import Annotated

import typer

from ksubmod_cert.cli import model_options as shared
from ksubmod_cert.cli.audit import model_for
from ksubmod_cert.cli.output import Outcome, command
from ksubmod_cert.display import Summary
from ksubmod_cert.saving import require_free


@command
def report(
    flags: shared.ProblemFlags,
    certificate: Annotated[
        Path, typer.Argument(help="A certificate's folder, or a saved verdict, solution or proof.")
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The page to write.")] = Path(
        "report.html"
    ),
    model: shared.ModelFiles = None,
    exact: shared.Exact = False,
    overwrite: shared.Overwrite = False,
) -> Outcome:
    """Audit a run or a saved answer, and write the result as one HTML page.

    \b
    Example: ksubmod-cert report covered --model models/coverage.toml -o report.html
    """
    from ksubmod_cert.auditing import audit
    from ksubmod_cert.report import write_report

    require_free(output, overwrite)
    settings = flags.settings()
    result = audit(certificate, model_for(certificate, model, settings), exact=exact)
    write_report(result, output, title=certificate.absolute().name, overwrite=overwrite)
    summary = Summary(result.summary().headline, [("report", str(output))])
    return Outcome(summary, {**result.to_dict(), "report": str(output)}, result.status)
