"""The ways and relations of an OpenStreetMap extract, with the places of their nodes."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import osmium

from districting import InputError
from hexbeat.reading.geodata.window import Window

Point = tuple[float, float]

_BYTES_A_ROAD = {"pbf": 300, "osm": 3000}  # roughly, for the progress
_LONGEST_WAY_DEGREES = 0.3


class Extract:
    """Nodes are read in a pass of their own, since some exports put them after the ways."""

    def __init__(self, path: Path, form: str) -> None:
        self.name, self.expected_roads = path.name, path.stat().st_size / _BYTES_A_ROAD[form]
        # An absolute path is never taken for a web address.
        self._file = osmium.io.File(str(path.resolve()), form)
        self._index = osmium.index.create_map("flex_mem")
        self._locator = osmium.NodeLocationsForWays(self._index)
        self._locator.ignore_errors()
        with self._refusing_damage(), osmium.io.Reader(self._file, osmium.osm.NODE) as reader:
            osmium.apply(reader, self._locator)
        self._drawn: dict[int, Point] | None = None

    def read(self, entity: Any, wanted: Any) -> Iterator[Any]:
        reader = osmium.FileProcessor(self._file, entity).with_filter(wanted)
        with self._refusing_damage():
            yield from reader.with_filter(self._locator)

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
