"""All claims on one screen."""

import itertools
from collections.abc import Sequence
from pathlib import Path

from ksubmod_cert.claims.runner import CHECKED, COQ_CHECKED, Row, shipped_proofs
from ksubmod_cert.claims.template import WRITTEN
from ksubmod_cert.display import Summary

PAPER = """T. Soma, No-regret algorithms for online k-submodular maximization,
AISTATS 2019, PMLR 89:1205–1214. Corrections are to the preprint's
text; we have not compared the published one."""


def overview(rows: Sequence[Row]) -> Summary:
    """One claim in full, or a table of several, whose details wait for `--verbose`."""
    if len(rows) == 1:
        alone = rows[0].summary()
        return Summary(alone.headline, [*alone.facts, ("paper", PAPER)])
    table, blank = [["claim", "result", "covers", "checked by"]], [""] * 4
    for group, members in itertools.groupby(rows, lambda row: row.group):
        table += [blank, [group, *blank[1:]]]
        table += [[f"  {row.claim}", row.status, row.covers, _checked_by(row)] for row in members]
    legend = [("a page" if kind == WRITTEN else kind, text) for kind, text in CHECKED.items()]
    if in_coq := [row for row in rows if row and row.coq]:
        legend.append(("in Coq", COQ_CHECKED[all(row.coq_checked for row in in_coq)]))
        legend += [
            (f"  {row.claim}", ", ".join(row.coq) + (" (in part)" if row.coq_part else ""))
            for row in in_coq
        ]
    problems = [(row.claim, f"{row.status}: {row.found}") for row in rows if not row]
    return Summary(
        f"{sum(map(bool, rows))} of {len(rows)} claims came out as recorded.",
        [*problems, *legend, ("pages in", str(shipped_proofs())), ("paper", PAPER)],
        [line for row in rows for line in _details(row)],
        "see one claim in full, as with: ksubmod-cert reproduce lemma-3.4",
        [*table, blank],
    )


def _checked_by(row: Row) -> str:
    return Path(row.page or "").name if row.checked == WRITTEN else row.checked


def _details(row: Row) -> list[tuple[str, str]]:
    indented = [(f"  {name}", text) for name, text in row.summary().facts]
    return [("", ""), (row.claim, row.status), *indented]
