"""ksubmod-cert demo"""

import tempfile
from pathlib import Path
from typing import Annotated

import typer

from ksubmod_cert.cli import model_options as shared
from ksubmod_cert.cli.output import Outcome, command
from ksubmod_cert.display import Summary, figure

ROUNDS = 2000


@command
def demo(
    certificate: Annotated[
        Path | None,
        typer.Option("--certificate", "-o", help="Keep the certificate in this folder."),
    ] = None,
    seed: shared.Seed = 0,
    overwrite: shared.Overwrite = False,
) -> Outcome:
    """Check, learn and audit a 3-cut of the Les Misérables graph.

    \b
    Example: ksubmod-cert demo -o run
    """
    import ksubmod_cert as ks

    stream = {"rounds": ROUNDS, "keep": 0.5}
    model = ks.load_model("networkx:les_miserables", family="cut", k=3, stream=stream)
    verdict = ks.check(model.function)
    with tempfile.TemporaryDirectory() as scratch:
        folder = certificate or Path(scratch, "run")
        done = ks.run(model, folder, seed=seed, overwrite=overwrite)
        result = ks.audit(folder, model)
    steps = [
        ("check", f"{verdict.headline}, as {verdict.reason}"),
        (
            "run",
            f"{done.rounds:,} rounds on random halves of the edges earned {figure(done.reward)}",
        ),
        ("audit", result.headline),
    ]
    summary = Summary(
        f"Split the {model.n} characters of Les Misérables into 3 groups, to part those who meet.",
        steps,
        list(result.figures()) if result else [],
        f"`ksubmod-cert report {certificate}` draws the run from its certificate"
        if certificate
        else "add `-o run` to keep the certificate, or see `ksubmod-cert example`",
    )
    data = {
        **result.to_dict(),
        "check": verdict.to_dict(),
        "certificate": certificate and str(certificate),
    }
    return Outcome(summary, data, result.status if verdict else verdict.status)
