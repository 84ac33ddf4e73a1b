"""ksubmod-cert next"""

from pathlib import Path
from typing import Annotated

import typer

from ksubmod_cert.cli import model_options as shared
from ksubmod_cert.cli.audit import model_for
from ksubmod_cert.cli.output import Outcome, command
from ksubmod_cert.errors import InputError


@command
def next(
    flags: shared.FunctionFlags,
    job: Annotated[Path, typer.Argument(metavar="JOB", help="The folder that `run -o` writes.")],
    as_csv: Annotated[
        bool, typer.Option("--csv", help="Print the columns element and label, for each pick.")
    ] = False,
    model: Annotated[
        list[str] | None,
        typer.Option("--model", metavar="FILE", help="Needed only if the job is compact."),
    ] = None,
) -> Outcome:
    """Print the assignment that a job will play in its coming round. It changes nothing.

    \b
    Example: ksubmod-cert run model.toml -o job --resume
             ksubmod-cert next job
    """
    from ksubmod_cert.certificate.layout import HEADER
    from ksubmod_cert.jobs import next_play

    if not (job / HEADER).is_file():
        start = f"{job} -o job" if job.is_file() else f"MODEL -o {job}"
        raise InputError(
            f"{job} is not a job's folder; `ksubmod-cert run {start} --resume` makes one"
        )
    coming = next_play(job, model_for(job, model, flags.settings()))
    return Outcome(coming.csv() if as_csv else coming.summary(), coming.to_dict())
