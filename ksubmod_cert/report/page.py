"""One self-contained page: no script, and nothing fetched."""

from dataclasses import dataclass
from importlib import resources
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from ksubmod_cert.auditing import AuditResult
from ksubmod_cert.display import COLOURS, Displayed, by_label, figure
from ksubmod_cert.errors import InputError
from ksubmod_cert.report import plots
from ksubmod_cert.report.figures import Plot
from ksubmod_cert.saving import write_file

MOST_PLAYED = 10


@dataclass(frozen=True)
class Section:
    title: str
    reading: str  # how to read it
    rows: Any = ()
    titles: tuple[str, ...] = ()
    plot: Plot | None = None


def write_report(
    result: Displayed, path: str | Path, *, title: str = "run", overwrite: bool = False
) -> None:
    """A page for an audit, a verdict or a solution."""
    if not isinstance(result, Displayed):
        kind = type(result).__name__
        raise InputError(f"a report is of an audit, a verdict or a solution; got {kind}")
    template = resources.files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    sections = _of_a_run(result) if isinstance(result, AuditResult) else _of_an_answer(result)
    page = (
        jinja2.Environment(autoescape=True)
        .from_string(template)
        .render(
            title=title,
            headline=result.summary().headline,
            colour=COLOURS.get(getattr(result, "status", ""), "#57606a"),
            sections=[section for section in sections if section.rows or section.plot],
        )
    )
    write_file(path, page.encode(errors="replace"), overwrite)


def _of_an_answer(result: Any) -> list[Section]:
    summary = result.summary()
    sections = [
        Section("The answer", "What was found, and what it rests on.", summary.facts),
        Section("Table", "", summary.table[1:], tuple(*summary.table[:1])),
        Section("Details", "", summary.details),
    ]
    if plot := plots.plot_bracket(result):
        reading = "The optimum lies between the end of the bar and the line."
        sections.insert(1, Section("Value and bound", reading, plot=plot))
    return sections


def _of_a_run(result: AuditResult) -> list[Section]:
    sections = [
        Section("The problem", "", [("problem", result.problem)] if result.problem else []),
        Section("Notes", "", [("note", text) for text in result.notes]),
    ]
    if result:
        meaning = (
            "The optimum is what the best single assignment would have earned, had it been played "
            "in every round. In the guarantee, the factor is what a theorem promises on any data, "
            "and the term that is subtracted belongs to this run."
        )
        given = [(item.status, item.name, item.how) for item in result.assumptions]
        trust = "What is proved or checked was established by this audit. What is assumed was not."
        sections += [
            Section("The answer", meaning, list(result.main_figures())),
            *_played(result),
            Section("What this rests on", trust, given),
        ]
    span = "" if result else ", up to the round that failed"
    sections += [
        Section(title + span, reading, plot=draw(result))
        for column, title, draw, reading in plots.BY_ROUND
        if column in result.history
    ]
    if result:
        further = "Other bounds on the optimum, and how the audit computed."
        sections += [
            Section("Further figures", further, list(result.further_figures())),
            _worst(result),
        ]
    return sections


def _played(result: AuditResult) -> list[Section]:
    if result.last_play is None or (shares := result.play_shares) is None:
        return []
    order = np.argsort(-shares, axis=None, kind="stable")[:MOST_PLAYED]
    most = [
        (result.names.element(j), result.names.label(i + 1), f"{shares[j, i]:.1%}")
        for j, i in zip(*np.unravel_index(order, shares.shape), strict=True)
        if shares[j, i]
    ]
    last = by_label(result.last_play, result.names, limit=500)
    steady = "The choices that the run made most often. A share near 100% means a settled choice."
    return [
        Section(
            "What was played last", f"The assignment of round {result.rounds:,}, by label.", last
        ),
        Section("What was played most", steady, most, ("element", "label", "share of rounds")),
    ]


def _worst(result: AuditResult) -> Section:
    rows = [
        (one.name, figure(one.selection_regret), figure(one.distance, 0, 3))
        + ("–" if one.distance_bound is None else figure(one.distance_bound, +1, 3),)
        for one in result.worst_elements
    ]
    reading = (
        "An element's selection regret is how much of the shadow's shortfall is put down to its "
        "choice of label. Zero or less means none."
    )
    titles = "element", "selection regret", "distance", "its bound"
    return Section("The hardest elements", reading, rows, titles)
