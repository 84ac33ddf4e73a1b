"""Statements about real numbers, written as SMT-LIB and decided by Z3."""

import ast
import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

import z3

from ksubmod_cert import interrupts
from ksubmod_cert.claims.template import Check, ClaimFailed, Undecided, Vacuous, Workspace, require

SECONDS = 60
SYMBOLS = {
    ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.And: "and", ast.Or: "or",
    ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "=", ast.NotEq: "distinct",
}  # fmt: skip


@dataclass(frozen=True)
class Lemma:
    """For all reals that satisfy `given`, `goal` holds. Both are comma-separated comparisons."""

    name: str
    given: str
    goal: str

    def parts(self) -> tuple[str, str]:
        """Declarations with the hypotheses; and the negated goal."""
        given, goal = _parsed(self.given), _parsed(self.goal)
        used = {n.id for part in (given, goal) for n in ast.walk(part) if isinstance(n, ast.Name)}
        declared = "".join(f"(declare-const {name} Real)" for name in sorted(used - {"max", "min"}))
        return f"{declared}\n(assert {_smt(given)})\n", f"(assert (not {_smt(goal)}))\n"


def _parsed(text: str) -> ast.Tuple:
    return cast(ast.Tuple, ast.parse(f"({text},)", mode="eval").body)


def _smt(node: ast.expr) -> str:
    match node:
        case ast.Name(id=name):
            return name
        case ast.Constant(value=int(value)):
            return f"{value}.0"
        case ast.UnaryOp(op=ast.USub()):
            return f"(- {_smt(node.operand)})"
        case ast.BinOp(op=ast.Pow(), right=ast.Constant(value=int(times))):
            return f"(* 1.0{f' {_smt(node.left)}' * times})"
        case ast.BinOp() if not isinstance(node.op, ast.Div) or isinstance(
            node.right, ast.Constant
        ):
            return f"({SYMBOLS[type(node.op)]} {_smt(node.left)} {_smt(node.right)})"
        case ast.Call(func=ast.Name(id="max" | "min" as name), args=[first, second]):
            a, b = _smt(first), _smt(second)
            return f"(ite ({'>=' if name == 'max' else '<='} {a} {b}) {a} {b})"
        case ast.IfExp():
            return f"(ite {_smt(node.test)} {_smt(node.body)} {_smt(node.orelse)})"
        case ast.BoolOp():
            return f"({SYMBOLS[type(node.op)]} {' '.join(map(_smt, node.values))})"
        case ast.Tuple():
            return f"(and true {' '.join(map(_smt, node.elts))})"
        case ast.Compare():
            pairs = zip(node.ops, itertools.pairwise([node.left, *node.comparators]), strict=True)
            links = [f"({SYMBOLS[type(op)]} {_smt(a)} {_smt(b)})" for op, (a, b) in pairs]
            return links[0] if len(links) == 1 else f"(and {' '.join(links)})"
    raise ValueError(f"a lemma cannot contain {ast.unparse(node)}")


def script(lemmas: Sequence[Lemma]) -> str:
    blocks = (
        f"\n; {lemma.name}\n; given {lemma.given}\n; show {lemma.goal}\n"
        f"(set-logic QF_NRA)\n{''.join(lemma.parts())}(check-sat)\n(reset)\n"
        for lemma in lemmas
    )
    return "; Every (check-sat) must answer unsat.\n" + "".join(blocks)


@interrupts.heeded()
def prove(workspace: Workspace, name: str, lemmas: Sequence[Lemma]) -> str:
    """Decide each lemma, and confirm that the stored script states exactly these."""
    require(lemmas, "there is nothing to prove")
    for lemma in lemmas:
        hypotheses, negated_goal = lemma.parts()
        if _model(lemma, hypotheses) is None:
            raise Vacuous(f"{lemma.name}: its hypotheses contradict")
        if {*map(_smt, _parsed(lemma.given).elts)} & {*map(_smt, _parsed(lemma.goal).elts)}:
            raise Vacuous(f"{lemma.name}: it assumes a part of its goal")
        if (model := _model(lemma, hypotheses + negated_goal)) is not None:
            raise ClaimFailed(f"{lemma.name} is false at {model}")
    if not workspace.trial:
        stored = workspace.text(f"{name}.smt2", lambda: script(lemmas))
        require(stored == script(lemmas), f"{name}.smt2 does not state the lemmas that were proved")
    return f"Z3 proved {len(lemmas)} step{'s' * (len(lemmas) > 1)}"


def check_of(name: str, lemmas: Sequence[Lemma], remark: str = "") -> Check:
    """The `verify` of a claim that has these steps, and nothing else to check."""

    def verify(workspace: Workspace, steps: Sequence[Lemma] = lemmas) -> str:
        return prove(workspace, name, steps) + remark

    return verify


def weakened(lemmas: Sequence[Lemma], old: str, new: str) -> dict[str, list[Lemma]]:
    """A control for a `verify` that takes `steps`: the same ones, with a piece of text changed."""
    steps = [
        Lemma(lemma.name, lemma.given.replace(old, new), lemma.goal.replace(old, new))
        for lemma in lemmas
    ]
    return {"steps": steps}


def _model(lemma: Lemma, text: str) -> z3.ModelRef | None:
    solver = z3.SolverFor("QF_NRA", ctx=z3.Context())  # afresh, so that no run affects another
    solver.set(timeout=1000 * SECONDS)
    solver.from_string(text)
    answer = interrupts.z3_check(solver)
    if answer == z3.unknown:
        raise Undecided(f"{lemma.name}: Z3 gave no answer ({solver.reason_unknown()})")
    return solver.model() if answer == z3.sat else None
