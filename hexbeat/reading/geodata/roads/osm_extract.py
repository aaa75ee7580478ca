"""The ways and relations of an OpenStreetMap extract, with the places of their nodes."""

import ctypes
import mmap
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import osmium

from districting import InputError
from hexbeat.common.text import shorten
from hexbeat.reading.geodata.roads.window import Window

Point = tuple[float, float]

_BYTES_A_ROAD = {"pbf": 300, "osm": 3000}  # roughly, for the progress
_LONGEST_WAY_DEGREES = 0.3
_DELETED = re.compile(rb"""action=["']delete""")
_START_TAG = re.compile(rb"""<(way|relation)\b[^>]*?\sid=["'](-?\d{1,19})""")
_TAG_BYTES = 2000


def refuse_if_incomplete(file: str, remark: str) -> None:
    """Overpass gives up with a remark at the end of an answer that is otherwise sound."""
    if found := re.search(r"runtime error:([^<]*)", remark):
        raise InputError(
            f"{file} is incomplete: the server gave up ({shorten(found[1], 120)}). Ask again "
            "later or for a smaller area, or use a regional extract."
        )


def _deleted_in(path: Path) -> dict[str, set[int]]:
    """Ways and relations that were deleted in JOSM stay in its file, marked so."""
    deleted: dict[str, set[int]] = {}
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text:
        remark = text[-_TAG_BYTES:].partition(b"<remark>")[2]
        refuse_if_incomplete(path.name, remark.decode(errors="replace"))
        for at in [mark.start() for mark in _DELETED.finditer(text)]:
            start = max(text.rfind(b"<", max(at - _TAG_BYTES, 0), at), 0)
            if tag := _START_TAG.match(text[start : start + _TAG_BYTES]):
                deleted.setdefault(tag[1].decode(), set()).add(int(tag[2]))
    return deleted


def _opened(path: Path, form: str) -> Any:
    # An absolute path is never taken for a web address.
    name = _name_for_osmium(path.resolve())
    return osmium.io.File(name, form) if name else osmium.io.FileBuffer(path.read_bytes(), form)


def _name_for_osmium(path: Path) -> str | None:
    """On Windows it opens a name in the local code page, having been given it in UTF-8."""
    name = str(path)
    if sys.platform == "win32" and not name.isascii():
        short = ctypes.create_unicode_buffer(32_768)
        ctypes.windll.kernel32.GetShortPathNameW(name, short, len(short))
        # A disk may keep no short names, and then the name is empty or as it was.
        return short.value if short.value and short.value.isascii() else None
    return name if name.isprintable() else None  # on Linux, a name need not be UTF-8


class Extract:
    """Nodes are read in a pass of their own, since some exports put them after the ways."""

    def __init__(self, path: Path, form: str) -> None:
        self.name, self.expected_roads = path.name, path.stat().st_size / _BYTES_A_ROAD[form]
        self._file = _opened(path, form)
        self._deleted = _deleted_in(path) if form == "osm" else {}
        self._index = osmium.index.create_map("flex_mem")
        self._locator = osmium.NodeLocationsForWays(self._index)
        self._locator.ignore_errors()
        self._needs_nodes = not self._ways_carry_places()
        if self._needs_nodes:
            with self._refusing_damage(), osmium.io.Reader(self._file, osmium.osm.NODE) as reader:
                osmium.apply(reader, self._locator)
        self._drawn: dict[int, Point] | None = None

    def read(self, entity: Any, wanted: Any) -> Iterator[Any]:
        reader: Any = osmium.FileProcessor(self._file, entity).with_filter(wanted)
        if self._needs_nodes:
            reader = reader.with_filter(self._locator)
        deleted = self._deleted.get("way" if entity == osmium.osm.WAY else "relation", ())
        with self._refusing_damage():
            yield from (each for each in reader if each.visible and each.id not in deleted)

    def _ways_carry_places(self) -> bool:
        """As those do that Overpass gives for `out geom`."""
        with self._refusing_damage():
            ways: Any = osmium.FileProcessor(self._file, osmium.osm.WAY)
            return next((any(node.location.valid() for node in way.nodes) for way in ways), False)

    @contextmanager
    def _refusing_damage(self) -> Iterator[None]:
        try:
            yield
        except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
            raise InputError(
                f"{self.name} is cut off or damaged ({error}). Download it again."
            ) from None

    def point(self, node: Any) -> Point | None:
        """None where the extract lacks the node."""
        location = node.location
        if location.valid():
            return location.lon, location.lat
        if node.ref >= 0:
            return None
        # Editors and converters give new nodes negative ids, which the index cannot hold.
        if self._drawn is None:
            nodes: Any = osmium.FileProcessor(self._file, osmium.osm.NODE)
            self._drawn = {n.id: (n.lon, n.lat) for n in nodes if n.id < 0 and n.location.valid()}
        return self._drawn.get(node.ref)

    def is_far(self, way: Any, window: Window) -> bool:
        """A quick test by one node, which spares looking at the others."""
        first = self.point(way.nodes[0]) if len(way.nodes) else None
        return first is not None and not window.holds(*first, _LONGEST_WAY_DEGREES)
