"""Refusing a workbook before it is loaded: the library aborts the process if memory runs out.

It takes memory for the whole rectangle that a sheet spans, and for a text each time it is used.
"""

import json
import re
import subprocess
import sys
import time
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO
from xml.parsers import expat

import numpy as np
import psutil

from districting.arrays import Ints
from hexbeat.reading import limits
from hexbeat.reading.archives import refusing_damage
from hexbeat.reading.documents import damaged

_FILLED_CELL = re.compile(rb' r=["\']([A-Z]{1,7})(\d{1,10})["\'][^>/]*>')
_UNPLACED_CELL = re.compile(rb"<(?:\w+:)?c(?![^>]* r=)(?: [^>]*)?(?<!/)>")
_ROW = re.compile(rb"""<(?:\w+:)?row\b(?:[^>]*? r=["'](\d{1,10}))?""")
_SHARED_TEXT = re.compile(rb"""t=["']s["'][^>]*>\s*<(?:\w+:)?v>\s*(\d{1,10})""")
_TEXT_START = re.compile(rb"<(?:\w+:)?si\b")
_LOAD = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); import python_calamine; "
    "book = python_calamine.CalamineWorkbook.from_filelike(open(sys.argv[2], 'rb')); "
    "sheets = [book.get_sheet_by_name(name) for name in book.sheet_names]"
)
_CHUNK_BYTES = 1 << 22
_BYTES_A_CELL = 64
_SHORTEST_CELL_BYTES = 20


def check_workbook(path: Path) -> None:
    if not zipfile.is_zipfile(path):
        _try_loading(path)
        return
    packed = path.stat().st_size
    with refusing_damage(path.name), zipfile.ZipFile(path) as archive:
        parts = archive.infolist()
        size = sum(part.file_size for part in parts)
        limits.check_unpacked(path.name, size)
        limits.check_workbook_packing(path.name, size, packed)
        if "xl/workbook.bin" in archive.namelist():
            _try_loading(path)
        lengths, text = np.zeros(1, dtype=np.int64), 0
        for part in sorted(parts, key=lambda part: "sharedstrings" not in part.filename.lower()):
            name = part.filename.lower()
            with archive.open(part) as content:
                if name == "content.xml":
                    text += _OpenDocument(path).measure(content)
                elif name.endswith("sharedstrings.xml"):
                    limits.check_text(path.name, part.file_size, packed)
                    lengths = _text_lengths(content)
                elif name.endswith(".xml"):
                    most = int(lengths.max()) * size // _SHORTEST_CELL_BYTES
                    text += _sheet(
                        path.name, content, lengths if most > limits.LARGE_BYTES else None
                    )
            limits.check_text(path.name, text, packed)


def _try_loading(path: Path) -> None:
    """The binary formats, xls and xlsb, are measured by loading them in a process of its own."""
    command = [sys.executable, "-P", "-c", _LOAD, json.dumps(sys.path), str(path)]
    no_window = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, creationflags=no_window) as trial:
        try:
            while trial.poll() is None:
                with suppress(psutil.Error):
                    # On Windows, a virtual environment's Python starts the real one as a child.
                    family = [own := psutil.Process(trial.pid), *own.children()]
                    used = sum(each.memory_info().rss for each in family)
                    limits.check_workbook_memory(path.name, used, path.stat().st_size)
                time.sleep(0.02)
        finally:
            trial.kill()
    # An exception, with code 1, will come again and be explained. Anything else is an abort.
    if trial.returncode not in (0, 1):
        raise limits.too_much_memory(path.name)


def _pieces(content: IO[bytes]) -> Iterator[bytes]:
    """Parts that end with a row, or else before a tag."""
    rest = b""
    while chunk := content.read(_CHUNK_BYTES):
        piece = rest + chunk
        row, tag = piece.rfind(b"row>", len(rest)), piece.rfind(b"<", len(rest))
        end = row + len(b"row>") if row >= 0 else tag if tag >= 0 else len(piece)
        yield piece[:end]
        rest = piece[end:]
    yield rest


def _text_lengths(content: IO[bytes]) -> Ints:
    starts, done = [], 0
    for piece in _pieces(content):
        found = (match.start() for match in _TEXT_START.finditer(piece))
        starts.append(done + np.fromiter(found, dtype=np.int64))
        done += len(piece)
    return np.diff(np.concatenate([*starts, [done, done]]))


def _sheet(name: str, content: IO[bytes], lengths: Ints | None) -> int:
    """Check a sheet's span. With the `lengths` of shared texts, add up those that it uses."""
    rows = columns = text = 0
    for piece in _pieces(content):
        if cells := _FILLED_CELL.findall(piece):
            letters, numbers = map(set, zip(*cells, strict=True))
            rows = max(rows, *map(int, numbers))
            columns = max(columns, *map(_column_number, letters))
        if len(cells) < piece.count(b"c>"):  # a cell without a place follows the one before it
            split = _ROW.split(piece)
            for number, row in zip([None, *split[1::2]], split[::2], strict=True):
                if unplaced := len(_UNPLACED_CELL.findall(row)):
                    rows, columns = max(rows + 1, int(number or 0)), max(columns, unplaced)
        limits.check_sheet(name, rows * columns)
        if lengths is not None:
            used = np.array(_SHARED_TEXT.findall(piece), dtype="S10").astype(np.int64)
            text += int(lengths.take(used, mode="clip").sum())
    return text


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(letters)))


class _OpenDocument:
    """In this format a row, a cell or a space may say that it stands for many."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._row = self._column = self._widest = self._bytes = 0
        self._down = self._across = 1

    def measure(self, content: IO[bytes]) -> int:
        """Check each sheet's span, and return about how many bytes the cells take."""
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.CharacterDataHandler = self._start, self._text
        try:
            parser.ParseFile(content)
        except (expat.ExpatError, LookupError) as error:
            raise damaged(self._path, error) from None
        return self._bytes

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._row = self._widest = 0
        elif tag == "table:table-row":
            self._down = abs(int(attributes.get("table:number-rows-repeated", 1)))
            self._row, self._column = self._row + self._down, 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._across = abs(int(attributes.get("table:number-columns-repeated", 1)))
            self._column += self._across
            if any("value" in key or "formula" in key for key in attributes):
                self._widest = max(self._widest, self._column)
                limits.check_sheet(self._path.name, self._row * self._widest)
                self._add(_BYTES_A_CELL + len(attributes.get("office:string-value", "")))
        elif tag == "text:s":
            self._add(abs(int(attributes.get("text:c", 1))))

    def _text(self, text: str) -> None:
        self._add(len(text.strip()))

    def _add(self, size: int) -> None:
        self._bytes += size * self._down * self._across
