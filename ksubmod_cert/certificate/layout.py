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
FILES = (CLAIM, ROUNDS, SUMMARY, *HEURISTIC_SLOTS, HEADER)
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
SCALARS = struct.Struct("<5d")
SUMMARY_ROW = struct.Struct(f"<{len(COLUMNS)}d")


@dataclass
class Rounds:
    """Consecutive rounds; every array has one row per round. None means not recorded."""

    round: Any
    base: Any  # f(0)
    value: Any  # f at the certified path
    reward: Any  # f at the play
    error: Any
    b: Any = None  # (rounds, width, n), as are p and theta
    p: Any = None
    theta: Any = None
    labels: Any = None  # (rounds, n): the certified path
    play: Any = None
    summary: Any = None  # (rounds, len(COLUMNS))


@dataclass(frozen=True)
class Position:
    """Where a certificate stands after some rounds."""

    rounds: int
    summary_bytes: int
    digest: bytes


def record_type(header: Header) -> np.dtype[Any]:
    scalars = [(name, "<f8") for name in ("round", "base", "value", "reward", "error")]
    matrices = [] if header.compact else ["theta", "p", "b"]
    return np.dtype(
        [
            *scalars,
            *((name, "<f8", (header.width, header.n)) for name in matrices),
            *((name, "<u2", (header.n,)) for name in ("labels", "play")),
            ("sha256", "u1", (DIGEST_BYTES,)),
        ]
    )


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
