"""ksubmod-cert reproduce"""

from pathlib import Path
from typing import Annotated

import typer

from ksubmod_cert.cli import model_options as shared
from ksubmod_cert.cli.output import Outcome, command
from ksubmod_cert.errors import InputError


@command
def reproduce(
    claim: Annotated[
        str | None, typer.Argument(help="One claim, such as lemma-3.4. By default all.")
    ] = None,
    plots: Annotated[
        Path | None, typer.Option(help="Write the experiments' plots to this folder.")
    ] = None,
    proofs: Annotated[
        Path | None, typer.Option(help="Check the proof objects in this folder.")
    ] = None,
    write: Annotated[
        Path | None, typer.Option(help="Find the proof objects afresh, into this folder.")
    ] = None,
    coq: Annotated[
        bool, typer.Option("--coq", help="Also build the Coq proofs. Needs coqc, and a minute.")
    ] = False,
    overwrite: shared.Overwrite = False,
) -> Outcome:
    """Check the paper's statements, and ours. Exit 0 means that each came out as recorded.

    With no claim, it prints a table of them all, which gives their names.

    \b
    Example: ksubmod-cert reproduce lemma-3.4
    """
    from ksubmod_cert import claims
    from ksubmod_cert.claims.overview import overview
    from ksubmod_cert.claims.runner import FAILED

    if proofs and write:
        raise InputError("choose one of --proofs and --write")
    for folder in filter(None, (plots, write)):
        if folder.is_dir() and any(folder.iterdir()) and not overwrite:
            raise InputError(f"{folder} is not empty; choose another folder, or --overwrite")
    rows = claims.reproduce(claim, proofs=proofs or write, write=bool(write), plots=plots, coq=coq)
    status = (
        "done"
        if all(rows)
        else "refuted"
        if any(r.status == FAILED for r in rows)
        else "inconclusive"
    )
    data = {
        "status": status,
        "claims": [{**vars(row), "as_recorded": row.as_recorded} for row in rows],
    }
    return Outcome(overview(rows), data, status)
