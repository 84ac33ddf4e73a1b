"""What an audit found, for people and for programs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from ksubmod_cert.display import Displayed, Row, Summary, by_label, figure, percent
from ksubmod_cert.lattice import Assignment
from ksubmod_cert.limits import described
from ksubmod_cert.names import Names
from ksubmod_cert.numeric import Floats
from ksubmod_cert.problem import provisos
from ksubmod_cert.rules import Record
from ksubmod_cert.trusted.arithmetic import Failure

RATIO_ROOM = 1 + 1e-15  # so that 3/5 prints as 0.6; the additive term allows for it
UNSAVED = ("history", "names", "play_shares")


@dataclass(frozen=True)
class Assumption:
    name: str
    status: str  # "proved", "checked" or "assumed"
    how: str


@dataclass(frozen=True)
class ElementFigures:
    element: int
    name: str
    distance: float
    distance_bound: float | None
    selection_regret: float


@dataclass(frozen=True)
class AuditResult(Displayed):
    """Figures are None unless the status is "proved". They hold under `assumptions`.

    `fraction` is the share of the optimum that this run certainly earned. The guarantee is
    reward ≥ `ratio` × optimum − `additive_term`; `ratio` is None where no theorem applies.
    """

    status: str
    rounds: int
    finished: bool
    policy: str
    exact: bool = False
    ratio: float | None = None
    failure: Failure | None = None
    reward: float | None = None
    fraction: float | None = None
    optimum_upper_bound: float | None = None  # the least of the bounds that hold with certainty
    certain_bound: float | None = None  # from the recorded evidence alone
    model_bound: float | None = None
    optimum: float | None = None  # by enumeration, on small models
    confidence: float = 0.95
    confidence_bound: float | None = None
    confidence_fraction: float | None = None
    worst_case_bound: float | None = None
    worst_case_fraction: float | None = None
    regret_bound: float | None = None
    selection_regret: float | None = None
    deficit: float | None = None
    distance: float | None = None
    distance_bound: float | None = None
    tolerance: float | None = None
    assumptions: tuple[Assumption, ...] = ()
    worst_elements: tuple[ElementFigures, ...] = ()
    history: dict[str, Floats] = field(default_factory=dict, repr=False, compare=False)
    additive_term: float | None = None
    recorded_error: float | None = None  # the records allow the reward to be off by this
    constraints: Record | None = None
    reason: str | None = None  # why it is inconclusive
    uncovered: str | None = None  # why there is no ratio
    ignores_constraints: bool = False  # the model has some, and the run was made without
    problem: str = field(default="", compare=False)
    taken: tuple[str, ...] = ()  # the parts of the problem that the file chose
    ambiguous: bool = False  # as in a verdict
    notes: tuple[str, ...] = field(default=(), compare=False)
    last_play: Assignment | None = field(default=None, repr=False)
    play_shares: Floats | None = field(default=None, repr=False, compare=False)  # (n, k)
    names: Names = field(default=Names(), repr=False, compare=False)

    def with_notes(self, notes: Iterable[str | None]) -> AuditResult:
        return replace(self, notes=(*self.notes, *filter(None, notes)))

    def __bool__(self) -> bool:
        return self.status == "proved"

    @property
    def headline(self) -> str:
        if self.status != "proved":
            return f"{self.status}: {self.failure or self.reason}"
        span = f"{self.rounds:,} round{'s' * (self.rounds != 1)}"
        span += "" if self.finished else " so far; the run is unfinished"
        if self.fraction is not None:
            found = f"earned at least {percent(self.fraction)} of the best fixed assignment"
        elif self.reward is None:
            found = f"has a selection regret of {figure(self.selection_regret)}"
            if (error := self.tolerance or 0.0) > 1e-6 * abs(self.selection_regret or 0.0):
                found += f" ± {figure(error, +1, 2)}"
        else:
            bound = figure(self.optimum_upper_bound, +1)
            found = f"earned {self._reward()}, against at most {bound} for a fixed assignment"
        found += f" under {described(self.constraints, self.names)}" if self.constraints else ""
        found += " with no constraint, which does not cover the model's" * self.ignores_constraints
        unproved = self.assumptions[0].status == "assumed"
        provided = (
            provisos(self.taken, self.ambiguous) + ", if its functions are as assumed" * unproved
        )
        return f"proved: this run {found} ({span}){provided}"

    def summary(self) -> Summary:
        notes = [("note", text) for text in self.notes]
        problem = [("problem", self.problem)] if self.problem else []
        if self.status != "proved":
            return Summary(self.headline, [*problem, *notes])
        given = [(item.status, f"{item.name} ({item.how})") for item in self.assumptions]
        main = 2 + bool(self.constraints) + bool(self.taken)
        unbound = self.assumptions[1].status == "assumed" and self.policy != "external"
        return Summary(
            self.headline,
            [*self.main_figures(), *problem, *given[:main], *notes],
            [*self.further_figures(), *given[main:], *self._played()],
            "audit it with its model, to check both assumptions" if unbound else "",
        )

    def figures(self) -> list[Row]:
        return [*self.main_figures(), *self.further_figures()]

    def _reward(self) -> str:
        error = self.recorded_error or 0.0
        visible = error > 1e-6 * abs(self.reward or 0.0) and self.assumptions[1].status == "assumed"
        return figure(self.reward) + (f" ± {figure(error, +1, 2)}" if visible else "")

    def main_figures(self) -> Iterator[Row]:
        if self.reward is None:
            return
        yield "reward", self._reward()
        best = "the best fixed assignment, in hindsight"
        yield "optimum", f"at most {figure(self.optimum_upper_bound, +1)} ({best})"
        if self.policy != "external":
            yield "guarantee", self._guarantee()

    @property
    def shown_ratio(self) -> str:
        return figure((self.ratio or 1.0) * RATIO_ROOM, -1, 3)

    def _guarantee(self) -> str:
        if self.ratio is None or self.additive_term is None:
            return f"none: no theorem covers {self.uncovered}"
        text = f"reward ≥ {self.shown_ratio} × optimum − {figure(self.additive_term, +1)}"
        empty = self.additive_term >= self.ratio * (self.optimum_upper_bound or 0.0)
        return text + ", which promises nothing: that term is too large" * bool(empty)

    def further_figures(self) -> Iterator[Row]:
        if self.optimum is not None:
            yield "optimum, by enumeration", figure(self.optimum)
        if self.certain_bound != self.optimum_upper_bound:
            yield "optimum, from the certificate alone", _bound(self.certain_bound, None)
        if self.confidence_bound is not None:
            name = f"optimum, with {100 * self.confidence:.15g}% confidence"
            yield name, _bound(self.confidence_bound, self.confidence_fraction)
        if self.worst_case_bound is not None:
            name = "optimum, by the paper's rate nk√T"
            yield name, _bound(self.worst_case_bound, self.worst_case_fraction)
        if self.policy == "guarded" and self.deficit is not None:
            side = "less" if self.deficit > 0 else "more"
            yield "against the shadow", f"the plays earned {figure(abs(self.deficit))} {side}"
        if self.distance is not None:
            bound = self.distance_bound
            bounded = "" if bound is None else f", with the bound {figure(bound, +1, 3)}"
            yield "Blackwell distance", figure(self.distance, 0, 3) + bounded
        numbers = "rationals" if self.exact else "doubles, with bounds rounded outwards"
        yield "arithmetic", f"{numbers}; records agree within {self.tolerance:.1g}"

    def _played(self) -> list[Row]:
        rows = [] if self.last_play is None else by_label(self.last_play, self.names)
        return [(f"last play, {label}", elements) for label, elements in rows]

    def to_dict(self) -> dict[str, Any]:
        record = {name: value for name, value in vars(self).items() if name not in UNSAVED}
        record["failure"] = self.failure and vars(self.failure)
        for name in ("assumptions", "worst_elements"):
            record[name] = [vars(item) for item in record[name]]
        return {**record, "headline": self.headline}


def _bound(bound: float | None, fraction: float | None) -> str:
    share = "" if fraction is None else f" (the run earned at least {percent(fraction)})"
    return f"at most {figure(bound, +1)}{share}"
