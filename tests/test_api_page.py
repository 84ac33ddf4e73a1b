"""docs/api.md says what the code does, and the command's help shows how to use it."""

import dataclasses
import functools
import inspect
import re
from pathlib import Path

import pytest

import ksubmod_cert as ks
from ksubmod_cert.auditing import AuditResult, VerdictAudit
from ksubmod_cert.auditing.solutions import SolutionAudit
from ksubmod_cert.cli import COMMANDS
from ksubmod_cert.comparing import Comparison
from ksubmod_cert.proving import ProofVerdict
from ksubmod_cert.runs import Run

PAGE = (Path(__file__).parents[1] / "docs/api.md").read_text("utf-8")
BLOCKS = "".join(re.findall(r"```text\n(.*?)```", PAGE, re.DOTALL)).replace("\n    ", " ")
SIGNATURES = dict(re.findall(r"^ks\.([\w.]+)(\(.*\))$", BLOCKS, re.MULTILINE))
RESULTS = [ks.checking.Verdict, ks.offline.Solution, Run, AuditResult, SolutionAudit]
RESULTS += [VerdictAudit, ProofVerdict, Comparison, ks.claims.Row]
PRIVATE_FIELDS = {"problem", "evidence"}
SHARED_FIELDS = set(re.findall(r"^\| `(\w+)` \|", PAGE.partition("\n## ")[0], re.MULTILINE))


def named(name):
    return functools.reduce(getattr, name.split("."), ks)


@pytest.mark.parametrize("name", SIGNATURES)
def test_each_signature_is_the_real_one(name):
    parameters = inspect.signature(named(name)).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    assert SIGNATURES[name] == str(inspect.Signature(bare))


def test_every_public_call_is_listed():
    calls = {name for name in ks.__all__ if callable(named(name)) and "Error" not in name}
    assert calls <= SIGNATURES.keys()
    assert [name for name in ks.functions.__all__ if not re.search(rf"\b{name}\b", PAGE)] == []
    for module, listed in re.findall(r"^\| `ks\.(\w+)` \| (.*) \|$", PAGE, re.MULTILINE):
        assert all(hasattr(named(module), name) for name in re.findall(r"`(\w+)`", listed))


@pytest.mark.parametrize("kind", RESULTS, ids=lambda kind: kind.__name__)
def test_each_results_fields_are_the_real_ones(kind):
    section = PAGE.partition(f"### {kind.__name__}\n")[2].partition("\n#")[0]
    first_column = " ".join(re.findall(r"^\| (`.*?) \|", section, re.MULTILINE))
    listed, fields = set(re.findall(r"`(\w+)`", first_column)), dataclasses.fields(kind)
    assert {field.name for field in fields if field.repr} - PRIVATE_FIELDS - SHARED_FIELDS <= listed
    assert listed <= {field.name for field in fields} | set(dir(kind))


@pytest.mark.parametrize("command", COMMANDS)
def test_each_commands_help_has_an_example(cli, command):
    assert re.search(
        rf"Examples?:.*ksubmod-cert {command}\b", cli(command, "--help").out, re.DOTALL
    )
