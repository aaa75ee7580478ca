"""GeoPackages and shapefiles. GDAL gets a copy under a fixed name, in a folder of its own."""

import shutil
import sqlite3
import struct
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

import pyogrio
import shapely

from districting import InputError
from hexbeat.reading import limits
from hexbeat.reading.documents import damaged
from hexbeat.reading.layers.layer import Layer, as_text_table
from hexbeat.reading.layers.systems import check_crs_text

_SHAPEFILE_HEADER = 100


def read_geopackage(path: Path) -> list[Layer]:
    with _workspace(path) as folder:
        copy = Path(shutil.copyfile(path, folder / "copy.gpkg"))
        return [_read(copy, name, layer=name) for name in _plain_layers(copy, path.name)]


def _plain_layers(copy: Path, file: str) -> list[str]:
    """Strip a database of all but its ordinary tables, and name those with shapes.

    Views, triggers and virtual tables run SQL, through which GDAL would open other files.
    """
    with closing(sqlite3.connect(copy)) as database, database:
        database.execute("PRAGMA writable_schema = ON")
        database.execute("DELETE FROM sqlite_master WHERE IFNULL(rootpage, 0) = 0")
    with closing(sqlite3.connect(copy)) as database:
        tables = {name for (name,) in database.execute("SELECT name FROM sqlite_master")}
        layers = []
        if "gpkg_geometry_columns" in tables:
            for system in database.execute("SELECT * FROM gpkg_spatial_ref_sys"):
                check_crs_text(" ".join(map(str, system)), file)
            named = database.execute("SELECT table_name FROM gpkg_geometry_columns")
            layers = [name for (name,) in named if name in tables]
    if not layers:
        raise InputError(f"{file} holds no shapes in an ordinary table. Export the layer again.")
    return layers


def read_shapefile(path: Path) -> Layer:
    parts = {
        file.suffix.lower(): file
        for file in path.parent.iterdir()
        if file.stem.lower() == path.stem.lower()
    }
    if missing := [suffix for suffix in (".shx", ".dbf") if suffix not in parts]:
        raise InputError(
            f"{path.name} comes without its {' and '.join(missing)}. A shapefile is several "
            "files: zip its .shp, .shx, .dbf and .prj together."
        )
    with _workspace(path) as folder:
        with path.open("rb") as file:
            (words,) = struct.unpack_from(">i", file.read(_SHAPEFILE_HEADER), 24)
        if path.stat().st_size < 2 * words:
            raise ValueError("it is shorter than its header says")
        copy = Path(shutil.copyfile(path, folder / "copy.shp"))
        for suffix in parts.keys() & {".shx", ".dbf", ".cpg"}:
            shutil.copyfile(parts[suffix], copy.with_suffix(suffix))
        try:
            layer = _read(copy, path.name, encoding=None if ".cpg" in parts else "utf-8")
        except UnicodeDecodeError:
            layer = _read(copy, path.name, encoding="cp1252")
    if ".prj" not in parts:
        return layer
    return replace(layer, crs=parts[".prj"].read_text("utf-8-sig", errors="replace").strip())


@contextmanager
def _workspace(path: Path) -> Iterator[Path]:
    """A folder for the copy, in which whatever a damaged file raises becomes a refusal."""
    with tempfile.TemporaryDirectory(prefix="hexbeat-", ignore_cleanup_errors=True) as folder:
        try:
            yield Path(folder)
        except InputError:
            raise
        except Exception as error:  # pyogrio lets almost any kind out
            raise damaged(path, str(error).replace(folder, "").split(";")[0]) from None


def _read(copy: Path, name: str, *, layer: str | None = None, encoding: str | None = None) -> Layer:
    with warnings.catch_warnings():
        # GDAL warns of heights dropped and of rings left open, neither of which matters here.
        warnings.simplefilter("ignore")
        limits.check_rows(name, pyogrio.read_info(copy, layer=layer)["features"])
        meta, _, blobs, columns = pyogrio.raw.read(
            copy, layer=layer, encoding=encoding, force_2d=True, datetime_as_string=True
        )
        shapes = shapely.from_wkb(blobs, on_invalid="fix")
    table = as_text_table(dict(zip(meta["fields"], columns, strict=True)), len(shapes))
    return Layer(name, shapes, table, meta["crs"])
