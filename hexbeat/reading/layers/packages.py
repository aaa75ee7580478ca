"""GeoPackages, geodatabases and shapefiles. GDAL gets a copy, in a folder of its own."""

import re
import shutil
import sqlite3
import struct
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyogrio
import shapely

from districting import InputError
from hexbeat.reading import limits
from hexbeat.reading.documents import damaged
from hexbeat.reading.layers.code_pages import decoded, encoding_of
from hexbeat.reading.layers.layer import Layer, as_text_table
from hexbeat.reading.layers.systems import check_crs_text

_SHAPEFILE_HEADER = 100
_LANGUAGE_DRIVER = 29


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


def read_geodatabase(folder: Path) -> list[Layer]:
    """The layers and plain tables in a .gdb folder. Its indexes are not needed."""
    with _workspace(folder) as workspace:
        (copy := workspace / "copy.gdb").mkdir()
        for file in folder.iterdir():
            if re.fullmatch(r"a[0-9a-f]{8}\.gdbtabl[ex]", file.name.lower()):
                shutil.copyfile(file, copy / file.name.lower())
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            names = [name for name, _ in pyogrio.list_layers(copy) if "__ATTACH" not in name]
        if not names:
            raise InputError(f"{folder.name} holds no layer that can be read. Export it again.")
        return [_read(copy, name, layer=name) for name in names]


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
        for suffix in (".shx", ".dbf"):
            shutil.copyfile(parts[suffix], copy.with_suffix(suffix))
        with parts[".dbf"].open("rb") as file:
            driver = file.read(_LANGUAGE_DRIVER + 1)[-1]
        cpg = (
            parts[".cpg"].read_bytes()[:40].decode("utf-8-sig", "ignore") if ".cpg" in parts else ""
        )
        layer = _read(
            copy, path.name, choose_encoding=lambda texts: encoding_of(texts, cpg, driver)
        )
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


def _read(
    copy: Path,
    name: str,
    *,
    layer: str | None = None,
    choose_encoding: Callable[[list[bytes]], str] | None = None,
) -> Layer:
    """With `choose_encoding` the text is taken byte for byte, and decoded here."""
    encoding = "ISO-8859-1" if choose_encoding else None
    with warnings.catch_warnings():
        # GDAL warns of heights dropped and of rings left open, neither of which matters here.
        warnings.simplefilter("ignore")
        about = pyogrio.read_info(copy, layer=layer, encoding=encoding)
        limits.check_rows(name, about["features"])
        meta, rows, blobs, columns = pyogrio.raw.read(
            copy,
            layer=layer,
            encoding=encoding,
            force_2d=True,
            datetime_as_string=True,
            return_fids=True,
        )
        shapes = shapely.from_wkb([None] * len(rows) if blobs is None else blobs, on_invalid="fix")
    fields, notes = meta["fields"], ()
    if choose_encoding:
        (fields, *columns), notes = _recoded([fields, *columns], choose_encoding, name)
    table = as_text_table(dict(zip(fields, columns, strict=True)), len(shapes))
    return Layer(name, shapes, table, meta["crs"], notes)


def _recoded(
    columns: list[Any], choose_encoding: Callable[[list[bytes]], str], name: str
) -> tuple[list[Any], Any]:
    texts = (value for column in columns if column.dtype == object for value in column)
    foreign = dict.fromkeys(t for t in texts if isinstance(t, str) and not t.isascii())
    if not foreign:
        return columns, ()
    encoding = choose_encoding([text.encode("latin-1") for text in foreign])
    meant = {text: decoded(text.encode("latin-1"), encoding) for text in foreign}
    columns = [
        [meant.get(v, v) for v in each] if each.dtype == object else each for each in columns
    ]
    note = f"The text of {name} is read in the code page {encoding}."
    return columns, () if encoding == "utf-8" else (note,)
