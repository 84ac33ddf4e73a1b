"""ksubmod-cert solve"""

import shlex
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from ksubmod_cert.cli import model_options as shared
from ksubmod_cert.cli.output import JsonFlag, Outcome, command
from ksubmod_cert.errors import InputError
from ksubmod_cert.saving import require_free


@command
def solve(
    targets: shared.Targets,
    family: shared.Family = None,
    n: shared.Elements = None,
    k: shared.Labels = None,
    overrides: shared.Overrides = None,
    budget: shared.Budget = None,
    label_budget: shared.LabelBudget = None,
    costs: shared.Costs = None,
    capacity: shared.Capacity = None,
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
    as_json: JsonFlag = False,
) -> Outcome:
    """Find a good assignment, and bound how much better any other could be.

    \b
    Example: ksubmod-cert solve models/coverage.toml --budget 5 --save best.json
    """
    from ksubmod_cert.offline import maximize
    from ksubmod_cert.readers.tables.values import write_assignment

    for path in filter(None, (output, save)):
        require_free(path, overwrite)
        if not path.parent.is_dir():
            raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    if output and save and output.resolve() == save.resolve():
        raise InputError(f"--output and --save both name {save}; they need a file each")
    limits = shared.limits_from(budget, label_budget, costs, capacity)
    model = shared.load(
        targets, shared.settings_from(overrides, family=family, n=n, k=k, constraints=limits)
    )
    options = {"method": method, "time_limit": time_limit, "effort": effort, **model.constraints}
    best = maximize(model.function, seed=seed, **options)
    summary = best.summary()
    if output:
        write_assignment(best.assignment, model.names, output, overwrite)
    if save:
        best.save(save, overwrite=overwrite, model=model)
        given: dict[str, Any] = {"model": targets, "set": overrides, "label-budget": label_budget}
        given |= {"budget": [budget], "costs": [costs], "capacity": [capacity]}
        step = f"check it with `ksubmod-cert audit {shlex.quote(str(save))} {_flags(given)}`"
        summary = replace(summary, next_step=summary.next_step or step)
    return Outcome(summary, best.to_dict())


def _flags(given: dict[str, Any]) -> str:
    """A model file's own constraints and settings rule in an audit, unless these are repeated."""
    pairs = ((name, value) for name, values in given.items() for value in values or ())
    return " ".join(f"--{name} {shlex.quote(str(v))}" for name, v in pairs if v is not None)
