"""Excel and OpenDocument workbooks: one table a sheet."""

from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook

from districting import InputError
from hexbeat.reading import limits
from hexbeat.reading.tables.loaded import table_of_cells
from hexbeat.reading.tables.source import Table
from hexbeat.reading.tables.workbook_size import check_workbook

_HALF_A_SECOND = timedelta(milliseconds=500)


def workbook_tables(path: Path, has_header: bool | None) -> list[Table]:
    check_workbook(path)
    try:
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        tables = [_sheet_table(path, book, sheet, has_header) for sheet in book.sheet_names]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust library is no `Exception`
        raise InputError(
            f"{path.name} cannot be opened as a workbook ({error}). It may be cut off, damaged, "
            "protected by a password or another kind of document. Save it again as xlsx or CSV."
        ) from None
    if not any(tables):
        raise InputError(f"{path.name} is empty. Export or download it again.")
    return [table for table in tables if table]


def _sheet_table(path: Path, book: Any, sheet: str, has_header: bool | None) -> Table | None:
    cells = book.get_sheet_by_name(sheet)
    if cells.start is None:
        return None
    limits.check_sheet(path.name, (cells.end[0] + 1) * (cells.end[1] + 1))
    name = path.name if len(book.sheet_names) == 1 else f"{path.name}, sheet {sheet}"
    rows = cells.to_python(skip_empty_area=True)
    return table_of_cells(name, rows, has_header, top=cells.start[0], written=_as_text)


def _as_text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime):  # stored as a fraction of days, so often a hair early
        return (min(cell, datetime(9999, 1, 1)) + _HALF_A_SECOND).isoformat(" ", "seconds")
    if isinstance(cell, date):
        return cell.isoformat()
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(cell)
