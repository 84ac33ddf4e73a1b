"""ksubmod-cert run"""

import shlex
import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from ksubmod_cert.cli import model_options as shared
from ksubmod_cert.cli.output import Outcome, command
from ksubmod_cert.display import Summary, figure
from ksubmod_cert.errors import InputError


@command
def run(
    flags: shared.ProblemFlags,
    targets: shared.Targets,
    certificate: Annotated[
        Path, typer.Option("--certificate", "-o", help="The folder to write.")
    ] = Path("run"),
    rounds: Annotated[int | None, typer.Option(help="By default all the data, or 1,000.")] = None,
    window: Annotated[
        float | None, typer.Option(help="One round per window of this length; seconds for dates.")
    ] = None,
    seed: shared.Seed = 0,
    seeds: Annotated[
        int | None, typer.Option(min=1, max=100_000, help="Sweep this many seeds, into subfolders.")
    ] = None,
    workers: Annotated[int | None, typer.Option(help="Processes for a sweep.")] = None,
    policy: Annotated[
        str,
        typer.Option(help="guarded plays a heuristic while it keeps up; plain plays the shadow."),
    ] = "guarded",
    alpha: Annotated[
        str | None, typer.Option(help="Sets the ratio 1/(1+alpha): best, paper or a number.")
    ] = None,
    oracle: Annotated[
        str, typer.Option(help="How labels are drawn: closed-form, lifted-lp or printed-lp.")
    ] = "closed-form",
    learner: Annotated[
        str, typer.Option(help="The optimiser: regret-matching or gradient-descent.")
    ] = "regret-matching",
    step: Annotated[
        float | None, typer.Option(help="For gradient descent; by default 1/√T.")
    ] = None,
    compact: Annotated[
        bool, typer.Option("--compact", help="Keep only what the model cannot replay.")
    ] = False,
    resume: Annotated[
        bool,
        typer.Option(
            "--resume", help="Learn only the new rounds, or start if there is no certificate."
        ),
    ] = False,
    overwrite: shared.Overwrite = False,
    no_audit: Annotated[
        bool, typer.Option("--no-audit", help="Skip the audit at the end.")
    ] = False,
) -> Outcome:
    """Learn online on a model's stream, write a certificate and audit it.

    \b
    Example: ksubmod-cert run models/coverage.toml --budget 10 --rounds 200 -o covered
    """
    from ksubmod_cert import runs
    from ksubmod_cert.auditing import audit
    from ksubmod_cert.auditing.door import recorded_identity
    from ksubmod_cert.certificate.layout import HEADER

    if resume and overwrite:
        raise InputError("choose one of --resume and --overwrite")
    stream = None if window is None else {"window": window}
    settings = flags.settings(stream=stream)
    continued = resume and seeds is None and (certificate / HEADER).exists()
    model = shared.load(targets, settings, recorded_identity(certificate) if continued else None)
    options: dict[str, Any] = {
        "policy": policy,
        "oracle": oracle,
        "learner": learner,
        "step": step,
        "alpha": _alpha(alpha),
    }
    options |= {"rounds": rounds, "compact": compact, "resume": resume, "overwrite": overwrite}
    if model.stream().settled and model.stream().endless:
        print(
            "note: every round is the same function. For rounds from your data, give a folder of "
            "files or --window; for random parts of it, --set stream.keep=0.5",
            file=sys.stderr,
        )
    chosen = seed, policy, alpha, oracle, learner, step, compact
    if continued and chosen != (0, "guarded", None, "closed-form", "regret-matching", None, False):
        print(f"note: {certificate} goes on with the options that it began with", file=sys.stderr)
    try:
        if seeds is None:
            done = {certificate: runs.run(model, certificate, seed=seed, **options)}
        else:
            swept = runs.sweep(
                model, range(seed, seed + seeds), certificate, workers=workers, **options
            )
            done = {certificate / f"seed-{one.seed}": one for one in swept}
    except KeyboardInterrupt as interruption:
        interruption.add_note(
            f"the finished rounds in {certificate} can be audited, or continued with --resume"
        )
        raise
    closed = len(model.closed().stream())
    if (
        resume
        and closed < len(model.stream())
        and all(one.rounds <= closed for one in done.values())
    ):
        print(
            f"note: the last window, {model.round_name(closed)}, may still be filling. It closes "
            "when a later row arrives, or with --set stream.until=TIME",
            file=sys.stderr,
        )
    outcomes = [
        _outcome(folder, one, audit(folder, model) if one.rounds and not no_audit else None)
        for folder, one in done.items()
    ]
    if seeds is None:
        hint = None if model.grows or resume else shared.as_options(targets, settings)
        return _alone(outcomes[0], certificate, done[certificate], hint, resume)
    status = max(
        (one.status for one in outcomes), key=["done", "proved", "inconclusive", "refuted"].index
    )
    rows = [(f"seed {one.data['seed']}", one.headline) for one in outcomes]
    return Outcome(
        Summary(f"{status}: {len(rows):,} runs, with their certificates in {certificate}", rows),
        {"runs": [one.data for one in outcomes]} | ({} if no_audit else {"status": status}),
        status,
    )


def _alpha(text: str | None) -> float | str | None:
    from fractions import Fraction

    if text in (None, "best", "paper"):
        return text
    try:
        return float(Fraction(str(text)) if "/" in str(text) else str(text))
    except (ValueError, ArithmeticError):
        raise InputError(f"--alpha must be best, paper or a number; got {text!r}") from None


def _outcome(folder: Path, done: Any, result: Any) -> Outcome:
    own = {"certificate": str(folder), "seed": done.seed, "new_rounds": done.new_rounds}
    if result is not None:
        return Outcome(result.summary(), {**result.to_dict(), **own}, result.status)
    played = f"not audited: {done.rounds:,} rounds earned {figure(done.reward)}"
    return Outcome(Summary(played if done.rounds else "ready: no round yet"), {**vars(done), **own})


def _alone(outcome: Outcome, folder: Path, done: Any, flags: str | None, resumed: bool) -> Outcome:
    summary: Any = outcome.shown
    new = f", with {done.new_rounds:,} new round{'s' * (done.new_rounds != 1)}" * resumed
    place = shlex.quote(str(folder))
    step = f"`ksubmod-cert next {place}` prints the coming assignment"
    if flags:
        step = f"`ksubmod-cert report {place} {flags}` draws the run and what it played"
    facts = [*summary.facts, ("certificate", f"{folder}{new}")]
    step = step * (outcome.status in ("done", "proved"))
    return replace(outcome, shown=replace(summary, facts=facts, next_step=step))
