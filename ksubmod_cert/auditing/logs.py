"""Auditing another algorithm's log of chances and gains. It claims no ratio."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ksubmod_cert.auditing.driver import audited, batched
from ksubmod_cert.auditing.halt import Halt
from ksubmod_cert.auditing.result import AuditResult
from ksubmod_cert.certificate.header import Header
from ksubmod_cert.certificate.layout import Rounds
from ksubmod_cert.errors import InputError
from ksubmod_cert.game.selection import GRID, on_grid
from ksubmod_cert.numeric import (
    EXACT_FLOAT_LIMIT,
    exact_sum,
    nonnegative_float,
    to_floats,
    unseen_rounding,
)
from ksubmod_cert.online.feedback import require_moderate
from ksubmod_cert.statement import Statement
from ksubmod_cert.trusted.arithmetic import Failure

TINY = 1e-300  # covers numbers that are too small for a double


def audit_log(
    log: str | Path,
    *,
    monotone: bool = False,
    alpha: float = 1.0,
    exact: bool = False,
    confidence: float = 0.95,
) -> AuditResult:
    """From a CSV log with the columns round, element, p1…pk and b1…bk, and perhaps label and base.

    With the drawn labels it bounds the optimum; without, only the selection regret at `alpha`.
    """
    from ksubmod_cert.readers.side_files.logs import read_log  # slow to import
    from ksubmod_cert.readers.source import Source

    entries = read_log(source := Source.of(log))
    k, n = entries.p.shape[1:]
    if k == 1 and not monotone:
        raise InputError("a log with one label must be monotone; log the two-label embedding")
    alpha = nonnegative_float(alpha, "alpha")
    header = Header(n, k, bool(monotone), alpha, "external", elements=entries.elements)

    def rounds() -> Iterator[Rounds]:
        for row, (p, b, base) in enumerate(zip(entries.p, entries.b, entries.base, strict=True)):
            labels = None if entries.labels is None else entries.labels[row]
            require_moderate(float(to_floats(base)), np.abs(to_floats(b)).sum())
            p = np.where(p > 0, np.maximum(p, 2 / GRID), 0)  # a tiny chance is still a chance
            yield _logged(row + 1, on_grid(p), b, base, labels, header.monotone)

    problem = Statement.of_header(header).problem
    result = audited(header, problem, batched(header, rounds()), None, None, exact, confidence)
    return result.with_notes(source.notes)


def _logged(number: int, p: Any, b: Any, base: Any, labels: Any, monotone: bool) -> Rounds:
    """Decimals may have been printed from floats, and get some room. Whole numbers get none."""
    n, gains, start = b.shape[1], to_floats(b), float(to_floats(base))
    size = float(np.abs(gains).max(axis=0).sum()) + abs(start)
    whole = not (b % 1 != 0).any() and base % 1 == 0
    if whole and (least := np.sort(b.astype(object), axis=0)[: 2 - monotone].sum(axis=0)).min() < 0:
        check = "b is nonnegative" if monotone else "no two gains have a negative sum"
        raise Halt(Failure(number, int(least.argmin()), check, "≥ 0", str(least.min())))
    error = 0.0 if whole and size < EXACT_FLOAT_LIMIT else unseen_rounding(n) * size + TINY
    # A large base excuses gains that are illegal by its rounding, but it must not raise the others.
    raised = gains + (error and unseen_rounding(n) * np.abs(gains).max(axis=0) + TINY)
    raised += np.clip(-2 * np.sort(raised, axis=0)[: 2 - monotone].sum(axis=0), 0, error)
    one = Rounds(number, start, start, start, 3 * error, raised, p, labels=labels, play=labels)
    if labels is not None:
        chosen = np.array(
            [base, *b[labels - 1, np.arange(n)]], dtype=b.dtype if b.dtype.kind == "f" else object
        )
        one.value = one.reward = float(to_floats(exact_sum(chosen)))
    return one
