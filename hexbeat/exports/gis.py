"""GeoJSON, GeoPackage and zipped shapefiles, in WGS 84."""

import io
import tempfile
import zipfile
from pathlib import Path

import geopandas
import shapely

from districting import InputError
from hexbeat.districts import district_figures, district_shapes
from hexbeat.exports.subject import Subject
from hexbeat.exports.tables import cell_table
from hexbeat.maps.credits import credit_lines

_WGS_84 = "EPSG:4326"


def gis_bytes(subject: Subject, suffix: str) -> bytes:
    """Layers of districts, cells and stations. GeoJSON holds one layer: the districts."""
    if subject.comparison:
        raise InputError("A GIS file holds one plan. Export the scenarios one at a time.")
    if not subject.data.region.georeferenced:
        raise InputError(
            "This study's cells have no place on Earth, so a GIS file would show them in the "
            "wrong one. Export a .csv or .xlsx table, or add the grid's shapefile to the instance."
        )
    layers = _layers(subject)
    small_print = " ".join(credit_lines(subject.data))
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        if suffix == ".zip":
            return _zipped_shapefiles(layers, small_print, folder)
        path = folder / f"districts{suffix}"
        if suffix == ".geojson":
            layers["districts"].to_file(
                path, RFC7946="YES", COORDINATE_PRECISION=8, DESCRIPTION=small_print
            )
        else:
            for name, layer in layers.items():
                layer.to_file(path, layer=name, DESCRIPTION=small_print)
        return path.read_bytes()


def _layers(subject: Subject) -> dict[str, geopandas.GeoDataFrame]:
    data, (scenario, districts) = subject.data, subject.pairs[0]
    region = data.region
    figures = district_figures(data, districts, scenario.outcome).round(2)
    figures.insert(2, "colour", districts.colours)
    sites = region.centres[scenario.plan.stations]
    figures[["station_x", "station_y"]] = sites.round(6)
    areas = [
        shapely.multipolygons(shapely.get_parts(shape))
        for shape in district_shapes(region, scenario.plan)
    ]
    tables = {
        "districts": (figures, areas),
        "cells": (cell_table(data, scenario, districts), region.shapes),
        "stations": (figures[["station", "name"]], shapely.points(sites)),
    }
    return {
        name: geopandas.GeoDataFrame(table, geometry=list(shapes), crs=_WGS_84)
        for name, (table, shapes) in tables.items()
    }


def _zipped_shapefiles(
    layers: dict[str, geopandas.GeoDataFrame], small_print: str, folder: Path
) -> bytes:
    for name, layer in layers.items():
        layer.to_file(folder / f"{name}.shp", encoding="UTF-8")
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(folder.iterdir()):
            archive.write(path, path.name)
        if small_print:
            archive.writestr("CREDITS", small_print)
    return buffer.getvalue()
