"""A table in a form whose differences cannot overflow, with the rounding it is forgiven."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.checking.findings import Request
from ksubmod_cert.checking.rounding import Rounding
from ksubmod_cert.errors import LimitError
from ksubmod_cert.numeric import EPSILON, Number, exactly, float_kinds, largest_size, to_floats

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
    noise: float = 0.0  # bounds the error in computing a gap from `values`


def working_table(table: NDArray[Any], precision: float, request: Request) -> WorkingTable:
    if precision and table.dtype.kind == "O":
        return _mixed_table(table, request)
    if precision and request.tolerance is not None and table.dtype.itemsize > 8:
        table = exactly(table)  # doubles would round it
    elif precision:
        work = float_table(table, precision, request)
        if work.rounding.tolerance or not table.any():
            return work
        table = exactly(table)  # nothing is forgiven, so nothing may be rounded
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


def _mixed_table(table: NDArray[Any], request: Request) -> WorkingTable:
    """Exact values beside floats. The floats alone set the tolerance."""
    rounding, values = Rounding.of(table.flat, table.ndim), exactly(table)
    largest = largest_size(values.flat)
    doubles = float_kinds(table) <= {float, np.float64}
    comparable = doubles and rounding.tolerance and largest <= 1024 * rounding.typical
    if request.tolerance is None and comparable:
        return float_table(to_floats(table), EPSILON, request)
    if request.tolerance is not None or not rounding.tolerance:
        return working_table(values, 0.0, request)
    spread = values.max() - values.min()
    doubtful = max(rounding.tolerance / 8, float(min(spread, 1e300)) * BLUR)
    return WorkingTable(values, object, 1, Rounding(rounding.tolerance), doubtful)


def float_table(table: NDArray[Any], precision: float, request: Request) -> WorkingTable:
    low, high, n = float(table.min()), float(table.max()), table.ndim
    if (largest := max(-low, high)) == math.inf:
        raise LimitError("a value is too large for double precision")
    singles = np.abs([np.moveaxis(table, j, -1)[(0,) * (n - 1)] for j in range(n)], dtype=float)
    typical = float(np.quantile(singles[:, 1:], 0.25, method="lower"))
    rounding = request.rounding(Rounding.at_scale(precision, n, largest, typical))
    doubtful = max(4 * precision * largest, BLUR * high - BLUR * low)
    doubtful = doubtful if request.tolerance is None else math.inf
    noise = 8 * EPSILON * largest
    if largest > 1e307:  # so that differences stay finite
        return WorkingTable(table / 16, np.float64, Fraction(1, 16), rounding, doubtful, noise)
    return WorkingTable(table, np.float64, 1, rounding, doubtful, noise)
