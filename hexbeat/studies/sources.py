"""The files that a study is built from."""

import re
import shutil
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from districting import InputError
from hexbeat.common.text import safe_file_name
from hexbeat.studies.bundles import texts
from hexbeat.studies.disk import make_folder, new_id, replacing
from hexbeat.studies.errors import writing

File = Path | str | tuple[str, bytes]
"""A path, or the name and content of an upload."""
Files = Mapping[str, tuple[str, ...]]
"""For each kind of source, its files as `ID/NAME` within the study's folder of files."""

FILES = "files"
_KEPT = re.compile(r"[0-9a-f]{20}/(?P<name>[^/]+)")
_EXTENSION = re.compile(r"(\.[A-Za-z0-9]{1,8}){0,2}\Z")
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


@dataclass(frozen=True)
class Source:
    """A kind of file."""

    label: str
    help: str
    dialogue: str
    """The name of the readers' list of extensions for it."""
    many: bool = False

    @property
    def suffixes(self) -> tuple[str, ...]:
        """What a file dialogue should offer."""
        from hexbeat import reading
        from hexbeat.reading import geodata

        return getattr(reading if self.many else geodata, self.dialogue)


SOURCES = {
    "incidents": Source(
        "Incidents",
        "A table with a time and a position, or an area, in each row.",
        "INCIDENT_SUFFIXES",
        many=True,
    ),
    "roads": Source(
        "Roads",
        "An OpenStreetMap extract or a GIS file of lines. Without roads, driving times are "
        "estimated from straight lines.",
        "ROAD_SUFFIXES",
    ),
    "matrix": Source(
        "Own driving times",
        "A table of the minutes between every two cells, in place of those from roads.",
        "TABLE_SUFFIXES",
    ),
    "boundary": Source("Boundary", "The area that you serve, as polygons.", "AREA_SUFFIXES"),
    "stations": Source(
        "Today's stations", "A GIS file of points, or a table with positions.", "STATION_SUFFIXES"
    ),
    "districts": Source(
        "Today's districts",
        "Polygons. Without them, each cell goes to the nearest of today's stations.",
        "AREA_SUFFIXES",
    ),
    "areas": Source(
        "Your own areas",
        "Polygons to build districts from in place of hexagons, such as the reporting areas of "
        "your dispatch system, census blocks or municipalities.",
        "AREA_SUFFIXES",
    ),
    "neighbourhoods": Source(
        "Neighbourhoods",
        "Named polygons, by which a comparison tells who gains and who loses.",
        "AREA_SUFFIXES",
    ),
}


def plain_name(name: str) -> str:
    """A file name that leads nowhere else and keeps its extension, by which readers go."""
    name = re.split(r"[/\\]", name)[-1]
    extension = next(_EXTENSION.finditer(name))[0]
    return safe_file_name(name.removesuffix(extension), extension)


def is_kept_name(entry: str) -> bool:
    """Whether `keep` can have returned this."""
    found = _KEPT.fullmatch(entry)
    return found is not None and plain_name(found["name"]) == found["name"]


def checked_files(stored: Any) -> Files:
    """A stored list of files, none of which lies outside the study."""
    files = {kind: texts(entries) for kind, entries in stored.items()}
    entries = [entry for entries in files.values() for entry in entries]
    if not (files.keys() <= SOURCES.keys() and all(map(is_kept_name, entries))):
        raise ValueError("unknown source")
    return files


def names_of(entries: Sequence[str]) -> tuple[str, ...]:
    """What the planner knows the files by."""
    return tuple(entry.partition("/")[2] for entry in entries)


def entry_for(file: File) -> str:
    """A new place for a file."""
    return f"{new_id()}/{plain_name(file[0] if isinstance(file, tuple) else Path(file).name)}"


def keep(folder: Path, file: File) -> str:
    """Copy a file into a study. A shapefile is zipped with its parts."""
    entry = entry_for(file)
    is_shapefile = not isinstance(file, tuple) and entry.lower().endswith(".shp")
    entry = f"{entry[:-4]}.zip" if is_shapefile else entry
    target = folder / FILES / entry
    make_folder(folder / FILES)
    make_folder(target.parent)
    with replacing(target) as copy:
        if isinstance(file, tuple):
            copy.write(file[1])
        elif is_shapefile:
            with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as parts:
                for part in Path(file).parent.iterdir():
                    if part.stem == Path(file).stem and part.suffix.lower() in _SHAPEFILE_PARTS:
                        parts.write(part, part.name)
        else:
            with Path(file).open("rb") as original:
                shutil.copyfileobj(original, copy)
    return entry


@contextmanager
def as_path(file: File) -> Iterator[Path]:
    """The file as the readers need it: on disk."""
    if not isinstance(file, tuple):
        yield Path(file)
        return
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, plain_name(file[0]))
        with writing(path):
            path.write_bytes(file[1])
        yield path


def check_kind(kind: str, count: int) -> None:
    """Refuse an unknown kind of file, or more files than a kind takes."""
    if kind not in SOURCES:
        raise InputError(f"There is no kind of file {kind!r}. Choose from: {', '.join(SOURCES)}.")
    if count > 1 and not SOURCES[kind].many:
        raise InputError(f"{SOURCES[kind].label} takes one file. Zip the parts of a shapefile.")
