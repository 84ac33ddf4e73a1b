"""The paper's statements, each with its check and a negative control. See proofs/README.md."""

from ksubmod_cert.claims.runner import Row, names, reproduce

__all__ = ["Row", "names", "reproduce"]
