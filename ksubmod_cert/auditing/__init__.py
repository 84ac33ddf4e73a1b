"""Audits as users run them: the trusted core, plus binding to a model and the readable result."""

from ksubmod_cert.auditing.door import audit
from ksubmod_cert.auditing.logs import audit_log
from ksubmod_cert.auditing.plays import audit_plays
from ksubmod_cert.auditing.result import Assumption, AuditResult
from ksubmod_cert.auditing.verdicts import VerdictAudit
from ksubmod_cert.trusted.arithmetic import Failure

__all__ = [
    "Assumption",
    "AuditResult",
    "Failure",
    "VerdictAudit",
    "audit",
    "audit_log",
    "audit_plays",
]
