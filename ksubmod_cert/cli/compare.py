"""ksubmod-cert compare"""

from pathlib import Path
from typing import Annotated, Any

import typer

from ksubmod_cert.cli import model_options as shared
from ksubmod_cert.cli.output import Outcome, command
from ksubmod_cert.errors import InputError

ADVERSARIES = ("worst-case", "contrarian", "uncut-edges")


@command
def compare(
    flags: shared.ProblemFlags,
    targets: Annotated[
        list[str] | None,
        typer.Argument(metavar="FILE", help="A TOML model, data files, or file.py:stream."),
    ] = None,
    learner: Annotated[
        list[str] | None,
        typer.Option(
            metavar="[NAME=]LEARNER",
            help="paper, default, shadow, leader, random or file.py:name; repeat for several. "
            "The usual four also run, unless you name a built-in one.",
        ),
    ] = None,
    adversary: Annotated[
        str | None,
        typer.Option(help="In place of FILE: worst-case, contrarian, uncut-edges or file.py:name."),
    ] = None,
    monotone: Annotated[
        bool | None, typer.Option(help="Whether every round is; by default as the model says.")
    ] = None,
    rounds: Annotated[int | None, typer.Option(help="By default all the data, or 1,000.")] = None,
    seeds: Annotated[int, typer.Option(min=1, max=100_000, help="Runs for each learner.")] = 10,
    seed: Annotated[int, typer.Option(help="The first seed.")] = 0,
    points: Annotated[int, typer.Option(help="At how many rounds to measure regret.")] = 20,
    ratio: Annotated[
        float | None, typer.Option(help="For ratio × optimum; by default the paper's.")
    ] = None,
    method: Annotated[
        str, typer.Option(help="For the optimum: auto, enumerate, local-search or exact.")
    ] = "auto",
    workers: Annotated[int | None, typer.Option(help="By default the local cores.")] = None,
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output", "-o", help="A plot (.png, .svg, .pdf) or all figures (.csv); may repeat."
        ),
    ] = None,
    against: Annotated[
        str, typer.Option(help="Plot regret against: optimum, or ratio (× optimum).")
    ] = "optimum",
    overwrite: shared.Overwrite = False,
) -> Outcome:
    """Compare learners by their regret, over seeds.

    \b
    Example: ksubmod-cert compare models/modular.toml --rounds 200 -o regret.png
    """
    from dataclasses import replace

    from ksubmod_cert.comparing import arena, driver, entrants, result
    from ksubmod_cert.limits import Limits

    result.require_benchmark(against)
    files = list(dict.fromkeys(output or ()))
    for path in files:
        result.output_format(path, overwrite)
    if bool(targets) == bool(adversary):
        raise InputError("give either a model's FILE or --adversary")
    settings, n, k = flags.settings(), flags.n, flags.k
    if targets:
        source, limits = shared.load(targets, settings), {}
    elif flags.family or flags.overrides or flags.costs:
        raise InputError("--family, --set and --costs describe a model, not an adversary")
    else:
        source, limits = _adversary(str(adversary)), settings.get("constraints", {})
        if isinstance(each := limits.get("label_budgets"), int):
            limits["label_budgets"] = [each] * (k or 1)
    faced = arena.as_arena(source, n, k, rounds, monotone, Limits(**limits))
    learners = _learners(learner or [], entrants.usual_names(faced))
    chosen = range(seed, seed + seeds)
    if against == "ratio":
        result.require_ratio(driver.ratio_for(faced, ratio))
    comparison = driver.compare_on(faced, learners, chosen, ratio, points, method, workers)
    for path in files:
        comparison.save(path, against=against, overwrite=overwrite)
    summary = comparison.summary()
    summary = replace(summary, facts=[*summary.facts, *(("saved", str(path)) for path in files)])
    return Outcome(
        summary if files else replace(summary, next_step="add -o regret.png for the plot"),
        comparison.to_dict(),
    )


def _learners(texts: list[str], usual: list[str]) -> dict[str, Any]:
    chosen: dict[str, Any] = {}
    for text in texts:
        name, equals, target = text.partition("=")
        if not equals or Path(text.rpartition(":")[0]).is_file():  # a path may hold "="
            name, target = text.rpartition(":")[2], text
        if name in chosen:
            raise InputError(f"two learners are called {name!r}; name one, as in other={target}")
        chosen[name] = _from_file(target) if ".py" in target else target
    if any(isinstance(given, str) for given in chosen.values()):
        return chosen
    if taken := [name for name in chosen if name in usual]:
        raise InputError(f"a built-in learner is called {taken[0]!r}; give yours a NAME= before it")
    return {**{name: name for name in usual}, **chosen}


def _adversary(text: str) -> Any:
    from ksubmod_cert.comparing.arena import is_adversary
    from ksubmod_cert.online import adversaries

    if text.replace("_", "-") in ADVERSARIES:
        return getattr(adversaries, text.replace("-", "_"))
    if ".py" not in text:
        raise InputError(f"--adversary is {', '.join(ADVERSARIES)} or file.py:name; got {text!r}")
    if not is_adversary(found := _from_file(text)):
        raise InputError(f"{text} is no adversary: it must take the learner and the previous play")
    return found


def _from_file(text: str) -> Any:
    from ksubmod_cert.models.python_target import TARGET, python_object
    from ksubmod_cert.readers.source import Source

    if not (target := TARGET.fullmatch(text)):
        raise InputError(f"{text}: name what the file defines, as in file.py:Mine")
    return python_object(Source(target[1]), target[2])
