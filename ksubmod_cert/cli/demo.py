"""ksubmod-cert demo"""

import tempfile
from pathlib import Path
from typing import Annotated

import typer

from ksubmod_cert.cli import model_options as shared
from ksubmod_cert.cli.output import JsonFlag, Outcome, command

ROUNDS = 2000


@command
def demo(
    certificate: Annotated[
        Path | None,
        typer.Option("--certificate", "-o", help="Keep the certificate in this folder."),
    ] = None,
    seed: shared.Seed = 0,
    overwrite: shared.Overwrite = False,
    as_json: JsonFlag = False,
) -> Outcome:
    """Check, learn and audit a 3-cut of the Les Misérables graph."""
    import ksubmod_cert as ks

    stream = {"rounds": ROUNDS, "keep": 0.5}
    model = ks.load_model("networkx:les_miserables", family="cut", k=3, stream=stream)
    verdict = ks.check(model.function)
    with tempfile.TemporaryDirectory() as scratch:
        folder = certificate or Path(scratch, "run")
        done = ks.run(model, folder, seed=seed, overwrite=overwrite)
        result = ks.audit(folder, model)
    lines = [
        f"Split the {model.n} characters of Les Misérables into 3 groups, to part those who meet.",
        f"check: {verdict.headline}, as {verdict.reason}.",
        f"run:   {done.rounds:,} rounds on random halves of the edges earned {done.reward:,.0f}.",
        f"audit: {result.headline}.",
        f"The certificate is in {certificate}."
        if certificate
        else "Add `-o run` to keep the certificate.",
    ]
    data = {
        **result.to_dict(),
        "check": verdict.to_dict(),
        "certificate": certificate and str(certificate),
    }
    return Outcome("\n".join(lines), data, result.status if verdict else verdict.status)
