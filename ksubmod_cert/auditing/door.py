"""`audit`: which kind of stored file this is, and the user's problem to hold it against."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ksubmod_cert.auditing.certificates import audit_certificate
from ksubmod_cert.auditing.solutions import audit_solution
from ksubmod_cert.auditing.verdicts import audit_verdict
from ksubmod_cert.certificate import layout
from ksubmod_cert.certificate.reader import Reader, read_json
from ksubmod_cert.checking.saved import parsed_verdict
from ksubmod_cert.errors import InputError
from ksubmod_cert.offline.saved import parsed
from ksubmod_cert.offline.solution import FORMAT as SOLUTION
from ksubmod_cert.statement import Statement
from ksubmod_cert.stating import stated_for

PROOF = "ksubmod-cert proof"


def audit(
    certificate: str | Path,
    model: Any = None,
    *,
    n: int | None = None,
    k: int | None = None,
    exact: bool = False,
    confidence: float = 0.95,
) -> Any:
    """Recompute a certificate's claims, giving an `AuditResult`; a malformed one raises.

    `model` is a model or its path, the rounds' functions, or one function for all rounds. A
    saved verdict, solution or proof gives an audit of its own kind; its `model` is the function.
    Give `n` and `k` for a callable. Otherwise they are taken from the file, and the result says so.
    """
    path = Path(certificate)
    if model is None and (n, k) != (None, None):
        raise InputError("n and k describe a function, so give that too")
    if not _is_saved_answer(path):
        reader = _reader(path)
        problem = stated_for(Statement.of_header(reader.header), model, n, k)
        return audit_certificate(reader, problem, exact, confidence)
    kind = _field(path, "format")
    if kind == PROOF:
        from ksubmod_cert.proving import audit_proof  # it is slow to import

        if model is not None:
            raise InputError(f"{path} is about every k-submodular function, so it takes no model")
        return audit_proof(path)
    if kind == SOLUTION:
        solution = read_json(path, parsed)
        return audit_solution(
            solution, stated_for(solution.statement, model, n, k, one=True), exact
        )
    verdict = read_json(path, parsed_verdict)
    return audit_verdict(verdict, stated_for(verdict.statement, model, n, k, one=True))


def recorded_identity(path: Path) -> Mapping[str, Any]:
    """What a stored file says about its model."""
    identity = _field(path, "model") if _is_saved_answer(path) else _reader(path).header.model
    return identity if isinstance(identity, dict) else {}


def _is_saved_answer(path: Path) -> bool:
    return path.is_file() and path.name not in layout.FILES


def _reader(path: Path) -> Reader:
    return Reader(path.parent if path.is_file() else path)


def _field(path: Path, name: str) -> Any:
    return read_json(path, lambda record: record.get(name) if isinstance(record, dict) else None)
