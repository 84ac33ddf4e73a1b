"""The hash of a round's data, which a certificate keeps where rounds are added over time."""

from typing import Any

from ksubmod_cert.problem import Origin


def source_of(model: Origin, index: int) -> bytes | None:
    """A round's hash. Its last byte says whether the round's window was still filling."""
    if index >= len(model.stream()) or (digest := model.round_sha256(index)) is None:
        return None
    return digest[:-1] + bytes([index >= len(model.closed().stream())])


def was_filling(source: Any) -> bool:
    return source is not None and bool(source[-1])


def changed_round(model: Origin, index: int, source: Any) -> str | None:
    """How the data of a round differs from what was recorded. A source of zeros records nothing."""
    if source is None or not source.any() or not model.grows:
        return None
    if index >= len(model.stream()):
        return f"the data of round {index + 1} is gone, or past stream.rounds or stream.until"
    if (model.round_sha256(index) or b"")[:-1] == source[:-1].tobytes():
        return None
    return f"round {index + 1} ({model.round_name(index)}) does not hold the data that was learned"
