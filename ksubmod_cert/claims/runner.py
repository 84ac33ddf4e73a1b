"""Running claims, with the claims they rest on and their negative controls."""

import importlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ksubmod_cert.claims.coq import THEOREMS, build_failure, require_coq
from ksubmod_cert.claims.template import (
    INSTANCES,
    MACHINE,
    WRITTEN,
    Check,
    Claim,
    ClaimFailed,
    Finding,
    Undecided,
    Vacuous,
    Workspace,
)
from ksubmod_cert.display import Displayed, Summary
from ksubmod_cert.errors import InputError
from ksubmod_cert.progress import Progress

GROUPS = {
    "The paper's theorems": (
        *("local-conditions", "one-label", "lemma-2.1", "theorem-2.2", "theorem-2.3"),
        *("theorem-2.4", "lp-duality", "definition-3.1", "theorem-3.2", "lemma-3.3", "remark-3.5"),
        *("theorem-3.6", "corollary-3.7", "remark-3.8", "lemma-4.1", "theorem-4.2", "rates"),
    ),
    "The one repair": ("lemma-3.4", "printed-regret", "lemma-3.4-repaired"),
    "Slips of notation": (
        "intro-ratio",
        "intro-adversary",
        "two-labels",
        "embedding",
        "general-lp",
    ),
    "Our own results": (
        *("gains", "four-conditions", "clip-rule", "monotone-clip-rule", "lower-bound"),
        *("intro-tightness", "vertices-suffice", "cap", "certain-bound", "confidence-bound"),
        *("guard", "budget-regret", "budget-monotone", "budget-general", "label-budgets"),
    ),
}
GROUP_OF = {name: group for group, members in GROUPS.items() for name in members}
NAMES = tuple(GROUP_OF)
FAILED, UNDECIDED = "FAILED", "UNDECIDED"
CHECKED = {
    MACHINE: "wholly by machine",
    WRITTEN: "a written proof; a machine checks its steps one by one",
    INSTANCES: "on some instances only, which proves nothing",
}
COQ_CHECKED = {
    True: "built and checked in this run",
    False: "not checked in this run; add --coq, which needs coqc and about a minute",
}


@dataclass(frozen=True)
class Row(Displayed):
    """`checked` is "machine", "written" (a page, with steps checked by machine) or "test"."""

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
    group: str = ""
    checked: str = ""
    page: str | None = None  # the path of the written proof
    example: str | None = None
    rests_on: tuple[str, ...] = ()
    coq: tuple[str, ...] = ()  # its theorems in proofs/coq/Theorems.v
    coq_part: str = ""  # what they cover, if not the whole claim
    coq_checked: bool = False  # Coq accepted them in this run

    @property
    def as_recorded(self) -> bool:
        return self.status == self.expected

    def __bool__(self) -> bool:
        return self.as_recorded

    def summary(self) -> Summary:
        part = f" (in part: {self.coq_part})" if self.coq_part else ""
        in_coq = f"{', '.join(self.coq)}{part}; {COQ_CHECKED[self.coq_checked]}"
        facts = {
            "statement": f"{self.statement} ({self.place})",
            "covers": self.covers,
            "checked": CHECKED.get(self.checked),
            "in Coq": in_coq if self and self.coq else None,
            "method": self.method,
            "found": self.found,
            "example": self.example,
            "corrected": self.corrected,
            "rests on": ", ".join(self.rests_on),
            "control": f"fails, as it must, with {self.control}" if self else None,
            "page": self.page,
        }
        rows = [(name, text) for name, text in facts.items() if text]
        return Summary(f"{self.claim}: {self.status}", rows)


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
    coq: bool = False,
) -> list[Row]:
    """Check one claim, or all. With `write`, proof objects are found afresh and put in `proofs`.

    With `coq`, the Coq proofs are built too. They are always the shipped ones, whatever `proofs`
    is, since their statements say what is proved.
    """
    wanted = NAMES if claim is None else [re.sub(r"[\s_]+", "-", claim.strip().lower())]
    if wanted[0] not in NAMES:
        raise InputError(f"there is no claim {claim!r}; the claims are {', '.join(NAMES)}")
    if write and proofs is None:
        raise InputError("writing proof objects needs a folder for them")
    if coq:
        require_coq()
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
    results = [rows[name] for name in wanted]
    return _with_coq(results) if coq else results


def _with_coq(rows: list[Row]) -> list[Row]:
    if not (theorems := sorted({theorem for row in rows for theorem in row.coq})):
        return rows
    if failure := build_failure(shipped_proofs() / "coq", theorems):
        return [replace(row, status=FAILED, found=failure) if row.coq else row for row in rows]
    return [replace(row, coq_checked=bool(row.coq)) for row in rows]


def _run(name: str, workspace: Workspace, rows: dict[str, Row]) -> Row:
    if name not in rows:
        claim = claim_named(name)
        unmet = [row for need in claim.needs if not (row := _run(need, workspace, rows))]
        status, finding = (
            (unmet[0].status, Finding(f"in {unmet[0].claim}, {unmet[0].found}"))
            if unmet
            else _outcome(claim, workspace)
        )
        theorems, part = THEOREMS.get(name, ((), ""))
        rows[name] = Row(
            claim=name,
            statement=claim.statement,
            place=claim.place,
            method=claim.method,
            covers=claim.covers,
            status=status,
            expected=claim.outcome,
            found=finding.found,
            control="; ".join(claim.controls),
            corrected=claim.corrected,
            group=GROUP_OF[name],
            checked=claim.checked,
            page=claim.page and str(shipped_proofs() / claim.page),
            example=finding.example,
            rests_on=claim.needs,
            coq=theorems,
            coq_part=part,
        )
    return rows[name]


def _outcome(claim: Claim, workspace: Workspace) -> tuple[str, Finding]:
    try:
        found = claim.verify(workspace)
        for spoiled, arguments in claim.controls.items():
            if not _fails(claim.verify, Workspace(workspace.proofs, trial=True), arguments):
                return FAILED, Finding(f"the check also passes with {spoiled}, so it shows nothing")
    except ClaimFailed as failure:
        return FAILED, Finding(str(failure))
    except Undecided as doubt:
        return UNDECIDED, Finding(str(doubt))
    return claim.outcome, Finding(found) if isinstance(found, str) else found


def _fails(verify: Check, workspace: Workspace, arguments: Mapping[str, Any]) -> bool:
    try:
        verify(workspace, **arguments)
    except Vacuous:
        raise
    except ClaimFailed:
        return True
    return False
