"""Coq's clip rule, loss, cap, learner and sampler agree with ours on rational inputs.

Coq runs the functions of Rational.v, which it proves equal to those that the theorems are about.
"""

import itertools
import random
import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import ksubmod_cert as ks
from ksubmod_cert.functions import Table
from ksubmod_cert.game import best_alpha, halfspace_oracle, worst_case_loss
from ksubmod_cert.game.loss import played_advantage
from ksubmod_cert.programs import sampler_draws
from ksubmod_cert.trusted.evidence.caps import Arithmetic, along_path

pytestmark = pytest.mark.skipif(
    shutil.which("coqc") is None, reason="coqc is not installed; .ci/coq installs it"
)

PROOFS = Path(__file__).parents[2] / "proofs" / "coq"
GAMES = [(True, k) for k in range(1, 7)] + [(False, k) for k in range(2, 7)]
PREAMBLE = """
From Coq Require Import QArith List.
From KSubmod Require Import Statements Rational.
Import ListNotations.
Open Scope nat_scope.
Set Printing Depth 100000.
Definition vector_of (l : list Q) i := nth (i - 1) l 0%Q.
Definition assignment_of (l : list nat) : assignment := fun j => nth j l 0.
Definition table_of n k (l : list Q) (x : assignment) :=
  nth (fold_left (fun cell j => cell * S k + x j) (elements n) 0) l 0%Q.
Definition shown (l : list Q) := map (fun q => (Qnum q, Zpos (Qden q))) l.
"""


