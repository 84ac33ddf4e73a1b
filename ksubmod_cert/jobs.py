"""A job is a certificate that is continued as data arrives. This says what it will play next."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ksubmod_cert.certificate import layout
from ksubmod_cert.certificate.reader import Reader, read_json
from ksubmod_cert.display import Displayed, Summary, by_label
from ksubmod_cert.errors import CertificateError
from ksubmod_cert.lattice import Assignment
from ksubmod_cert.limits import described
from ksubmod_cert.names import Names
from ksubmod_cert.online.learner import Learner
from ksubmod_cert.online.persistence import catch_up, problem_to_continue
from ksubmod_cert.rules import Record
from ksubmod_cert.saving import picks_csv


@dataclass(frozen=True)
class NextPlay(Displayed):
    round: int
    assignment: Assignment
    names: Names
    constraints: Record | None
    last_learned: str | None  # the file or times of the round before
    problem: str

    def summary(self) -> Summary:
        assigned = sum(map(bool, self.assignment))
        under = f", under {described(self.constraints, self.names)}" if self.constraints else ""
        count = f"{assigned:,} of {len(self.assignment):,} elements"
        rows = by_label(self.assignment, self.names, limit=None)
        rows += [("last learned", self.last_learned)] if self.last_learned else []
        rows.append(("problem", self.problem))
        return Summary(f"round {self.round:,}: assign {count}{under}", rows)

    def _by_label(self) -> dict[str, list[str]]:
        return {
            self.names.label(i): group for i, group in self.names.grouped(self.assignment).items()
        }

    def csv(self) -> str:
        picks = ((name, label) for label, group in self._by_label().items() for name in group)
        return picks_csv(picks).removesuffix("\n")

    def to_dict(self) -> dict[str, Any]:
        record = {"round": self.round, "assignment": self.assignment, "by_label": self._by_label()}
        return record | {
            "last_learned": self.last_learned,
            "problem": self.problem,
            **vars(self.names),
        }


def next_play(job: str | Path, model: Any = None) -> NextPlay:
    """It only reads, so asking twice gives the same answer. A compact job needs its model."""
    reader = Reader(job)
    header, problem = reader.header, problem_to_continue(job, reader.header, model, None)
    learner = Learner(header, None)
    catch_up(learner, reader, problem.model)
    play, learned = learner.play(), _last_learned(reader)
    return NextPlay(
        learner.rounds + 1, play, header.names, header.constraints, learned, str(problem)
    )


def _last_learned(reader: Reader) -> str | None:
    """A run that was killed leaves an older note, which is passed over."""
    try:
        latest = read_json(reader.folder / layout.LATEST, dict)
    except (CertificateError, TypeError):
        return None
    return str(latest.get("name")) if latest.get("round") == reader.rounds else None
