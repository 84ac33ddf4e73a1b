"""The share that `maximize` certifies by default: python benchmarks/shares.py [ROW ...]

It needs scikit-learn, and the folder named in KSUBMOD_CERT_DATA. Times are processor times. The
solve includes reading the file; the audit is of the saved answer, with the model in memory.
"""

import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from run import DATA, main, require

import ksubmod_cert as ks
from ksubmod_cert.display import figure, percent

Row = tuple[str, ...]
CUTS = (
    ("biqmac/g05_60.0", 2, "optimum 536"),
    ("gset/G1", 2, "best known 11,624; SDP 12,083.2"),
    ("gset/G14", 2, "best known 3,064; SDP 3,191.57"),
    ("gset/G1", 3, "best known 15,165; target 94%"),
    ("snap/CA-GrQc.txt", 2, "target 96%"),
)


def measured(name: str, load: Callable[[], Any], reference: str, **limits: Any) -> Row:
    started = time.process_time()
    best = ks.maximize(f := load(), **limits)
    solved = time.process_time()
    with tempfile.TemporaryDirectory() as folder:
        best.save(path := Path(folder, "best.json"))
        require(ks.audit(path, f))
    times = f"{solved - started:.1f} s", f"{time.process_time() - solved:.2f} s"
    figures = figure(best.value), figure(best.upper_bound, 1), percent(best.share)
    return name, *figures, reference, *times


def model(*files: str, **settings: Any) -> Callable[[], Any]:
    return lambda: ks.load_model([DATA / file for file in files], **settings).function


def influence() -> Iterator[Row]:
    for name, target in (("facebook_combined", "target 94%"), ("CA-GrQc", "target 97%")):
        load = model(f"snap/{name}.txt", family="influence", k=3, samples=10_000)
        yield measured(f"influence on {name}, k = 3, budget 50", load, target, budget=50)


def cuts() -> Iterator[Row]:
    for file, k, reference in CUTS:
        name = f"{k}-cut of {Path(file).name.removesuffix('.txt')}"
        yield measured(name, model(file, family="cut", k=k), reference)


def digits() -> Iterator[Row]:
    from scipy.spatial.distance import cdist
    from sklearn.datasets import load_digits

    def load() -> Any:
        distances = cdist(*[load_digits().data] * 2, "sqeuclidean")
        return ks.functions.FacilityLocation(distances.max() - distances)

    yield measured("facility location on digits, budget 100", load, "target 99%", budget=100)


def sensors() -> Iterator[Row]:
    files = "intel/intelTemperatureTrain.csv", "intel/intelHumidityTrain.csv"
    load = model(*files, family="sensors")
    yield measured("Intel lab sensors, two types, budget 4", load, "target 80%", budget=4)


if __name__ == "__main__":
    titles = "problem", "value", "bound", "share", "reference", "solve", "audit"
    main([influence, cuts, digits, sensors], *titles)
