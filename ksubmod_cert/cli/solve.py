"""ksubmod-cert solve"""

import shlex
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ksubmod_cert.cli import model_options as shared
from ksubmod_cert.cli.output import Outcome, command
from ksubmod_cert.errors import InputError
from ksubmod_cert.saving import require_free


@command
def solve(
    flags: shared.ProblemFlags,
    targets: shared.Targets,
    method: Annotated[
        str,
        typer.Option(
            help="auto, greedy, lazy-greedy, randomized, clip, local-search, enumerate or exact."
        ),
    ] = "auto",
    time_limit: Annotated[
        float | None, typer.Option(help="Seconds for the search, and again for the bound.")
    ] = None,
    effort: Annotated[
        float | None,
        typer.Option(help="Work on the bound: 0 is none, 1 is usual, 10 is ten times that."),
    ] = None,
    seed: shared.Seed = 0,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write the assignment as CSV.")
    ] = None,
    save: Annotated[
        Path | None, typer.Option(help="Write the answer and its evidence as JSON, for audit.")
    ] = None,
    overwrite: shared.Overwrite = False,
) -> Outcome:
    """Find a good assignment, and bound how much better any other could be.

    \b
    Example: ksubmod-cert solve models/coverage.toml --budget 5 --save best.json
    """
    from ksubmod_cert.offline import dispatch
    from ksubmod_cert.readers.tables.values import write_assignment

    for path in filter(None, (output, save)):
        require_free(path, overwrite)
        if not path.parent.is_dir():
            raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    if output and save and output.resolve() == save.resolve():
        raise InputError(f"--output and --save both name {save}; they need a file each")
    settings = flags.settings()
    model = shared.load(targets, settings)
    best = dispatch.solve(model.problem, seed, method, time_limit, effort)
    summary = best.summary()
    if output:
        write_assignment(best.assignment, model.names, output, overwrite)
    if save:
        best.save(save, overwrite=overwrite, model=model)
        options = f"{shlex.quote(str(save))} {shared.as_options(targets, settings)}"
        step = f"check it with `ksubmod-cert audit {options}`"
        summary = replace(summary, next_step=summary.next_step or step)
    return Outcome(summary, best.to_dict())
