"""Tables in HTML and in Excel 2003's XML, both of which reporting systems save as .xls."""

import re
from html.parser import HTMLParser
from pathlib import Path
from xml.etree.ElementTree import Element

from hexbeat.reading import limits
from hexbeat.reading.documents import damaged, xml_root
from hexbeat.reading.tables.encodings import read_text
from hexbeat.reading.tables.loaded import table_of_cells
from hexbeat.reading.tables.source import Table

SPREADSHEET_XML = "urn:schemas-microsoft-com:office:spreadsheet"

Grid = list[list[str]]


def html_tables(path: Path, has_header: bool | None, encoding: str | None) -> list[Table]:
    parser = _Tables(path.name)
    try:
        parser.feed(read_text(path, encoding))
    except AssertionError as error:  # its way of refusing a broken declaration
        raise damaged(path, error) from None
    if parser.unclosed:
        raise damaged(path, "it ends in the middle of a table")
    grids = {f"table {number}": grid for number, grid in enumerate(parser.grids, start=1)}
    return _tables(path, grids, has_header)


def xml_sheets(path: Path, has_header: bool | None) -> list[Table]:
    grids = {}
    for number, sheet in enumerate(xml_root(path).iterfind("{*}Worksheet"), start=1):
        rows = [_cells(row, path.name) for row in sheet.iterfind("{*}Table/{*}Row")]
        grids[f"sheet {sheet.get(f'{{{SPREADSHEET_XML}}}Name', number)}"] = rows
    return _tables(path, grids, has_header)


def _tables(path: Path, grids: dict[str, Grid], has_header: bool | None) -> list[Table]:
    named = {f"{path.name}, {key}" if len(grids) > 1 else path.name: g for key, g in grids.items()}
    tables = (table_of_cells(name, grid, has_header) for name, grid in named.items())
    return [table for table in tables if table]


def _cells(row: Element, file: str) -> list[str]:
    """Empty cells are left out of the file, so the next one says in which column it stands."""
    cells: list[str] = []
    for cell in row.iterfind("{*}Cell"):
        index, merged = (
            _columns(cell.get(f"{{{SPREADSHEET_XML}}}{key}"), file)
            for key in ("Index", "MergeAcross")
        )
        text = "".join(piece for data in cell.iterfind("{*}Data") for piece in data.itertext())
        cells += [*[""] * (index - 1 - len(cells)), text, *[""] * merged]
    return cells


def _columns(attribute: str | None, file: str) -> int:
    count = int(found[0]) if (found := re.search(r"\d{1,9}", attribute or "")) else 0
    limits.check_columns(file, count)
    return count


class _OpenTable:
    """A table's rows so far. A cell that spans rows stands in each of them."""

    def __init__(self) -> None:
        self.rows: Grid = []
        self._spanning: dict[int, tuple[int, int]] = {}
        """For a column, the first and the last row of the cell that spans it."""
        self._cell: int | None = None

    def start_row(self) -> None:
        self.end_cell()
        self.rows.append([])
        self._carry_down()

    def start_cell(self, across: int, down: int) -> None:
        if not self.rows:
            self.start_row()
        row, here = self.rows[-1], len(self.rows) - 1
        self._cell = len(row)
        for _ in range(max(across, 1)):
            self._spanning[len(row)] = here, here + down - 1
            row.append("")
        self._carry_down()

    def end_cell(self) -> None:
        self._cell = None

    def write(self, text: str) -> None:
        if self._cell is not None:
            self.rows[-1][self._cell] += text

    def _carry_down(self) -> None:
        row, here = self.rows[-1], len(self.rows) - 1
        while (span := self._spanning.get(len(row))) and span[1] >= here:
            row.append(self.rows[span[0]][len(row)])


class _Tables(HTMLParser):
    """Pages nest tables for their layout, so each is collected by itself."""

    def __init__(self, file: str) -> None:
        super().__init__()
        self.grids: list[Grid] = []
        self.unclosed: list[_OpenTable] = []
        self._file = file

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.unclosed.append(_OpenTable())
        elif not self.unclosed:
            return
        elif tag == "tr":
            self.unclosed[-1].start_row()
        elif tag in ("td", "th"):
            spans = (_columns(dict(attrs).get(key), self._file) for key in ("colspan", "rowspan"))
            self.unclosed[-1].start_cell(*spans)
        elif tag in ("br", "p", "div"):
            self.unclosed[-1].write(" ")

    def handle_endtag(self, tag: str) -> None:
        if self.unclosed and tag == "table":
            self.grids.append(self.unclosed.pop().rows)
        elif self.unclosed and tag in ("td", "th", "tr"):
            self.unclosed[-1].end_cell()

    def handle_data(self, data: str) -> None:
        if self.unclosed:
            self.unclosed[-1].write(re.sub(r"\s+", " ", data))
