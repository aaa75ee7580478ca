"""A small town's geographic files in every format, one of them damaged, built into a region."""

import io
import json
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import Any

import osmium
import shapely
from geopandas import GeoDataFrame

from fuzz.invariants import check_region
from fuzz.mutations import damaged, zipped
from hexbeat.building import build_study_data
from hexbeat.reading.geodata.checking import check_file
from tests.geography import box, degrees, incidents_at, line, point, scatter, streets
from tests.overpass import town_xml

_STREETS = streets(0, 0, 400, 200)
_QUARTERS = [box(x, y, x + 200, y + 100) for x in (0, 200) for y in (0, 100)]


def layers() -> dict[str, GeoDataFrame]:
    """One for each kind of file."""

    def layer(shapes: list[Any], **columns: Any) -> GeoDataFrame:
        return GeoDataFrame(geometry=shapes, crs=4326).assign(**columns)

    lines, names = [line(*ends) for ends in _STREETS], ["Süd", "North", "7", "East"]
    return {
        "roads": layer(lines, name="High St", FUNC_CLASS="Local", speed=30, oneway="B"),
        "stations": layer([point(50, 50), point(350, 150)], name=names[::2]),
        "districts": layer(_QUARTERS, name=names),
        "boundary": layer([box(0, 0, 400, 200)], name=["Town"]),
        "areas": layer(_QUARTERS, area_id=["1A", "1B", "2", "2E47"], beat=[1, 1, 2, 2]),
        "neighbourhoods": layer(_QUARTERS, name=names),
    }


def saved_by_gdal(layer: GeoDataFrame, suffix: str) -> bytes:
    """Zipped, if that gives several files."""
    with tempfile.TemporaryDirectory() as name, warnings.catch_warnings(action="ignore"):
        layer.to_file(Path(name, f"a.{suffix}"), driver={"gdb": "OpenFileGDB"}.get(suffix))
        paths = [path for path in sorted(Path(name).rglob("*")) if path.is_file()]
        files = {path.relative_to(name).as_posix(): path.read_bytes() for path in paths}
    return zipped(files) if len(files) > 1 else files.popitem()[1]


def as_esri_json(layer: GeoDataFrame) -> bytes:
    def geometry(shape: Any) -> dict[str, Any]:
        xy = shapely.get_coordinates(shape).tolist()
        forms = dict(zip("xy", xy[0], strict=True)), {"paths": [xy]}, {"rings": [xy]}
        return forms[shapely.get_dimensions(shape)]

    records = layer.drop(columns="geometry").to_dict("records")
    rows = zip(records, layer.to_crs(3857).geometry, strict=True)
    features = [{"attributes": record, "geometry": geometry(shape)} for record, shape in rows]
    return json.dumps({"spatialReference": {"wkid": 102100}, "features": features}).encode()


def _as_parquet(layer: GeoDataFrame) -> bytes:
    layer.to_crs(25832).to_parquet(stream := io.BytesIO())
    return stream.getvalue()


_SAVERS: list[Callable[[GeoDataFrame], bytes]] = [
    as_esri_json,
    _as_parquet,
    lambda layer: layer.to_json().encode(),
    lambda layer: layer.to_wkt().to_csv(index=False, sep=";").encode(),
    lambda layer: saved_by_gdal(layer, "kml"),
    lambda layer: saved_by_gdal(layer.to_crs(25832), "gdb"),
    lambda layer: saved_by_gdal(layer.to_crs(25832), "gpkg"),
    lambda layer: saved_by_gdal(layer.to_crs(25832), "shp"),
]


def _openstreetmap() -> list[bytes]:
    xml, tags = town_xml(segments=_STREETS), {"highway": "primary", "maxspeed": "DE:urban"}
    with tempfile.TemporaryDirectory() as name:
        with osmium.SimpleWriter(path := Path(name, "a.pbf")) as writer:
            for each in osmium.FileProcessor(osmium.io.FileBuffer(xml, "osm")):
                writer.add(each)
        pbf = path.read_bytes()
    places = [{"lon": lon, "lat": lat} for lon, lat in degrees(0, 0, 400, 0, 400, 200).tolist()]
    nodes = [{"type": "node", "id": number} | place for number, place in enumerate(places)]
    way = {"type": "way", "id": 1, "tags": tags}
    forms = [way | {"geometry": places}], [way | {"nodes": [0, 1, 2]}, *nodes]
    as_json = [json.dumps({"elements": each}).encode() for each in forms]
    columns = layers()["roads"][["geometry"]].assign(**tags, other_tags='"oneway"=>"no"')
    return [xml, pbf, *as_json, columns.to_json().encode()]


class GeographicFiles:
    def __init__(self) -> None:
        self.files = [(kind, save(each)) for kind, each in layers().items() for save in _SAVERS]
        self.files += [("roads", content) for content in _openstreetmap()] * 3
        self.incidents = incidents_at(scatter(0, 0, 400, 200, 20))

    def write(self, folder: Path, random: Random) -> None:
        kind, content = random.choice(self.files)
        (folder / kind).write_bytes(damaged(content, random))

    def read(self, folder: Path) -> None:
        (path,) = folder.iterdir()
        check_file(path.name, path, None, degrees(0, 0, 400, 200))
        resolution = None if path.name == "areas" else 10
        data = build_study_data(self.incidents, resolution=resolution, **{path.name: path})
        check_region(data.region)
