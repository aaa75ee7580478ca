"""GeoJSON, GeoPackage and zipped shapefiles, in WGS 84."""

import io
import tempfile
import zipfile
from collections.abc import Iterable
from pathlib import Path

import geopandas
import pandas as pd
import shapely

from districting import InputError
from hexbeat.common.words import words_for
from hexbeat.results.exports.subject import Subject
from hexbeat.results.exports.tables import listed_cells
from hexbeat.results.maps.credits import credit_lines
from hexbeat.results.plans import district_figures
from hexbeat.results.plans.shapes import exact_shapes

_WGS_84 = "EPSG:4326"


def gis_bytes(
    subject: Subject, suffix: str, *, run_order: bool = False, changes: bool = False
) -> bytes:
    """Layers of districts, cells and stations, or one of the cells that change hands.
    GeoJSON holds one layer: the districts, or with a run order the cells."""
    if subject.comparison and not changes:
        raise InputError("A GIS file holds one plan. Export the scenarios one at a time.")
    if not subject.data.region.georeferenced:
        raise InputError(
            "This study's cells have no place on Earth, so a GIS file would show them in the "
            "wrong one. Export a .csv or .xlsx table, or add the grid's shapefile to the instance."
        )
    region = subject.data.region
    cells = listed_cells(subject, run_order=run_order, changes=changes)
    listed = _layer(cells, region.shapes[cells.index])
    layers = {"changes": listed} if changes else _layers(subject, listed)
    small_print = " ".join(credit_lines(subject.data))
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        if suffix == ".zip":
            return _zipped_shapefiles(layers, small_print, folder)
        path = folder / f"districts{suffix}"
        if suffix == ".geojson":
            name = "cells" if run_order and not changes else next(iter(layers))
            # Rounding would move the corners of a planner's own areas.
            digits = 8 if region.cell_kind == "hexagons" else 15
            layers[name].to_file(
                path,
                layer=name,
                RFC7946="YES",
                COORDINATE_PRECISION=digits,
                DESCRIPTION=small_print,
            )
        else:
            for name, layer in layers.items():
                layer.to_file(path, layer=name, DESCRIPTION=small_print)
        return path.read_bytes()


def _layers(subject: Subject, cells: geopandas.GeoDataFrame) -> dict[str, geopandas.GeoDataFrame]:
    data, (scenario, districts) = subject.data, subject.pairs[0]
    region = data.region
    figures = district_figures(data, districts, scenario.outcome).round(2)
    figures.insert(2, "colour", districts.colours)
    areas = [
        shapely.multipolygons(shapely.get_parts(shape))
        for shape in exact_shapes(region, scenario.plan)
    ]
    if not words_for(region).has_stations:
        figures.insert(2, "beat", figures["name"].str.removeprefix("Beat "))
        return {"beats": _layer(figures, areas), "cells": cells}
    sites = region.centres[scenario.plan.stations]
    figures[["station_x", "station_y"]] = sites.round(6)
    stations = _layer(figures[["station", "name"]], shapely.points(sites))
    return {"districts": _layer(figures, areas), "cells": cells, "stations": stations}


def _layer(table: pd.DataFrame, shapes: Iterable[shapely.Geometry]) -> geopandas.GeoDataFrame:
    return geopandas.GeoDataFrame(table.reset_index(drop=True), geometry=[*shapes], crs=_WGS_84)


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
