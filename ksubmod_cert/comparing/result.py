"""The answer of `compare`: every run's figures, as a table, a plot or a file."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ksubmod_cert.comparing.curves import CONFIDENCE, Curves, half_width
from ksubmod_cert.display import Displayed, Row, Summary, figure, percent
from ksubmod_cert.errors import InputError
from ksubmod_cert.numeric import Floats
from ksubmod_cert.saving import require_free, spreadsheet_text, write_file

if TYPE_CHECKING:
    from ksubmod_cert.report.figures import Plot

PLOT_FORMATS = ("png", "svg", "pdf")


@dataclass(frozen=True, repr=False)
class Comparison(Displayed):
    """`learners` holds each one's figures, for each of the `seeds` at each round in `points`."""

    learners: dict[str, Curves]
    seeds: tuple[int, ...]
    points: tuple[int, ...]
    ratio: float | None
    adaptive: bool
    assumptions: tuple[str, ...] = ()  # what the upper bounds on the optimum rest on
    notes: tuple[str, ...] = ()
    problem: str = ""

    @property
    def exact(self) -> bool:
        """Whether the optimum is known, and not only bracketed, at every measured round."""
        return all(curves.exact for curves in self.learners.values())

    def __getitem__(self, name: str) -> Curves:
        return self.learners[name]

    def __repr__(self) -> str:
        return str(self)

    def summary(self) -> Summary:
        titles = ["learner", "reward", "share", "regret", "±"]
        titles += [f"{figure(self.ratio, digits=3)}-regret"] if self.ratio else []
        table = [titles, *(self._row(name, curves) for name, curves in self.learners.items())]
        if len(self.seeds) == 1:
            table = [row[:4] + row[5:] for row in table]
        facts = [("optimum", self._optimum_text()), *self._definitions(), ("problem", self.problem)]
        facts += [("the bound assumes", text) for text in self.assumptions]
        facts += [("note", text) for text in self.notes]
        details = [
            (f"{name}, reward by seed", "; ".join(map(figure, curves.reward[:, -1])))
            for name, curves in self.learners.items()
        ]
        return Summary(self._headline(), facts, details, table=table)

    def _headline(self) -> str:
        rounds, seeds = self.points[-1], len(self.seeds)
        over = f"mean of {seeds:,} seeds" if seeds > 1 else f"seed {self.seeds[0]}"
        return f"regret after {rounds:,} round{'s' * (rounds > 1)}, {over}"

    def _row(self, name: str, curves: Curves) -> list[str]:
        lower, upper = curves.regret()
        reward, bound = curves.reward[:, -1].mean(), curves.optimum_upper[:, -1].mean()
        share = percent(reward / bound) if reward >= 0 and 0 < bound < math.inf else "-"
        if share != "-" and (lower[:, -1] < upper[:, -1]).any():
            share = f"≥ {share}"
        margin = figure(half_width(lower)[-1], 1, 2)
        row = [name, figure(reward), share, _span(lower, upper), margin]
        return row + ([_span(*curves.regret(self.ratio))] if self.ratio else [])

    def _optimum_text(self) -> str:
        known = all(curves.exact_at_end for curves in self.learners.values())
        kind = "exact" if known else "a bracket, from the best assignment found to an upper bound"
        if self.adaptive:
            return f"each run has its own, since the adversary adapts; {kind}"
        first = next(iter(self.learners.values()))
        return f"{_span(first.optimum_lower, first.optimum_upper)} ({kind})"

    def _definitions(self) -> Iterator[Row]:
        yield "regret", "optimum − reward"
        if len(self.seeds) > 1:
            yield "±", f"a {CONFIDENCE:.0%} confidence interval for the mean regret"
        if self.ratio:
            ratio = figure(self.ratio, digits=3)
            yield f"{ratio}-regret", f"{ratio} × optimum − reward; below 0, that ratio is beaten"

    def to_dict(self) -> dict[str, Any]:
        learners = {name: curves.to_dict(self.ratio) for name, curves in self.learners.items()}
        return {**vars(self), "rounds": self.points[-1], "exact": self.exact, "learners": learners}

    def plot(self, against: str = "optimum") -> Plot:
        """A Matplotlib figure of regret against the "optimum", or "ratio" times the optimum."""
        from ksubmod_cert.comparing.plot import regret_plot

        require_benchmark(against)
        ratio = require_ratio(self.ratio) if against == "ratio" else 1.0
        return regret_plot(self.learners, self.points, ratio, self.assumptions)

    def save(self, path: str | Path, *, against: str = "optimum", overwrite: bool = False) -> None:
        """The plot as .png, .svg or .pdf, or every run's figures as .csv."""
        if (kind := output_format(path, overwrite)) == "csv":
            write_file(path, self._csv(), overwrite)
        elif kind == "svg":
            write_file(path, self.plot(against).svg(), overwrite)
        else:
            self.plot(against).savefig(image := io.BytesIO(), format=kind, dpi=200)
            write_file(path, image.getvalue(), overwrite)

    def _csv(self) -> str:
        writer = csv.writer(text := io.StringIO())
        tables = {name: curves.columns(self.ratio) for name, curves in self.learners.items()}
        writer.writerow(["learner", "seed", "round", *next(iter(tables.values()))])
        for name, columns in tables.items():
            by_seed = np.stack(list(columns.values()), axis=-1).tolist()
            for seed, rows in zip(self.seeds, by_seed, strict=True):
                for t, row in zip(self.points, rows, strict=True):
                    writer.writerow([spreadsheet_text(name), seed, t, *row])
        return text.getvalue()


def require_benchmark(against: str) -> None:
    if against not in ("optimum", "ratio"):
        raise InputError(f"against must be optimum or ratio; got {against!r}")


def require_ratio(ratio: float | None) -> float:
    if ratio is None:
        raise InputError("no theorem gives a ratio under these constraints; set ratio yourself")
    return ratio


def output_format(path: str | Path, overwrite: bool) -> str:
    """Refuses a file that could not be saved, so that a command can tell before its runs."""
    if (kind := Path(path).suffix.lower().removeprefix(".")) not in (*PLOT_FORMATS, "csv"):
        raise InputError(f"{path}: name a .png, .svg or .pdf for the plot, or a .csv for figures")
    require_free(path, overwrite)
    if Path(path).is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not Path(path).parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {Path(path).parent}")
    return kind


def _span(lower: Floats, upper: Floats) -> str:
    """The means at the last round: one figure, or a bracket rounded outwards."""
    low, high = lower[:, -1].mean(), upper[:, -1].mean()
    if low == high:
        return figure(low)
    if high == math.inf:
        return f"at least {figure(low, -1)}"
    return f"{figure(low, -1)} to {figure(high, 1)}"
