"""ksubmod-cert example"""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from ksubmod_cert import examples
from ksubmod_cert.cli import model_options as shared
from ksubmod_cert.cli.output import Outcome, command
from ksubmod_cert.display import Summary


@command
def example(
    name: Annotated[
        str | None,
        typer.Argument(help=f"all, {', '.join(examples.catalogue())}. Leave it out for a list."),
    ] = None,
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder.")] = Path("models"),
    overwrite: shared.Overwrite = False,
) -> Outcome:
    """Copy out an example model with its data, to try or to adapt.

    \b
    Example: ksubmod-cert example sensors
    """
    if name is None:
        listed = {name: examples.purpose(path) for name, path in examples.catalogue().items()}
        step = "`ksubmod-cert example NAME` copies one out, and `example all` every one"
        return Outcome(
            Summary("example models", [*listed.items()], next_step=step), {"examples": listed}
        )
    files = [str(path) for path in examples.copy_out(name, output, overwrite)]
    step = f"`ksubmod-cert show {shlex.quote(files[0])}` says what it holds"
    summary = Summary(
        f"copied {len(files):,} file{'s' * (len(files) != 1)} to {output}",
        details=[("file", path) for path in files],
        next_step=step * files[0].endswith(".toml"),
    )
    return Outcome(summary, {"files": files})
