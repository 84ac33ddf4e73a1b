"""Which claims are proved in Coq, and building those proofs."""

import shutil
import subprocess
from collections.abc import Iterable
from pathlib import Path

from ksubmod_cert.errors import InputError

_SELECTION = ("worst_loss", "clip_rule", "distance"), "as a bound on the distance"
_LEARNER = ("theorem_3_6",), "for regret matching with the clip rule"
# A claim's theorems in Theorems.v; and, unless they state all of it, the part that they do.
THEOREMS: dict[str, tuple[tuple[str, ...], str]] = {
    "local-conditions": (("local_conditions",), ""),
    "theorem-3.2": _SELECTION,
    "remark-3.5": _SELECTION,
    "theorem-3.6": _LEARNER,
    "corollary-3.7": (("ratios", "one_label"), "the regret, not the running time"),
    "remark-3.8": _LEARNER,
    "lemma-4.1": _SELECTION,
    "theorem-4.2": (("theorem_4_2",), ""),
    "lemma-3.4": (("counterexample",), "the refutation for k = 3"),
    "embedding": (("embedding",), "the corrected form"),
    "gains": (("local_conditions",), "the facts about gains"),
    "clip-rule": (("worst_loss", "clip_rule"), ""),
    "monotone-clip-rule": (("worst_loss", "clip_rule"), "for α ≤ 1"),
    "intro-tightness": (("ratios",), ""),
    "cap": (("path_cap",), ""),
    "certain-bound": (("path_cap", "cap_sum", "priced_bound"), "the bound from prices, in steps"),
    "budget-monotone": (("leader", "budget"), "the ratio 1/2"),
}


def require_coq() -> None:
    for tool in ("coqc", "bash"):
        if shutil.which(tool) is None:
            raise InputError(f"checking the Coq proofs needs {tool}, which is not on the PATH")


def build_failure(folder: Path, theorems: Iterable[str]) -> str | None:
    """None if a clean copy builds, and these have their statements and only the allowed axioms."""
    command = ["bash", str(folder / "check.sh"), *theorems]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    said = " ".join((done.stdout + done.stderr).split())[-500:]
    return f"the Coq proofs fail: {said}" if done.returncode else None
