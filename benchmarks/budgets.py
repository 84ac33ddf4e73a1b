"""Online learning under budgets: reward against greedy in hindsight, and the cost of a round.

python benchmarks/budgets.py [reward] [round] [scaling]

It reads the public data sets from KSUBMOD_CERT_DATA.
"""

import sys
import tempfile
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from run import DATA

import ksubmod_cert as ks
from ksubmod_cert import functions as fn
from ksubmod_cert.models.rounds import total_of

ROUNDS, SEEDS = 2000, range(3)


def influence() -> tuple[fn.Function, dict[str, Any]]:
    graph = DATA / "snap/facebook_combined.txt"
    model = ks.load_model(graph, family="influence", k=3, samples=10_000)
    return model.function, {"label_budgets": [10] * 3}


def sensors() -> tuple[fn.Function, dict[str, Any]]:
    files = [DATA / f"intel/intel{kind}Train.csv" for kind in ("Temperature", "Humidity")]
    return ks.load_model(files, family="sensors").function, {"budget": 5}


def seconds(work: Callable[[], Any]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def certified(stream: fn.Stream, limits: dict[str, Any]) -> float:
    with tempfile.TemporaryDirectory() as folder:
        return seconds(lambda: ks.run(stream, folder, monotone=True, **limits))


def reward() -> None:
    for make in (influence, sensors):
        f, limits = make()
        shares = []
        for seed in SEEDS:
            stream = fn.Stream.thinned(f, ROUNDS, seed=seed)
            greedy = ks.maximize(total_of(stream, f.names), method="greedy", **limits).value
            shares.append(ks.run(stream, monotone=True, seed=seed, **limits).reward / greedy)
        plain = ks.run(stream, monotone=True, policy="plain", **limits).reward / greedy
        listed = ", ".join(f"{share:.2%}" for share in shares)
        print(f"{make.__name__}: default {listed}; plain {plain:.1%} of greedy in hindsight")


def round_() -> None:
    f, limits = influence()
    stream = fn.Stream.thinned(f, ROUNDS)
    online = certified(stream, limits) / ROUNDS
    offline = min(
        seconds(lambda g=stream[t]: ks.maximize(g, method="lazy-greedy", **limits))
        for t in range(20)
    )
    print(f"a certified round: {online / offline:.2f}× ({online:.2g} s against {offline:.2g} s)")


def scaling() -> None:
    def timed(n: int, rounds: int) -> float:
        sets = np.random.default_rng(0).integers(0, 5 * n, (n, 3, 10)).tolist()
        stream = fn.Stream.thinned(fn.Coverage(sets), rounds)
        return certified(stream, {"label_budgets": [10] * 3})

    timed(100, 10)  # imports
    base = timed(1000, 500)
    for name, longer in (("rounds", timed(1000, 5000)), ("elements", timed(10_000, 500))):
        print(f"ten times the {name}: {longer / base:.1f}× ({longer:.3g} s against {base:.3g} s)")


if __name__ == "__main__":
    for name, row in {"reward": reward, "round": round_, "scaling": scaling}.items():
        if name in sys.argv[1:] or len(sys.argv) == 1:
            row()
