"""How good the answers are: python benchmarks/quality.py

The rows on public graphs need the folder named in KSUBMOD_CERT_DATA.
"""

import functools
import os
import tempfile
import time
from pathlib import Path

import ksubmod_cert as ks

ROOT = Path(__file__).parents[1]
DATA = Path(os.environ.get("KSUBMOD_CERT_DATA", ROOT.parent / "shared/data"))
ROUNDS, SEEDS = 2000, range(10)
BEST_KNOWN = (
    ("biqmac/g05_60.0", 2, 536),
    ("gset/G1", 2, 11_624),
    ("gset/G1", 3, 15_165),
    ("gset/G14", 2, 3064),
)


def opaque_reward(model: ks.files.Model, seed: int) -> float:
    """A sum hides its family, so the heuristic plays as it does on a callable, only faster."""
    learner = ks.OnlineMaximizer(model.n, model.k, model.monotone, seed)
    for f in model.stream(ROUNDS):
        learner.play()
        learner.update(1 * f)
    return learner.reward


def policies() -> None:
    print("| model | guarded: least, mean | as a black box | plain | certain share |")
    print("|---|---|---|---|---|")
    for name in ("cut", "coverage", "influence"):
        model = ks.load_model(ROOT / f"models/{name}.toml")
        total = functools.reduce(lambda a, b: a.merged(b), model.stream(ROUNDS))
        greedy = float(ks.maximize(total, method="greedy").value)
        shares = [run.reward / greedy for run in ks.sweep(model, SEEDS, rounds=ROUNDS)]
        plain = ks.run(model, rounds=ROUNDS, policy="plain").reward / greedy
        with tempfile.TemporaryDirectory() as folder:
            ks.run(model, folder, rounds=ROUNDS)
            certain = ks.audit(folder).fraction
        opaque = [opaque_reward(model, seed) / greedy for seed in SEEDS]
        guarded = " | ".join(f"{min(s):.1%}, {sum(s) / len(s):.1%}" for s in (shares, opaque))
        print(f"| {name} | {guarded} | {plain:.1%} | {certain:.1%} |")


def cuts() -> None:
    print("\n| graph | k | found | best known | upper bound | seconds |\n|---|---|---|---|---|---|")
    for name, k, known in BEST_KNOWN if DATA.is_dir() else ():
        started = time.perf_counter()
        best = ks.maximize(ks.load_model(DATA / name, family="cut", k=k).function)
        figures = f"{best.value:,} | {known:,} | {best.upper_bound:,.0f}"
        print(f"| {Path(name).name} | {k} | {figures} | {time.perf_counter() - started:.1f} |")


if __name__ == "__main__":
    policies()
    cuts()
