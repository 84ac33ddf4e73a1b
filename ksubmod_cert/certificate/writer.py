"""Writing a certificate as the run goes.

A round counts once its record is whole, and the record is written last. Every write goes to an
offset that follows from the last counted round, so a failed round can be tried again.
"""

import contextlib
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ksubmod_cert.certificate import layout
from ksubmod_cert.certificate.header import Claim, Header
from ksubmod_cert.certificate.layout import Position, Rounds
from ksubmod_cert.errors import CertificateError
from ksubmod_cert.numeric import Floats
from ksubmod_cert.saving import write_file


class Writer:
    def __init__(self, folder: str | Path, header: Header) -> None:
        """Opens an existing certificate, and keeps other writers out."""
        self.folder, self._compact = Path(folder).absolute(), header.compact
        self._record_bytes = layout.record_type(header).itemsize
        self._files: dict[str, BinaryIO] = {}
        self._claimed = (self.folder / layout.CLAIM).exists()
        _lock(self._file(layout.ROUNDS), self.folder)

    @classmethod
    def create(cls, folder: str | Path, header: Header, overwrite: bool) -> "Writer":
        path = Path(folder)
        try:
            _make_room(path, overwrite)
            write_file(path / layout.HEADER, json.dumps(header.to_dict(), indent=1) + "\n", False)
            return cls(path, header)
        except OSError as error:
            raise CertificateError(f"cannot write {path}: {error.strerror}") from error

    def _file(self, name: str) -> BinaryIO:
        if name not in self._files:
            (self.folder / name).touch()
            self._files[name] = (self.folder / name).open("r+b", buffering=0)
        return self._files[name]

    def _write(self, name: str, offset: int, *parts: Any) -> None:
        file = self._file(name)
        file.seek(offset)
        for part in parts:
            view = memoryview(part).cast("B")
            while view:
                view = view[file.write(view) :]

    def append(
        self, at: Position, one: Rounds, summary: Sequence[float], heuristic: Floats | None
    ) -> Position:
        """`one` holds a single round, with no leading axis."""
        scalars = layout.SCALARS.pack(one.round, one.base, one.value, one.reward, one.error)
        matrices = () if self._compact else (one.theta, one.p, one.b)
        parts: list[Any] = [scalars, *(np.ascontiguousarray(m, "<f8") for m in matrices)]
        parts += [one.labels.astype("<u2"), one.play.astype("<u2")]
        if self._record_bytes < 2**16:
            parts = [b"".join(parts)]
        digest = layout.chained(at.digest, *parts, layout.SUMMARY_ROW.pack(*summary))
        line = (b"" if at.rounds else layout.SUMMARY_TITLE) + layout.summary_line(summary)
        try:
            if self._claimed:
                (self.folder / layout.CLAIM).unlink()
                self._claimed = False
            if heuristic is not None:  # two slots, so that the last counted round's stays whole
                stamp = np.array([one.round, heuristic.size], "<f8")
                state = np.ascontiguousarray(heuristic, "<f8")
                self._write(layout.HEURISTIC_SLOTS[one.round % 2], 0, stamp, state)
            self._write(layout.SUMMARY, at.summary_bytes, line)
            self._write(layout.ROUNDS, at.rounds * self._record_bytes, *parts, digest)
        except OSError as error:
            with contextlib.suppress(OSError):
                self.truncate(at)
            raise CertificateError(
                f"cannot write {self.folder}: {error.strerror}; "
                f"the {at.rounds:,} finished rounds are intact and the run can be resumed"
            ) from error
        return Position(at.rounds + 1, at.summary_bytes + len(line), digest)

    def heuristic_state(self, rounds: int) -> Floats | None:
        data = self.folder / layout.HEURISTIC_SLOTS[rounds % 2]
        values = np.fromfile(data, "<f8") if data.exists() else np.zeros(0)
        if len(values) < 2 or values[0] != rounds or not 0 <= values[1] <= len(values) - 2:
            return None
        return values[2 : 2 + int(values[1])]

    def truncate(self, at: Position) -> None:
        """Drop what an unfinished round left behind."""
        self._file(layout.ROUNDS).truncate(at.rounds * self._record_bytes)
        self._file(layout.SUMMARY).truncate(at.summary_bytes)

    def finish(self, at: Position, claim: Claim) -> None:
        seal = layout.chained(at.digest, layout.canonical(vars(claim))).hex()
        self.truncate(at)
        text = json.dumps({**vars(claim), "sha256": seal}, indent=1) + "\n"
        write_file(self.folder / layout.CLAIM, text, overwrite=True)

    def close(self) -> None:
        while self._files:
            self._files.popitem()[1].close()


def _make_room(folder: Path, overwrite: bool) -> None:
    if folder.exists() and not folder.is_dir():
        raise CertificateError(f"{folder} is a file; a certificate is a new folder")
    folder.mkdir(parents=True, exist_ok=True)
    present = {entry.name for entry in folder.iterdir() if not entry.name.startswith(".")}
    if not present:
        return
    if layout.HEADER not in present:
        raise CertificateError(f"{folder} holds other files; a certificate needs its own folder")
    if not overwrite:
        raise CertificateError(f"{folder} already holds a certificate; resume or overwrite it")
    with (folder / layout.ROUNDS).open("ab") as records:
        _lock(records, folder)
    for name in layout.FILES:
        (folder / name).unlink(missing_ok=True)


def _lock(file: BinaryIO, folder: Path) -> None:
    if sys.platform == "win32":
        return
    import fcntl

    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        file.close()
        raise CertificateError(f"another run is writing {folder}") from None
    except OSError:  # some network file systems have no locks
        return
