"""How large an input may be. Each limit lies well above what a large city brings."""

from pathlib import Path

from districting import InputError

GIGABYTE = 1024**3

MAX_FILE_BYTES = 4 * GIGABYTE
MAX_LOADED_BYTES = GIGABYTE // 2
"""For JSON, XML, HTML and aligned text, which take several times their size in memory."""
MAX_UNPACKED_BYTES = 8 * GIGABYTE
MAX_PACKING = 400
"""How many times its packed size a large file may be. Tables reach about 10 to 50."""
LARGE_BYTES = GIGABYTE // 4
MAX_ARCHIVE_MEMBERS = 10_000
MAX_ROWS = 12_000_000
MAX_COLUMNS = 20_000
"""Wide enough for a matrix of driving times."""
MAX_SHEET_CELLS = 50_000_000
"""Rows times columns of one sheet of a workbook, which has to be held in memory whole."""
MAX_WORKBOOK_PACKING = 200
MAX_WORKBOOK_TEXT_BYTES = 2 * GIGABYTE
MAX_FIELDS = 2000
"""Different keys among the records of a JSON or KML file. A GeoPackage holds no more either."""
MAX_RECORD_CELLS = 150_000_000
MAX_DEPTH = 64
MAX_PARTS = 25_000_000
"""Lists and objects in JSON, or tags in XML. Each takes about 100 bytes in memory."""

_SMALLER = "Export a shorter period or a smaller area, or leave out columns that are not needed."


def check_file(path: Path) -> None:
    """Refuse a path that is no file, or a file that is empty or too large."""
    try:
        if path.is_dir():
            remedy = "Zip it" if path.suffix.lower() == ".gdb" else "Choose the files in it"
            raise InputError(f"{path.name} is a folder. {remedy}.")
        with path.open("rb"):
            size = path.stat().st_size
    except OSError as error:
        raise InputError(
            f"{path} cannot be opened ({error.strerror}). Check its name and your rights to it."
        ) from None
    if size == 0:
        raise InputError(f"{path.name} is empty. Export or download it again.")
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{path.name} is {_gigabytes(size)}, and the limit for a file is "
            f"{_gigabytes(MAX_FILE_BYTES)}. {_SMALLER}"
        )


def check_loadable(path: Path) -> None:
    if path.stat().st_size > MAX_LOADED_BYTES:
        raise InputError(
            f"{path.name} is larger than the limit of {_gigabytes(MAX_LOADED_BYTES)} for its "
            "format. Save it as CSV or as a GeoPackage, or cut it to the region."
        )


def check_unpacked(name: str, size: int) -> None:
    """Refuse an archive that unpacks to `size` bytes, if that is too much."""
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{name} unpacks to more than the limit of {_gigabytes(MAX_UNPACKED_BYTES)}. {_SMALLER}"
        )


def check_packing(name: str, size: int, packed: int) -> None:
    """Refuse early what would fill the disk, and is too repetitive to be data."""
    if size > max(LARGE_BYTES, MAX_PACKING * packed):
        raise InputError(
            f"{name} unpacks to more than the limit of {MAX_PACKING} times its size. "
            "Check what it holds, and unpack it yourself."
        )


def check_members(name: str, members: int) -> None:
    if members > MAX_ARCHIVE_MEMBERS:
        raise InputError(
            f"{name} holds more than the limit of {MAX_ARCHIVE_MEMBERS:,} files. "
            "Pack only those that are needed."
        )


def check_rows(name: str, rows: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"{name} brings more than the limit of {MAX_ROWS:,} rows. {_SMALLER}")


def check_columns(name: str, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(
            f"{name} has more than the limit of {MAX_COLUMNS:,} columns. "
            "Check that it is a table, with one record a row."
        )


def check_sheet(name: str, cells: int) -> None:
    if cells > MAX_SHEET_CELLS:
        raise InputError(
            f"A sheet of {name} spans more than the limit of {MAX_SHEET_CELLS:,} cells. "
            "Save it as CSV."
        )


def check_workbook_packing(name: str, size: int, packed: int) -> None:
    if size > max(LARGE_BYTES // 8, MAX_WORKBOOK_PACKING * packed):
        raise InputError(
            f"{name} unpacks to more than the limit of {MAX_WORKBOOK_PACKING} times its size. "
            "Check what it holds, and save it as CSV."
        )


def check_text(name: str, size: int, packed: int) -> None:
    """Refuse a workbook whose cells take `size` bytes once each has its own text."""
    if size > min(max(LARGE_BYTES // 4, MAX_PACKING * packed), MAX_WORKBOOK_TEXT_BYTES):
        raise InputError(
            f"The cells of {name} repeat their content to {size / 1e6:,.0f} MB, which is over the "
            "limit for a workbook of its size. Check what it holds, and save it as CSV."
        )


def check_workbook_memory(name: str, size: int, packed: int) -> None:
    if size > max(4 * LARGE_BYTES, MAX_WORKBOOK_PACKING * packed):
        raise too_much_memory(name)


def too_much_memory(name: str) -> InputError:
    return InputError(
        f"Loading {name} takes more memory than there is, or than the limit for a workbook of its "
        "size. Check what it holds, and save it as CSV."
    )


def check_fields(name: str, fields: int, records: int) -> None:
    if fields > MAX_FIELDS or fields * records > MAX_RECORD_CELLS:
        raise InputError(
            f"The records of {name} have more different fields than the limit of "
            f"{min(MAX_FIELDS, MAX_RECORD_CELLS // records):,}. Export only those that are needed."
        )


def check_depth(name: str, depth: int) -> None:
    if depth > MAX_DEPTH:
        raise InputError(
            f"{name} is nested deeper than the limit of {MAX_DEPTH} levels. Export it again, as "
            "a plain list of records or shapes."
        )


def check_parts(name: str, parts: int) -> None:
    if parts > MAX_PARTS:
        raise InputError(
            f"{name} has more than the limit of {MAX_PARTS:,} parts for its format. Save it as "
            "CSV or as a GeoPackage, or cut it to the region."
        )


def _gigabytes(size: int) -> str:
    return f"{size / GIGABYTE:.3g} GB"
