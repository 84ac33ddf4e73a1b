"""Part 4 of proofs/gains.md. The three elements stand for those before j, j and those after it."""

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim, Workspace
from ksubmod_cert.claims.tools import inequalities, lemmas
from ksubmod_cert.claims.tools.inequalities import Inequality
from ksubmod_cert.claims.tools.lemmas import Lemma

OWN, THIRD = "(f(1,2,0) - f(1,0,0))", "(f(1,3,0) - f(1,0,0))"  # gains of labels that j did not get
STEPS = (
    Lemma(
        "K6: one more element",
        "optimum <= hybrid + total, hybrid - following <= c",
        "optimum <= following + (total + c)",
    ),
    Lemma(
        "K7: one more element that x leaves out",
        "value <= at_x + total, following - value <= gain_at_x",
        "following <= at_x + (total + gain_at_x)",
    ),
)


def verify(workspace: Workspace, monotone: bool = True, undo: int = 1) -> str:
    swap, removal = "f(1,2,1) - f(1,1,1)", "f(1,0,1) - f(1,1,1)"
    in_f = [
        Inequality("K1", f"{swap} <= {OWN} + {undo}*{THIRD}", 3),
        Inequality("K2", f"{swap} <= {OWN} + {undo}*{OWN}", 2),
        Inequality("K3", f"{removal} <= {undo}*{OWN}", 2),
        Inequality("K4", f"{swap} <= {OWN}", 2, monotone),
        Inequality("K5", f"{removal} <= 0", 1, monotone),
    ]
    return f"{inequalities.prove(workspace, 'cap', in_f)}; {lemmas.prove(workspace, 'cap', STEPS)}"


CLAIM = Claim(
    statement="The gains along any assignment, in any order, bound f everywhere",
    place="beyond the paper",
    outcome=PROVED,
    checked=WRITTEN,
    method="the checker of prove, and Z3",
    covers="every n and k",
    verify=verify,
    controls={
        "the term u left out": {"undo": 0},
        "the monotone cap for any function": {"monotone": False},
    },
    page="gains.md",
    needs=("gains",),
)
