"""The package's exceptions. Catch `KSubmodError` to catch them all."""


class KSubmodError(Exception):
    """Root of every error this package raises on purpose."""


class InputError(KSubmodError, ValueError):
    """An argument, value or file is not acceptable. The message names the cause and place."""


class LimitError(InputError):
    """The input is past a stated size limit."""


class EvaluationError(InputError):
    """The user's function raised, or returned something other than a finite number."""


class CertificateError(InputError):
    """A certificate or checkpoint is malformed, or cannot be written."""


class SolverError(KSubmodError):
    """A solver returned no usable answer."""
