"""ksubmod-cert check"""

import json
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from ksubmod_cert.cli import model_options as shared
from ksubmod_cert.cli.output import Outcome, command
from ksubmod_cert.display import Row, Summary, figure
from ksubmod_cert.errors import InputError
from ksubmod_cert.saving import require_free, write_file


@command
def check(
    flags: shared.FunctionFlags,
    targets: shared.Targets,
    method: Annotated[
        str, typer.Option(help="auto, structural, symbolic, exhaustive, definition or sampled.")
    ] = "auto",
    tolerance: Annotated[
        float | None, typer.Option(help="Forgive violations up to this size.")
    ] = None,
    max_evaluations: Annotated[
        int | None, typer.Option(help="The most times to call a Python function.")
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(help="Give up after this many seconds.")
    ] = None,
    workers: Annotated[int | None, typer.Option(help="Processes for a costly function.")] = None,
    seed: shared.Seed = 0,
    partial: Annotated[
        bool,
        typer.Option("--partial", help="Ask whether a table's missing values can be filled in."),
    ] = False,
    nearest: Annotated[
        str | None, typer.Option(help="If refuted, find the nearest valid table: max, l1 or l2.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option(help="Write the nearest or completed table as CSV.")
    ] = None,
    save: Annotated[Path | None, typer.Option(help="Save the verdict, for audit.")] = None,
    overwrite: shared.Overwrite = False,
) -> Outcome:
    """Is this function k-submodular? Exit 0 if proved, 1 if refuted, 3 if neither.

    \b
    Example: ksubmod-cert check models/data/table.csv
    """
    from ksubmod_cert import checking

    if output and not (nearest or partial) or partial and (nearest or save or tolerance):
        raise InputError("--output needs --nearest or --partial; --partial takes no other action")
    if (nearest or "max").lower() not in ("max", "l1", "l2"):
        raise InputError(f"--nearest must be max, l1 or l2; got {nearest!r}")
    for path in filter(None, (output, save)):
        require_free(path, overwrite)
    settings = flags.settings()
    if partial:
        return _completion(targets, settings, output, overwrite)
    model = shared.load(targets, settings)
    limits: dict[str, Any] = {"max_evaluations": max_evaluations, "time_limit": time_limit}
    verdict = model.check(method=method, tolerance=tolerance, seed=seed, workers=workers, **limits)
    names = model.names
    shown = verdict.summary()
    data = {
        **verdict.to_dict(),
        "elements": names.elements,
        "labels": names.labels,
        "model": model.identity,
    }
    if nearest and verdict.status == "refuted":
        repair = checking.nearest(
            model.stream()[verdict.round - 1] if verdict.round else model.function, norm=nearest
        )
        found = (
            f"{repair.norm} distance {figure(repair.distance)}, by {repair.solver}; "
            f"checked again: {repair.verdict.status}"
        )
        shown = _with(shown, ("nearest valid table", found))
        shown = _written(shown, repair.function, output, overwrite)
        data["nearest"] = {
            "norm": repair.norm,
            "distance": repair.distance,
            "solver": repair.solver,
            "status": repair.verdict.status,
        }
    elif output:
        shown = _with(shown, ("not written", f"{output}, since only a refuted table is repaired"))
    if save:
        write_file(save, json.dumps(data) + "\n", overwrite)
        shown = _with(shown, ("saved as", str(save)))
    return Outcome(shown, data, verdict.status)


def _with(shown: Summary, fact: Row) -> Summary:
    return replace(shown, facts=[*shown.facts, fact])


def _written(shown: Summary, table: Any, output: Path | None, overwrite: bool) -> Summary:
    from ksubmod_cert.readers.tables.values import write_table

    if output is None:
        return shown
    write_table(table, output, overwrite)
    return _with(shown, ("written to", str(output)))


def _completion(
    targets: list[str], settings: dict[str, Any], output: Path | None, overwrite: bool
) -> Outcome:
    from ksubmod_cert.checking import complete
    from ksubmod_cert.files import read_partial_table

    entries = read_partial_table(targets, **settings)
    completion = complete(entries.values, entries.n, entries.k)
    conflict = [{"weight": str(weight), "x": x, "y": y} for weight, x, y in completion.conflict]
    shown = replace(completion, names=entries.names).summary()
    if completion.function is not None:
        completion.function.names = entries.names
        shown = _written(shown, completion.function, output, overwrite)
    data = {
        "status": completion.status,
        "tolerance": completion.tolerance,
        "conflict": conflict,
        "elements": entries.names.elements,
        "labels": entries.names.labels,
    }
    return Outcome(shown, data, completion.status)
