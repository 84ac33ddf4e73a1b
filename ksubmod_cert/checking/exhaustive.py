"""Every local condition at every point of the table."""

import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.checking.findings import (
    MONOTONE,
    Condition,
    Findings,
    Request,
    conditions_at,
    gaps,
    sites,
)
from ksubmod_cert.checking.rounding import Rounding
from ksubmod_cert.checking.screen import suspect_sites
from ksubmod_cert.checking.tabulate import OutOfTime, tabulate
from ksubmod_cert.checking.witness import Witness
from ksubmod_cert.functions import Function
from ksubmod_cert.lattice import join, meet
from ksubmod_cert.numeric import Number, as_number

# A forgiven violation above this share of the values' spread leaves the check inconclusive.
BLUR = 1e-3


@dataclass(frozen=True)
class WorkingTable:
    """`values` = `scale` × the table, in a form whose differences are safe in `dtype`."""

    values: NDArray[Any]
    dtype: Any
    scale: Number = 1
    rounding: Rounding = Rounding()
    doubtful: float = math.inf


def check_exhaustively(f: Function, request: Request) -> Findings:
    table, precision = tabulate(f, request)
    work = working_table(table, precision, request)
    findings = Findings.unrefuted("exhaustive", f"all {table.size:,} values")
    findings.rounding, findings.violations = work.rounding, 0
    worst, fewest = 0, math.inf
    for condition in _suspect_conditions(work):
        if request.seconds_left < 0:
            raise OutOfTime
        if condition.kind == MONOTONE and findings.holds[MONOTONE] is False:
            continue
        gap, failing = _examined(work, condition, findings)
        if condition.kind == MONOTONE or not failing.any():
            continue
        findings.violations += int(failing.sum())
        if gap.max() > worst:
            worst, findings.worst = gap.max(), _witness_at(f, table, condition, gap.argmax())
        sizes = np.where(failing, _support_sizes(gap.shape) + len(condition.elements), f.n + 1)
        if sizes.min() < fewest:
            fewest, findings.candidate = (
                sizes.min(),
                _witness_at(f, table, condition, sizes.argmin()),
            )
    return findings


@functools.lru_cache(maxsize=2)
def _support_sizes(shape: tuple[int, ...]) -> NDArray[np.int8]:
    axes = np.indices(shape, sparse=True)
    return sum(((axis > 0).astype(np.int8) for axis in axes), np.zeros(shape, np.int8))


def _witness_at(f: Function, table: NDArray[Any], condition: Condition, position: Any) -> Witness:
    others = [j for j in range(f.n) if j not in condition.elements]
    labels = map(int, np.unravel_index(position, (f.k + 1,) * len(others)))
    return from_table(f, table, *condition.pair(dict(zip(others, labels, strict=True)), f.n))


def from_table(f: Function, table: NDArray[Any], x: Any, y: Any) -> Witness:
    values = tuple(as_number(table[point]) for point in (x, y, join(x, y), meet(x, y)))
    return Witness(x, y, values, f.names)


def working_table(table: NDArray[Any], precision: float, request: Request) -> WorkingTable:
    if precision:
        return _float_table(table, precision, request)
    if request.tolerance:
        return WorkingTable(table.astype(object), object, rounding=Rounding(request.tolerance))
    scale = 1
    if table.dtype.kind == "O":
        for denominator in {value.denominator for value in table.flat}:
            if (scale := math.lcm(scale, denominator)) > 2**60:
                return WorkingTable(table, object)
        table = np.frompyfunc(int, 1, 1)((table - table.flat[0]) * scale)
    spread = int(table.max()) - int(table.min())
    dtype = next((t for t in (np.int16, np.int32, np.int64) if 2 * spread < np.iinfo(t).max), None)
    if dtype is None:
        return WorkingTable(table.astype(object), object, scale)
    smaller = table.dtype.kind == "O" or np.dtype(dtype).itemsize < table.itemsize
    return WorkingTable(table.astype(dtype) if smaller else table, dtype, scale)


def _float_table(table: NDArray[Any], precision: float, request: Request) -> WorkingTable:
    low, high, n = float(table.min()), float(table.max()), table.ndim
    largest = max(-low, high)
    singles = np.abs([np.moveaxis(table, j, -1)[(0,) * (n - 1)] for j in range(n)], dtype=float)
    typical = float(np.quantile(singles[singles > 0], 0.5, method="lower")) if singles.any() else 0
    rounding = request.rounding(Rounding.at_scale(precision, n, largest, typical))
    doubtful = max(4 * precision * largest, BLUR * high - BLUR * low)
    doubtful = doubtful if request.tolerance is None else math.inf
    if largest > 1e307:  # so that differences stay finite
        return WorkingTable(table / 16, np.float64, Fraction(1, 16), rounding, doubtful)
    if not rounding.tolerance and largest:  # asked for exactness: floats are rationals too
        return working_table(np.frompyfunc(Fraction, 1, 1)(table.astype(float)), 0, request)
    return WorkingTable(table, np.float64, 1, rounding, doubtful)


def _suspect_conditions(work: WorkingTable) -> Iterator[Condition]:
    table = work.values
    suspects = sites([range(table.ndim)])
    if work.dtype is not object and table.ndim > 1:
        threshold = work.rounding.tolerance and min(work.rounding.allowance(), work.doubtful)
        found = suspect_sites(table, float(threshold * work.scale) or 0, work.dtype)
        suspects = [site for site in suspects if site in found]
    for kind, elements in suspects:
        yield from conditions_at(kind, elements, table.shape[0] - 1)


def _examined(work: WorkingTable, condition: Condition, findings: Findings) -> tuple[Any, Any]:
    """Records the outcome. Returns the gaps, zeroed where it holds, and where it fails."""
    scope = tuple(range(work.values.ndim))
    views = [
        view[None].astype(work.dtype, copy=False) for view in condition.slices(work.values, scope)
    ]
    gap = gaps(views)
    failing = _beyond_rounding(work, gap, views)
    if failing.any():
        findings.holds[condition.kind] = False
    elif work.doubtful < math.inf and gap.max() > work.doubtful * work.scale:
        findings.undecided(condition.kind)
        findings.reason = "the values differ too little for their precision; remove the offset"
    gap[~failing] = 0
    return gap, failing


def _beyond_rounding(work: WorkingTable, gap: NDArray[Any], views: list[Any]) -> NDArray[np.bool_]:
    if work.dtype is not np.float64:
        return gap > work.rounding.allowance()
    scale = float(work.scale)
    failing = gap > work.rounding.tolerance * scale
    unclear = (gap > work.rounding.allowance() * scale) & ~failing
    magnitude = np.max([np.abs(view[unclear]) for view in views], axis=0) / scale
    failing[unclear] = gap[unclear] > work.rounding.allowance(magnitude) * scale
    return failing
