"""The rows of an .xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from ksubmod_cert.errors import InputError
from ksubmod_cert.readers.source import Source

MERGED = re.compile(rb"""mergeCell\s+ref=["'][A-Z]+\d+:[A-Z]+(\d{1,9})""")


def workbook_rows(source: Source) -> Iterator[tuple[int, list[str]]]:
    try:
        source.require_small_archive()
        values, formulas = (_sheets(source, data_only) for data_only in (True, False))
        if (title := _chosen(source, values if source.version == 1 else formulas)) is None:
            return
        rows = zip(values[title].rows, formulas[title].rows, strict=True)
        for line, (cells, written) in enumerate(rows, start=1):
            if source.version > 1:
                _require_values(source, line, cells, written)
            yield line, [_text(source, cell.value) for cell in cells]
    except InputError:
        raise
    except Exception as error:  # openpyxl has no common base for a damaged file
        raise source.error(f"not a readable .xlsx workbook: {error}") from error


def last_merged_row(source: Source) -> int:
    """In any sheet, or 0. openpyxl does not report merged cells when it reads row by row."""
    with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
        sheets = [archive.read(name) for name in archive.namelist() if "worksheets/" in name]
    return max((int(row) for sheet in sheets for row in MERGED.findall(sheet)), default=0)


def _sheets(source: Source, data_only: bool) -> dict[str, Any]:
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        book = openpyxl.load_workbook(io.BytesIO(source.content), True, data_only=data_only)
    for sheet in book.worksheets:
        sheet.reset_dimensions()
    return {sheet.title: sheet for sheet in book.worksheets}


def _chosen(source: Source, sheets: dict[str, Any]) -> str | None:
    if (wanted := source.layout.sheet) is not None:
        options = dict(enumerate(sheets, start=1)) | {title: title for title in sheets}
        if (title := options.get(str(wanted), options.get(wanted))) is None:
            raise source.error(f"there is no sheet {wanted!r}; it has {', '.join(sheets)}")
        return title
    filled = [
        title
        for title, sheet in sheets.items()
        if any(cell is not None for row in sheet.values for cell in row)
    ]
    if len(filled) > 1:
        option = source.option(f'sheet = "{filled[0]}"')
        raise source.error(f"several sheets have data ({', '.join(filled)}); set {option} or so")
    return filled[0] if filled else None


def _require_values(source: Source, line: int, cells: Any, written: Any) -> None:
    for cell, formula in zip(cells, written, strict=True):
        # A formula whose stored result is the empty text has the type "str".
        if cell.value is None and formula.data_type == "f" and cell.data_type != "str":
            raise source.error(
                f"the formula in {formula.coordinate} has no stored value; open the workbook in "
                "a spreadsheet program and save it, or export it as CSV",
                line,
            )


def _text(source: Source, value: Any) -> str:
    if isinstance(value, float) and source.decimal == "," and source.version > 1:
        return str(value).replace(".", ",")
    return "" if value is None else str(value).strip()
