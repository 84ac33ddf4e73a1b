"""Is a function k-submodular? Each method searches; a refutation counts once it is re-evaluated."""

from ksubmod_cert.checking.completion import Completion, complete
from ksubmod_cert.checking.dispatch import check
from ksubmod_cert.checking.repair import Repair, nearest
from ksubmod_cert.checking.verdict import Verdict
from ksubmod_cert.checking.witness import Witness

__all__ = ["Completion", "Repair", "Verdict", "Witness", "check", "complete", "nearest"]
