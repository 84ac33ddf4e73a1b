"""The options by which commands are told what a file holds."""

import re
import shlex
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from ksubmod_cert.cli.output import Flags
from ksubmod_cert.errors import InputError
from ksubmod_cert.models.families import FAMILIES

ADVISED = re.compile(
    r"""[;,] (?:set|or set|or) ([\w.]+ = (?:\{[^…]*?\}+|\[[^…]*?\]|"[^"]*"|-?[a-z\d]+))"""
)

Targets = Annotated[
    list[str],
    typer.Argument(metavar="FILE", help="A TOML model, data files, or file.py:function."),
]
Seed = Annotated[int, typer.Option(help="The same seed gives the same result.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace an existing output.")]
Exact = Annotated[bool, typer.Option("--exact", help="Compute in rationals, which is slow.")]
ModelFiles = Annotated[
    list[str] | None,
    typer.Option(
        "--model", metavar="FILE", help="Evaluate this model again; repeat for several data files."
    ),
]


@dataclass(frozen=True)
class FunctionFlags(Flags):
    """Those that say what function the files hold."""

    family: Annotated[
        str | None, typer.Option(help=f"For bare data: {', '.join(FAMILIES)}. By default a table.")
    ] = None
    n: Annotated[int | None, typer.Option("--n", "-n", help="The number of elements.")] = None
    k: Annotated[int | None, typer.Option("--k", "-k", help="The number of labels.")] = None
    overrides: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="KEY=VALUE", help="Any key of a model file, like stream.keep=0.5."
        ),
    ] = None

    def settings(self, **more: Any) -> dict[str, Any]:
        """As the keys of a model file."""
        settings = _given(family=self.family, n=self.n, k=self.k, **more)
        for override in self.overrides or ():
            key, equals, text = override.partition("=")
            section, _, name = key.strip().rpartition(".")
            if not equals or not name or key.strip() in ("path", "identity"):
                raise InputError(f"--set takes a model file's KEY=VALUE; got {override!r}")
            target = settings.setdefault(section, {}) if section else settings
            if not isinstance(target, dict):
                raise InputError(f"--set {key}: {section} has no keys under it")
            target[name] = _value(text, listed=name in ("labels", "columns", "ignore"))
        return settings


@dataclass(frozen=True)
class ProblemFlags(FunctionFlags):
    """With those that state the rules."""

    budget: Annotated[int | None, typer.Option("--budget", help="The most elements to assign.")] = (
        None
    )
    label_budget: Annotated[
        list[int] | None,
        typer.Option("--label-budget", help="The most per label; give it once, or once per label."),
    ] = None
    costs: Annotated[
        Path | None, typer.Option("--costs", help="A file with the columns element and cost.")
    ] = None
    capacity: Annotated[
        float | None, typer.Option("--capacity", help="The most that the costs may add up to.")
    ] = None

    def settings(self, **more: Any) -> dict[str, Any]:
        per_label = self.label_budget or None
        limits = _given(
            budget=self.budget,
            label_budgets=per_label[0] if per_label and len(per_label) == 1 else per_label,
            costs=self.costs and str(self.costs.absolute()),
            capacity=self.capacity,
        )
        return super().settings(constraints=limits or None, **more)


def _given(**flags: Any) -> dict[str, Any]:
    return {name: value for name, value in flags.items() if value is not None}


def _value(text: str, listed: bool = False) -> Any:
    """As in TOML. Shells eat quotes, so words need none, even in a list."""
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        value = text
        if listed or text.startswith("[") and text.endswith("]") and "[" not in text[1:]:
            return [_value(cell.strip()) for cell in text.strip("[]").split(",")]
    return [value] if listed and not isinstance(value, list) else value


def as_options(targets: list[str], settings: dict[str, Any]) -> str:
    """How to state the same problem to `audit` or `report`."""
    from ksubmod_cert.statement import as_flags

    files = shlex.join(word for target in targets for word in ("--model", target))
    return f"{files} {as_flags(settings)}".rstrip()


def read(targets: list[str], settings: dict[str, Any], identity: Any = None) -> Any:
    """The model. A refusal that names a key shows how to give it here."""
    from ksubmod_cert.models.load import model_for

    try:
        return model_for(targets, identity or {}, settings)
    except InputError as error:
        if options := [f"--set {shlex.quote(key)}" for key in ADVISED.findall(str(error))]:
            error.args = (f"{error}\nas in: {' or '.join(options)}",)
        raise


def load(targets: list[str], settings: dict[str, Any], identity: Any = None) -> Any:
    """The model, with the readers' notes shown on stderr."""
    model = read(targets, settings, identity)
    model.follow_notes(lambda note: print(f"note: {note}", file=sys.stderr))
    return model
