"""File names, the binary record, and the chain of checksums."""

import hashlib
import json
import struct
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ksubmod_cert.certificate.header import Header

HEADER, ROUNDS, SUMMARY, CLAIM = "header.json", "rounds.bin", "summary.csv", "claim.json"
HEURISTIC_SLOTS = ("heuristic-0.bin", "heuristic-1.bin")
LATEST = "latest.json"
FILES = (CLAIM, LATEST, ROUNDS, SUMMARY, *HEURISTIC_SLOTS, HEADER)
DIGEST_BYTES = 32

COLUMNS = (
    "round",
    "reward",
    "total_reward",
    "deficit",
    "distance",
    "distance_bound",
    "slack",
    "selection_regret",
    "optimum_upper_bound",
    "regret_bound",
)
SUMMARY_TITLE = (",".join(COLUMNS) + "\n").encode()
SUMMARY_ROW = struct.Struct(f"<{len(COLUMNS)}d")


@dataclass
class Rounds:
    """Consecutive rounds; every array has one row per round. None means not recorded."""

    round: Any
    base: Any  # f(0)
    value: Any  # f at the shadow's assignment
    reward: Any  # f at the play
    error: Any
    b: Any = None  # (rounds, width, n), as are p and theta
    p: Any = None
    theta: Any = None
    labels: Any = None  # (rounds, n): the shadow's assignment
    play: Any = None
    summary: Any = None  # (rounds, len(COLUMNS))
    rank: Any = None  # (rounds, n): under constraints, when the shadow labelled each element
    prices: Any = None  # (rounds, k + 2)
    source: Any = None  # (rounds, DIGEST_BYTES)

    def row(self, index: int | slice) -> "Rounds":
        return Rounds(**{name: v if v is None else v[index] for name, v in vars(self).items()})

    @classmethod
    def stacked(cls, rows: Sequence["Rounds"]) -> "Rounds":
        """From single rounds, which have no leading axis."""
        names = [name for name, value in vars(rows[0]).items() if value is not None]
        return cls(**{name: np.array([getattr(row, name) for row in rows]) for name in names})


@dataclass(frozen=True)
class Position:
    """Where a certificate stands after some rounds."""

    rounds: int
    summary_bytes: int
    digest: bytes


def record_type(header: Header) -> np.dtype[Any]:
    n, k, game = header.n, header.k, (header.width, header.n)
    tables = {"theta": game, "p": game, "b": game}
    if header.constraints:
        tables = {"theta": (k, n), "b": game}
    fields: list[Any] = [(name, "<f8") for name in ("round", "base", "value", "reward", "error")]
    fields += [(name, "<f8", shape) for name, shape in tables.items() if not header.compact]
    fields += [(name, "<u2", (n,)) for name in ("labels", "play")]
    if header.constraints:
        fields += [("rank", "<u4", (n,)), ("prices", "<f8", (header.rules.stored_prices,))]
    digests = ("source", "sha256") if header.sources else ("sha256",)
    return np.dtype(fields + [(name, "u1", (DIGEST_BYTES,)) for name in digests])


def canonical(record: dict[str, Any]) -> bytes:
    return json.dumps(record, sort_keys=True, separators=(",", ":")).encode()


def chained(previous: bytes, *parts: Any) -> bytes:
    digest = hashlib.sha256(previous)
    for part in parts:
        digest.update(part)
    return digest.digest()


def start(header: Header) -> Position:
    return Position(0, 0, chained(b"", canonical(header.to_dict())))


def summary_line(row: Sequence[float]) -> bytes:
    return f"{row[0]:.0f},{','.join(map(repr, row[1:]))}\n".encode()
