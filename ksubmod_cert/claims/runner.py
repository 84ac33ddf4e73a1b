"""Running claims, with the claims they rest on and their negative controls."""

import importlib
import re
from dataclasses import dataclass
from pathlib import Path

from ksubmod_cert.claims.template import Claim, ClaimFailed, Undecided, Workspace
from ksubmod_cert.errors import InputError
from ksubmod_cert.progress import Progress

NAMES = (
    "intro-ratio",
    "intro-tightness",
    "intro-adversary",
    "local-conditions",
    "one-label",
    "two-labels",
    "embedding",
    "lemma-2.1",
    "theorem-2.2",
    "theorem-2.3",
    "theorem-2.4",
    "lp-duality",
    "general-lp",
    "vertices-suffice",
    "definition-3.1",
    "theorem-3.2",
    "lemma-3.3",
    "lemma-3.4",
    "lemma-3.4-repaired",
    "printed-regret",
    "remark-3.5",
    "theorem-3.6",
    "corollary-3.7",
    "remark-3.8",
    "lemma-4.1",
    "theorem-4.2",
    "rates",
    "four-conditions",
    "clip-rule",
    "lower-bound",
)
FAILED, UNDECIDED = "FAILED", "UNDECIDED"


@dataclass(frozen=True)
class Row:
    claim: str
    statement: str
    place: str
    method: str
    covers: str
    status: str
    expected: str
    found: str
    control: str
    corrected: str | None

    @property
    def as_recorded(self) -> bool:
        return self.status == self.expected

    def __bool__(self) -> bool:
        return self.as_recorded


def names() -> tuple[str, ...]:
    return NAMES


def claim_named(name: str) -> Claim:
    return importlib.import_module(f"{__package__}.statements.{re.sub(r'[-.]', '_', name)}").CLAIM


def shipped_proofs() -> Path:
    package = Path(__file__).parent.parent
    return package / "_proofs" if (package / "_proofs").is_dir() else package.parent / "proofs"


def reproduce(
    claim: str | None = None,
    *,
    proofs: str | Path | None = None,
    write: bool = False,
    plots: str | Path | None = None,
) -> list[Row]:
    """Check one claim, or all. With `write`, proof objects are found afresh and put in `proofs`."""
    wanted = NAMES if claim is None else [re.sub(r"[\s_]+", "-", claim.strip().lower())]
    if wanted[0] not in NAMES:
        raise InputError(f"there is no claim {claim!r}; the claims are {', '.join(NAMES)}")
    if write and proofs is None:
        raise InputError("writing proof objects needs a folder for them")
    workspace = Workspace(Path(proofs or shipped_proofs()), write, Path(plots) if plots else None)
    for folder in filter(None, (workspace.proofs if write else None, workspace.plots)):
        folder.mkdir(parents=True, exist_ok=True)
    if not workspace.proofs.is_dir():
        raise InputError(f"{workspace.proofs} is not a folder of proof objects")
    rows: dict[str, Row] = {}
    progress = Progress("claims", len(wanted))
    for name in wanted:
        _run(name, workspace, rows)
        progress.advance()
    return [rows[name] for name in wanted]


def _run(name: str, workspace: Workspace, rows: dict[str, Row]) -> Row:
    if name not in rows:
        claim = claim_named(name)
        unmet = [row for need in claim.needs if not (row := _run(need, workspace, rows))]
        status, found = (
            (unmet[0].status, f"it rests on {unmet[0].claim}")
            if unmet
            else _outcome(claim, workspace)
        )
        facts = claim.statement, claim.place, claim.method, claim.covers
        rows[name] = Row(
            name, *facts, status, claim.outcome, found, claim.control_is, claim.corrected
        )
    return rows[name]


def _outcome(claim: Claim, workspace: Workspace) -> tuple[str, str]:
    try:
        found = claim.verify(workspace)
        if not _fails(claim, Workspace(workspace.proofs)):
            return FAILED, f"the check also passes with {claim.control_is}, so it shows nothing"
    except ClaimFailed as failure:
        return FAILED, str(failure)
    except Undecided as doubt:
        return UNDECIDED, str(doubt)
    return claim.outcome, found


def _fails(claim: Claim, workspace: Workspace) -> bool:
    try:
        claim.control(workspace)
    except ClaimFailed:
        return True
    return False