@pytest.fixture(scope="module")
def coq(tmp_path_factory):
    """Evaluates terms of the type `list Q`, and gives an array for each."""
    folder = tmp_path_factory.mktemp("coq")

    def compiled(name):
        command = ["coqc", "-q", "-Q", ".", "KSubmod", name]
        done = subprocess.run(
            command, cwd=folder, capture_output=True, encoding="utf-8", timeout=300
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    for name in ("Statements.v", "Sums.v", "Rational.v"):
        shutil.copy(PROOFS / name, folder)
        compiled(name)

    def evaluate(terms):
        queries = "".join(f"Eval vm_compute in shown ({term}).\n" for term in terms)
        (folder / "Cases.v").write_text(PREAMBLE + queries, "utf-8")
        answers = compiled("Cases.v").split("=")[1:]
        assert len(answers) == len(terms)
        wholes = ([int(whole) for whole in re.findall(r"-?\d+", answer)] for answer in answers)
        return [np.array([a / b for a, b in zip(w[::2], w[1::2], strict=True)]) for w in wholes]

    return evaluate


def agree(coq, cases):
    """Each case is a term for Coq, and our own numbers."""
    for (term, ours), theirs in zip(cases, coq([term for term, _ in cases]), strict=True):
        np.testing.assert_allclose(np.ravel(ours), theirs, rtol=0, atol=1e-11, err_msg=term)


def rational(value):
    value = Fraction(value)
    return f"({value.numerator} # {value.denominator})%Q"


def listed(items):
    return "[" + "; ".join(map(str, items)) + "]"


def rationals(values):
    return listed(map(rational, values))


def game(monotone, k):
    return f"{str(monotone).lower()} {k}"


def least_alpha(monotone, k):
    return Fraction(best_alpha(k, monotone)).limit_denominator(100)


def legal_gains(rng, monotone, k):
    """Small whole numbers, so that ties and zeros are common."""
    b = [rng.randint(0, 5) for _ in range(k)]
    if not monotone and rng.random() < 0.5:
        least = b.index(min(b))
        b[least] = -rng.randint(0, min(b[:least] + b[least + 1 :]))
    return b


def random_table(rng, monotone, n, k):
    """A coverage function plus a legal gain for each pick."""
    covered = [[set(), *(set(rng.sample(range(6), 2)) for _ in range(k))] for _ in range(n)]
    own = [[0, *legal_gains(rng, monotone, k)] for _ in range(n)]
    values = [
        3 * len(set().union(*(covered[j][i] for j, i in enumerate(x))))
        + sum(own[j][i] for j, i in enumerate(x))
        for x in itertools.product(range(k + 1), repeat=n)
    ]
    return np.reshape(values, (k + 1,) * n)


def table_term(table):
    return f"(table_of {table.ndim} {len(table) - 1} {rationals(table.ravel().tolist())})"


def test_the_clip_rule(coq):
    rng, cases = random.Random(1), []
    for monotone, k in GAMES:
        thetas = [[0] * k, [1] * k, [1] + [0] * (k - 1), ([7, 7] + [0] * k)[:k]]
        thetas += [[rng.choice([0, 1, 2, 3, 8, 9, 30]) for _ in range(k)] for _ in range(8)]
        for theta, alpha in itertools.product(thetas, sorted({least_alpha(monotone, k), 1})):
            rule = f"{game(monotone, k)} {rational(alpha)} (vector_of {rationals(theta)})"
            ours = halfspace_oracle(theta, max(float(alpha), best_alpha(k, monotone)), monotone)
            cases.append((f"map (Exact.clip_rule {rule}) (labels {k})", ours))
    agree(coq, cases)


def test_the_loss(coq):
    rng, cases = random.Random(2), []
    for (monotone, k), _ in itertools.product(GAMES, range(20)):
        shares = rng.sample([rng.choice([0, 1, 2, 9]) for _ in range(k - 1)] + [2], k)
        p = [Fraction(share, sum(shares)) for share in shares]
        b, alpha = legal_gains(rng, monotone, k), least_alpha(monotone, k)
        vectors = f"(vector_of {rationals(p)}) (vector_of {rationals(b)})"
        loss = f"Exact.worst_loss {game(monotone, k)} {rational(alpha)} {vectors}"
        ours = worst_case_loss(np.array(p, dtype=float), b, float(alpha), monotone)
        cases.append((f"map ({loss}) (labels {k})", ours))
    agree(coq, cases)


def cap_row(table, monotone, path, j):
    """Element j's row, from its gains after the picks before it, or after all if it has none."""
    earlier = dict(itertools.takewhile(lambda pick: pick[0] != j, path))
    order = [*earlier, j, *(e for e in range(table.ndim) if e != j and e not in earlier)]
    x = np.array([earlier.get(e, 1) for e in order])
    b = Table(table.transpose(order)).path_marginals(x).marginals[len(earlier)]
    if (label := dict(path).get(j)) is None:
        return [0, *b]
    # Label 0 is charged like any other label that gains 0.
    undo = 0 if monotone else np.delete(b, label - 1).min()
    return [undo, *played_advantage(np.array([label]), b[:, None], monotone)[:, 0]]


def checkers_cap(table, monotone, path):
    """The table of `along_path` in exact arithmetic, from gains read straight off f."""
    x, gains = np.zeros(table.ndim, dtype=int), np.zeros((table.ndim, len(table) - 1), dtype=int)
    left_out = [(j, 0) for j in range(table.ndim) if j not in dict(path)]
    for j, label in path + left_out:
        gains[j] = table[(*x[:j], slice(1, None), *x[j + 1 :])] - table[tuple(x)]
        x[j] = label
    value, exact = int(table[tuple(x)]), Arithmetic(exact=True, precision=0)
    cap = along_path(value, x, gains, np.zeros_like(gains), monotone, exact)
    assert cap.constant == value
    return cap.table.astype(float)


def test_the_cap(coq):
    rng, n, cases = random.Random(3), 3, []
    for (monotone, k), picks in itertools.product([g for g in GAMES if g[1] <= 3], range(n + 1)):
        table = random_table(rng, monotone, n, k)
        path = [(j, rng.randint(1, k)) for j in rng.sample(range(n), picks)]
        cap = f"Exact.path_cap {game(monotone, k)} {table_term(table)} empty {listed(path)}"
        ours = [cap_row(table, monotone, path, j) for j in range(n)]
        term = f"flat_map (fun j => map ({cap} j) (0 :: labels {k})) (elements {n})"
        cases += [(term, ours), (term, checkers_cap(table, monotone, path))]
    agree(coq, cases)


def test_the_learner(coq):
    """After each round, it would draw from the same chances as Coq's, given the same plays."""
    rng, n, cases = random.Random(4), 2, []
    for monotone, k in [(True, 3), (False, 2), (False, 3), (False, 4)]:
        learner = ks.OnlineMaximizer(n, k, monotone, policy="plain")
        tables, history = [], []
        for _ in range(3):
            history.insert(0, f"assignment_of {listed(learner.play())}")
            table = random_table(rng, monotone, n, k)
            tables.append(table_term(table))
            learner.update(Table(table))
            adversary = f"(fun h => nth (length h) {listed(tables)} (fun _ => 0%Q))"
            settings = f"{game(monotone, k)} {rational(least_alpha(monotone, k))}"
            p = f"Exact.strategy {settings} {adversary} {listed(history)}"
            term = f"flat_map (fun j => map ({p} j) (labels {k})) (elements {n})"
            cases.append((term, learner.strategy()[1]))
    agree(coq, cases)


def test_pivotal_sampling(coq):
    """It gives the same mean to a table of arbitrary numbers."""
    rng, cases = random.Random(5), []
    for (n, k), _ in itertools.product([(4, 1), (3, 2)], range(8)):
        rows = [[rng.choice([0, 0, 1, 3]) for _ in range(k + 1)] for _ in range(n)]
        rows = [row if any(row) else [1] * (k + 1) for row in rows]
        theta = [[Fraction(share, sum(row)) for share in row] for row in rows]
        table = np.reshape(rng.choices(range(100), k=(k + 1) ** n), (k + 1,) * n)
        ours = sum(
            chance * int(table[tuple(dict(picks).get(j, 0) for j in range(n))])
            for picks, chance in sampler_draws(theta, monotone=True).items()
        )
        weights = f"(fun j => vector_of (nth j {listed(rationals(row[1:]) for row in theta)} []))"
        cases.append((f"[Exact.pivotal {n} {k} {weights} {table_term(table)}]", float(ours)))
    agree(coq, cases)
