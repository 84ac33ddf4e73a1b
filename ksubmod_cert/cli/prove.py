"""ksubmod-cert prove"""

from pathlib import Path
from typing import Annotated

import typer

from ksubmod_cert.cli import model_options as shared
from ksubmod_cert.cli.output import Outcome, command
from ksubmod_cert.saving import require_free


@command
def prove(
    inequality: Annotated[
        str, typer.Argument(help="In quotes. f(1,0) gives label 1 to the first of two elements.")
    ],
    k: Annotated[int, typer.Option("--k", "-k", help="The number of labels.")],
    monotone: Annotated[bool, typer.Option("--monotone", help="Only for monotone f.")] = False,
    nonnegative: Annotated[bool, typer.Option("--nonnegative", help="Only for f >= 0.")] = False,
    given: Annotated[
        list[str] | None,
        typer.Option(metavar="INEQUALITY", help="Only for f that meet this; repeat for several."),
    ] = None,
    save: Annotated[Path | None, typer.Option(help="Save the evidence, for audit.")] = None,
    overwrite: shared.Overwrite = False,
    time_limit: Annotated[float, typer.Option(help="Give up after this many seconds.")] = 60.0,
) -> Outcome:
    """Decide a linear inequality for every k-submodular function.

    One name, such as c, may stand for a constant, whose best value is then found. The limits are
    (k+1)^n <= 1,024 and k <= 15. Put a space before a leading minus sign.

    \b
    Example: ksubmod-cert prove "f(1,1) + f(2,2) >= 2*f(0,0)" -k 3
    """
    from ksubmod_cert import proving

    if save:
        require_free(save, overwrite)
    verdict = proving.prove(
        inequality,
        k,
        monotone=monotone,
        nonnegative=nonnegative,
        given=given or (),
        time_limit=time_limit,
    )
    if save:
        verdict.save(save, overwrite=overwrite)
    return Outcome(verdict.summary(), verdict.to_dict(), verdict.status)
