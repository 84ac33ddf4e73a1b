"""The optimum, by trying every allowed assignment."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from ksubmod_cert.errors import LimitError
from ksubmod_cert.interface import Function
from ksubmod_cert.lattice import assignment_block
from ksubmod_cert.numeric import Ints, as_fraction, as_number, exactly, float_kinds
from ksubmod_cert.progress import Progress
from ksubmod_cert.room import most_picks
from ksubmod_cert.rules import Rules

MAX_CANDIDATES = 2**24
BLOCK_CELLS = 2**18


def candidates(rules: Rules) -> int:
    """How many assignments would be tried; the count stops once it is past the limit."""
    count = 0
    for size in range(most_picks(rules) + 1):
        count += math.comb(rules.n, size) * rules.k**size
        if count > MAX_CANDIDATES:
            break
    return count


def enumerate_best(f: Function, rules: Rules) -> Ints:
    if (count := candidates(rules)) > MAX_CANDIDATES:
        raise LimitError(f"enumeration tries up to {MAX_CANDIDATES:,} assignments; there are more")
    progress, leaders = Progress("enumerating", count), []
    for block in blocks(rules):
        if len(allowed := block[rules.allow(block)]):
            values = f.values(allowed)
            # NumPy would compare a float32 with a number of another type in single precision.
            mixed = values.dtype.kind == "O" and float_kinds(values)
            best = (exactly(values) if mixed else values).argmax()
            leaders.append((as_fraction(as_number(values[best])), allowed[best].copy()))
            leaders = [max(leaders, key=lambda leader: leader[0])]
        progress.advance(len(block))
    return leaders[0][1]


def blocks(rules: Rules) -> Iterator[Ints]:
    """Rows of assignments that include every allowed one."""
    n, k = rules.n, rules.k
    rows = max(1, BLOCK_CELLS // n)
    yield np.zeros((1, n), dtype=np.int64)
    for size in range(1, most_picks(rules) + 1):
        supports = itertools.combinations(range(n), size)
        while chunk := list(itertools.islice(supports, max(1, rows // k**size))):
            for start in range(0, k**size, rows):
                labels = assignment_block(size, k - 1, start, min(start + rows, k**size)) + 1
                block = np.zeros((len(chunk), len(labels), n), dtype=np.int64)
                np.put_along_axis(block, np.array(chunk)[:, None], labels[None], axis=2)
                yield block.reshape(-1, n)
