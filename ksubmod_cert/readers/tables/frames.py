"""DataFrames, Series and Parquet files, as the CSV file that pandas would write of them."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ksubmod_cert.errors import LimitError
from ksubmod_cert.names import index_names, name_text
from ksubmod_cert.readers.source import Source
from ksubmod_cert.readers.tables.texts import Texts

KINDS = ("frame", "parquet")
MAX_PARQUET_CELLS = 50_000_000


@dataclass(frozen=True)
class Frame:
    """The first `indexed` columns were the index."""

    titles: list[str] | None
    columns: list[Any]
    indexed: int


def read_frame(source: Source) -> Frame:
    data = source.held if source.kind == "frame" else _parquet(source)
    data = data.to_frame() if data.ndim == 1 else data
    if data.columns.nlevels > 1:
        raise source.error("its columns have several levels; keep one, or make it a long table")
    index = data.index
    counted = type(index).__name__ == "RangeIndex" and index_names(index) is None
    levels = [] if counted else [index.get_level_values(level) for level in range(index.nlevels)]
    titles = index_names(data.columns)
    if titles is not None or levels:
        titles = titles or [str(column) for column in data.columns]
        titles = ["" if level.name is None else str(level.name) for level in levels] + titles
    return Frame(titles, [*levels, *(column for _, column in data.items())], len(levels))


def _parquet(source: Source) -> Any:
    try:
        import pyarrow.parquet
    except ImportError:
        raise source.error("Parquet needs an extra: pip install 'ksubmod-cert[parquet]'") from None
    try:
        file = pyarrow.parquet.ParquetFile(io.BytesIO(source.content))
        if file.metadata.num_rows * file.metadata.num_columns <= MAX_PARQUET_CELLS:
            return file.read(use_pandas_metadata=True).to_pandas()
    except Exception as error:  # Arrow raises many kinds
        raise source.error(f"not a readable Parquet file: {error}") from error
    raise source.error(f"Parquet files may have {MAX_PARQUET_CELLS:,} cells", kind=LimitError)


def texts_of(column: Any) -> Texts:
    """A gap is the empty text."""
    import pandas

    try:
        codes, distinct = pandas.factorize(column)
    except TypeError:  # cells that hold lists
        codes, distinct = pandas.factorize(column.astype(str))
    kind = getattr(distinct.dtype, "kind", "O")
    if kind in "iub":
        texts = [str(int(cell)) for cell in distinct.tolist()]
    else:
        cells = np.asarray(distinct) if kind == "f" else distinct.tolist()
        texts = [name_text(cell).strip() for cell in cells]
    if (codes < 0).any():
        codes, texts = np.where(codes < 0, len(texts), codes), [*texts, ""]
    return Texts(codes, texts).merged()


def rows_of(frame: Frame, count: int | None = None) -> Iterator[tuple[int, list[str]]]:
    """The header is row 0."""
    if frame.titles is not None:
        yield 0, list(frame.titles)
    rows = range(min(len(frame.columns[0]), count or len(frame.columns[0])) if frame.columns else 0)
    columns = [texts_of(column.take(rows)).cells() for column in frame.columns]
    yield from enumerate(map(list, zip(*columns, strict=True)), start=1)
