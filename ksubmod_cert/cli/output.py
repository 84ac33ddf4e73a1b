"""What every command shares: its `--json` flag, its one result, and its exit code."""

import contextlib
import ctypes
import functools
import inspect
import json
import os
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any

import typer

from ksubmod_cert.display import COLOURS, Summary, visible
from ksubmod_cert.errors import InputError, KSubmodError
from ksubmod_cert.interrupts import leave

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
VerboseFlag = Annotated[bool, typer.Option("--verbose", "-v", help="Print every figure.")]

EXIT_CODES = {"proved": 0, "done": 0, "refuted": 1, "inconclusive": 3}
BAD_INPUT = 2
INTERNAL_ERROR = 4
INTERRUPTED = 130
PIPE_CLOSED = 141  # as a shell reports it, when a reader such as `head` has had enough


@dataclass(frozen=True)
class Outcome:
    """What a command returns: the same result for people and for programs."""

    shown: Summary | str
    data: Mapping[str, Any]
    status: str = "done"

    @property
    def headline(self) -> str:
        return self.shown.partition("\n")[0] if isinstance(self.shown, str) else self.shown.headline


@dataclass(frozen=True)
class Flags:
    """Options that several commands share. A command's parameter `flags` stands for them all."""


def command(body: Callable[..., Outcome]) -> Callable[..., None]:
    """Print the body's outcome or error, and exit. It gets the options --json and --verbose."""
    parameters = inspect.signature(body).parameters
    group = parameters["flags"].annotation if "flags" in parameters else Flags
    shared = inspect.signature(group).parameters

    @functools.wraps(body)
    def wrapped(as_json: bool, verbose: bool, **options: Any) -> None:
        if shared:
            options["flags"] = group(**{name: options.pop(name) for name in shared})
        try:
            if as_json and options.get("as_csv"):
                raise InputError("choose one of --csv and --json")
            with _stdout_kept_clean():
                outcome = body(**options)
            if as_json:
                print(json.dumps(outcome.data, allow_nan=False), flush=True)
            else:
                _show(outcome, verbose)
            code = EXIT_CODES[outcome.status]
        except BaseException as error:  # not even SystemExit may pass for a verdict
            code = report_failure(error, as_json)
        leave(code)

    listed = [
        one for p in parameters.values() for one in (shared.values() if p.name == "flags" else [p])
    ]
    listed += inspect.signature(_output_flags).parameters.values()
    keywords = [one.replace(kind=one.KEYWORD_ONLY) for one in listed]
    wrapped.__signature__ = inspect.Signature(keywords)  # type: ignore[attr-defined]
    wrapped.__annotations__ = {one.name: one.annotation for one in keywords}
    return wrapped


def _output_flags(as_json: JsonFlag = False, verbose: VerboseFlag = False) -> None:
    """Only its signature is used."""


def _show(outcome: Outcome, verbose: bool) -> None:
    """A terminal gets colour and wrapped tables. A pipe or a file gets plain lines."""
    summary = outcome.shown
    if isinstance(summary, str) or not sys.stdout.isatty():
        print(summary if isinstance(summary, str) else summary.text(verbose), flush=True)
        return
    from rich.console import Console
    from rich.table import Table

    summary = summary.printable()
    console = Console(markup=False, emoji=False, highlight=False)  # users' names stay text
    console.print(summary.headline, style=f"bold {COLOURS.get(outcome.status, '')}")
    for rows, titled in ((summary.table, True), (summary.rows(verbose), False)):
        if rows:
            table = Table(box=None, show_header=titled, padding=(0, 0, 0, 2))
            for title in rows[0]:
                table.add_column(title, overflow="fold")
            for row in rows[titled:]:
                table.add_row(*row)
            console.print(table)
    if summary.next_step:
        console.print(f"next: {summary.next_step}", soft_wrap=True)


@contextlib.contextmanager
def _stdout_kept_clean() -> Iterator[None]:
    """Users' functions, solvers and workers may print; stdout is for the result alone."""
    sys.stdout.flush()
    original, descriptor = sys.stdout, os.dup(1)
    os.dup2(2, 1)
    try:
        with contextlib.redirect_stdout(sys.stderr):
            yield
    finally:
        original.flush()
        if sys.platform != "win32":
            ctypes.CDLL(None).fflush(None)
        os.dup2(descriptor, 1)
        os.close(descriptor)


def report_failure(error: BaseException, as_json: bool) -> int:
    code, message = _explain(error)
    if os.environ.get("KSUBMOD_CERT_DEBUG"):
        traceback.print_exception(error)
    if isinstance(error, BrokenPipeError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    print(f"error: {visible(message, lines=True)}".replace("\n", "\n  "), file=sys.stderr)
    if as_json:
        print(json.dumps({"error": message, "exit_code": code}))
    return code


def _explain(error: BaseException) -> tuple[int, str]:
    if isinstance(error, KeyboardInterrupt):
        return INTERRUPTED, "; ".join(["interrupted", *getattr(error, "__notes__", [])])
    if isinstance(error, InputError):
        return BAD_INPUT, str(error)
    if isinstance(error, OSError) and error.filename is not None:
        return BAD_INPUT, f"{error.filename}: {error.strerror}"
    if isinstance(error, KSubmodError):
        return INTERNAL_ERROR, str(error)
    if isinstance(error, MemoryError):
        return INTERNAL_ERROR, "out of memory"
    hint = "set KSUBMOD_CERT_DEBUG=1 for the traceback"
    return INTERNAL_ERROR, f"internal error, {type(error).__name__}: {error} ({hint})"
