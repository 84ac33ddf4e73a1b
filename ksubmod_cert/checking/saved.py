"""Reading a saved verdict. This checks only its form; `auditing` checks what it says."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ksubmod_cert.certificate.verdicts import CORNERS, FORMAT, PROPERTIES, VERSION
from ksubmod_cert.interface.base import MAX_CELLS
from ksubmod_cert.lattice import Assignment, as_labels
from ksubmod_cert.names import Names
from ksubmod_cert.numeric import as_fraction, nonnegative_float, number_from_json, whole_number
from ksubmod_cert.statement import Statement


@dataclass(frozen=True)
class SavedVerdict:
    statement: Statement
    status: str
    answers: dict[str, bool | None]
    tolerance: float
    round: int | None
    points: tuple[Assignment, ...]  # of its witness, if it is refuted: x, y, their join and meet
    values: tuple[Fraction, ...]


def parsed_verdict(record: Any) -> SavedVerdict:
    """Raises ValueError, naming the field."""
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise ValueError("it is neither a saved verdict nor a certificate's folder")
    if record.get("version") != VERSION:
        raise ValueError(f"it has version {record.get('version')!r}; this release reads {VERSION}")
    try:
        return _fields(record)
    except (KeyError, TypeError, OverflowError) as error:
        raise ValueError(f"a field is missing or has the wrong type: {error}") from error


def _fields(record: dict[str, Any]) -> SavedVerdict:
    n, k = whole_number(record["n"], "n", 1), whole_number(record["k"], "k", 1)
    whole_number(n * k, "n·k", 1, MAX_CELLS)
    kinds = {"tolerance": (int, float), "model": (dict, type(None))}
    for name, allowed in (kinds | dict.fromkeys(PROPERTIES, (bool, type(None)))).items():
        if type(record.get(name)) not in allowed:
            raise TypeError(name)
    if record["status"] not in ("proved", "refuted", "inconclusive"):
        raise ValueError("the status is unknown")
    corners = CORNERS if record["status"] == "refuted" else ()
    names = Names.validated(n, k, record.get("elements"), record.get("labels"))
    return SavedVerdict(
        Statement(n, k, names, None, record.get("model") or {}),
        record["status"],
        {name: record[name] for name in PROPERTIES},
        nonnegative_float(record["tolerance"], "tolerance"),
        None if record.get("round") is None else whole_number(record["round"], "round", 1),
        tuple(tuple(as_labels(record["witness"][c], n, k).tolist()) for c in corners),
        tuple(as_fraction(number_from_json(record["witness"]["values"][c])) for c in corners),
    )
