"""Arrays with no names: npy, npz, Matrix Market, nested JSON lists, and those held in Python."""

import io
import re
import warnings
from decimal import Decimal
from typing import Any

import numpy as np

from ksubmod_cert.errors import InputError, LimitError
from ksubmod_cert.names import name_text
from ksubmod_cert.numeric import as_array
from ksubmod_cert.readers.json_data import is_json, is_records, read_json
from ksubmod_cert.readers.source import Source

MAX_SIDE = 20_000_000
MAX_ENTRIES = 50_000_000


def is_matrix_market(source: Source) -> bool:
    return source.kind == "text" and source.text[:99].lstrip().lower().startswith("%%matrixmarket")


def raw_array(source: Source) -> Any:
    """A dense or sparse array, or what JSON holds; None if the source is a table with columns."""
    if source.kind in ("array", "sparse"):
        return source.held
    if source.kind == "npy":
        return _npy(source)
    if source.kind == "npz":
        return _npz(source)
    if is_matrix_market(source) and source.version > 1:
        return _matrix_market(source)
    data = read_json(source) if is_json(source) else None
    return None if is_records(data) else data


def narrow_rows(source: Source) -> list[list[str]] | None:
    """The cells of a dense array or nested list with the two to four columns of an edge list."""
    data = raw_array(source)
    if not isinstance(data, np.ndarray | list | tuple):
        return None
    cells = np.asarray(data, dtype=None if isinstance(data, np.ndarray) else object)
    if cells.ndim != 2 or not 2 <= cells.shape[1] <= 4 or not len(cells):
        return None
    return [[name_text(cell) for cell in row] for row in np.ma.filled(cells.astype(object), "")]


def read_array(source: Source, gaps: bool = False) -> Any:
    """A finite array, or a SciPy `coo_array`; None for a table. With `gaps`, NaN may stand."""
    if (data := raw_array(source)) is None or isinstance(data, dict):
        return None
    try:
        if hasattr(data, "tocoo"):
            return _checked_entries(data)
        if gaps and getattr(data, "dtype", np.dtype(object)).kind == "f":
            data = np.ma.filled(data, np.nan)
            as_array(np.where(np.isnan(data), 0, data), "the entry")
            return data
        return as_array(data, "the entry")
    except (InputError, RuntimeError) as error:
        kind = LimitError if isinstance(error, LimitError) else InputError
        raise source.error(str(error), kind=kind) from error


def _checked_entries(matrix: Any) -> Any:
    import scipy.sparse

    if max(matrix.shape) > MAX_SIDE:
        raise LimitError(f"a sparse matrix may have {MAX_SIDE:,} rows or columns")
    entries = scipy.sparse.coo_array(matrix, copy=True)
    data = as_array(entries.data, "the entry")
    entries.data = (
        data.astype(np.int64) if data.dtype.itemsize < 8 and data.dtype.kind != "f" else data
    )
    return entries


def _npy(source: Source) -> Any:
    """Without a copy, and never through pickle."""
    stream, formats = io.BytesIO(source.content), np.lib.format
    try:
        old = formats.read_magic(stream) == (1, 0)
        reader = formats.read_array_header_1_0 if old else formats.read_array_header_2_0
        shape, fortran, dtype = reader(stream)
        if dtype.kind not in "biuf":
            raise ValueError(f"it holds {dtype}, not plain numbers")
        flat = np.frombuffer(source.content, dtype, offset=stream.tell())
        return flat.reshape(shape, order="F" if fortran else "C")
    except Exception as error:  # NumPy's header parser raises many kinds
        raise source.error(f"not a usable .npy file: {error}") from error


def _npz(source: Source) -> Any:
    import scipy.sparse

    source.require_small_archive()
    try:
        with np.load(io.BytesIO(source.content), allow_pickle=False) as arrays:
            if len(arrays.files) == 1:
                return arrays[arrays.files[0]]
            if "format" not in arrays.files:
                raise ValueError(f"it holds {', '.join(arrays.files)}; save one array alone")
        matrix = scipy.sparse.load_npz(io.BytesIO(source.content))
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
        return matrix
    except Exception as error:  # so do the archive's reader and SciPy
        raise source.error(f"not a usable .npz file: {error}") from error


def _matrix_market(source: Source) -> Any:
    import scipy.io

    text = source.text.strip() + "\n"
    body = re.sub(r"\A(\s*%.*\n)+", "", text).encode()
    try:
        rows, columns, entries, form, field, _ = scipy.io.mminfo(io.BytesIO(text.encode()))
        if max(rows, columns) > MAX_SIDE or entries > MAX_ENTRIES:
            limit = f"{MAX_SIDE:,} rows or columns, and {MAX_ENTRIES:,} entries"
            raise source.error(f"a matrix may have {limit}", kind=LimitError)
        # SciPy reads each line as far as it can, and drops the rest without a word.
        digits = b"0123456789+- \t\n" + (b"" if field == "integer" else b".eE")
        if field == "complex" or body.translate(None, digits):
            raise ValueError(f"its entries must be plain real numbers, as it declares ({field})")
        width = 2 if field == "pattern" else 3
        if form == "coordinate" and len(body.split()) != 3 + entries * width:
            raise ValueError(f"it declares {entries:,} entries, each a line of {width} numbers")
        if field not in ("pattern", "integer") and re.search(rb"\s-", body):
            _require_told_apart(body.split()[5::3] if form == "coordinate" else body.split()[2:])
        with warnings.catch_warnings():  # SciPy is changing its sparse type; either serves
            warnings.simplefilter("ignore", DeprecationWarning)
            return scipy.io.mmread(io.BytesIO(text.encode()))
    except InputError:
        raise
    except (ValueError, ArithmeticError, RuntimeError) as error:
        raise source.error(f"not a usable Matrix Market file: {error}") from error


def _require_told_apart(cells: list[bytes]) -> None:
    """SciPy reads doubles. Where entries can cancel, rounding must not make two of them equal."""
    seen: dict[float, Decimal] = {0.0: Decimal(0)}
    for size in (Decimal(cell.decode()).copy_abs() for cell in set(cells)):
        if (other := seen.setdefault(float(size), size)) != size:
            raise ValueError(f"{other} and {size} are one double; CSV is read exactly")
