"""ksubmod-cert audit"""

from pathlib import Path
from typing import Annotated, Any

import typer

from ksubmod_cert.cli import model_options as shared
from ksubmod_cert.cli.output import Outcome, command
from ksubmod_cert.errors import InputError

SHEETS = (".csv", ".tsv", ".xlsx")


@command
def audit(
    flags: shared.ProblemFlags,
    path: Annotated[
        Path,
        typer.Argument(
            help="A certificate; a saved verdict, solution or proof; or a CSV of plays."
        ),
    ],
    model: shared.ModelFiles = None,
    exact: shared.Exact = False,
    confidence: Annotated[
        float, typer.Option(help="Of the confidence bound under --verbose.")
    ] = 0.95,
    plays: Annotated[
        bool, typer.Option("--plays", help="PATH lists plays; needs --model.")
    ] = False,
    log: Annotated[
        bool, typer.Option("--log", help="PATH logs the chances p and the gains b.")
    ] = False,
    monotone: Annotated[
        bool, typer.Option("--monotone", help="For --plays and --log: the functions are monotone.")
    ] = False,
    alpha: Annotated[float, typer.Option(help="For --log: the α of the selection regret.")] = 1.0,
) -> Outcome:
    """Recompute what a run or a saved answer claims, from its evidence.

    \b
    Example: ksubmod-cert audit covered --model models/coverage.toml
    """
    from ksubmod_cert import auditing

    settings = flags.settings()
    if log and (plays or model or settings) or plays and not model:
        raise InputError("--plays needs --model; --log takes neither, nor the model's options")
    if log:
        result = auditing.audit_log(
            path, monotone=monotone, alpha=alpha, exact=exact, confidence=confidence
        )
    elif plays:
        loaded = shared.load(model or [], settings)
        result = auditing.audit_plays(path, loaded, monotone=monotone or None, exact=exact)
    elif path.is_file() and path.suffix.lower() in SHEETS and path.name != "summary.csv":
        raise InputError(f"say what {path} is: --plays with --model, or --log")
    else:
        result = auditing.audit(
            path, model_for(path, model, settings), exact=exact, confidence=confidence
        )
    return Outcome(result.summary(), result.to_dict(), result.status)


def model_for(path: Path, files: list[str] | None, settings: dict[str, Any]) -> Any:
    from ksubmod_cert.auditing.door import recorded_identity

    if settings and not files:
        raise InputError("the model's options need --model")
    return shared.load(files, settings, recorded_identity(path)) if files else None
