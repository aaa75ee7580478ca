"""Roads and water from an OpenStreetMap extract, clipped as they are read."""

from array import array
from pathlib import Path
from typing import Any

import numpy as np
import osmium
import shapely
from shapely.geometry.base import BaseGeometry

from districting.geography.roads import Roads
from districting.progress import Progress
from hexbeat.common.text import counted
from hexbeat.reading.geodata.content import RoadMap
from hexbeat.reading.geodata.roads.osm_extract import Extract
from hexbeat.reading.geodata.roads.osm_tags import (
    CREDIT,
    is_river,
    is_water,
    speeds_note,
    way_rules,
)
from hexbeat.reading.geodata.roads.street_names import with_names
from hexbeat.reading.geodata.roads.window import Window, check_segments

_HALF_A_RIVER_DEGREES = 8e-5


def read_osm(path: Path, form: str, window: Window, progress: Progress) -> RoadMap:
    """`form` is `pbf` or `osm`."""
    extract = Extract(path, form)
    roads, notes = _read_roads(extract, window, progress)
    progress(0.85, f"Reading rivers and lakes from {path.name}")
    water = _read_water(extract, window)
    return RoadMap(name=path.name, notes=notes, roads=roads, water=water, credits=(CREDIT,))


def _read_roads(
    extract: Extract, window: Window, progress: Progress
) -> tuple[Roads, tuple[str, ...]]:
    ids, coordinates, way_of = array("q"), array("d"), array("q")
    rules: list[tuple[float, ...]] = []
    names: list[str] = []
    broken, far = 0, None
    for number, way in enumerate(
        extract.read(osmium.osm.WAY, osmium.filter.KeyFilter("highway", "route"))
    ):
        if number % 1000 == 0:
            share = number / (number + extract.expected_roads / 3)
            progress(0.2 + 0.65 * share, f"Reading roads from {extract.name}")
        if extract.is_far(way, window):
            far = far or extract.point(way.nodes[0])
            continue
        if (rule := way_rules(way.tags)) is None:
            continue
        nodes = [(node.ref, extract.point(node)) for node in way.nodes]
        if not any(point and window.holds(*point) for _, point in nodes):
            far = far or next((point for _, point in nodes if point), None)
            continue
        broken += any(point is None for _, point in nodes)
        for ref, point in nodes:
            ids.append(ref)
            coordinates.extend(point or (np.nan, np.nan))
        way_of.extend([len(rules)] * len(nodes))
        rules.append(rule)
        names.append(way.tags.get("name") or way.tags.get("ref", ""))
        check_segments(extract.name, len(ids) - len(rules))

    points, line = np.array(coordinates).reshape(-1, 2), np.array(way_of)
    _, first, node = np.unique(ids, return_index=True, return_inverse=True)
    known = np.isfinite(points[:, 0])
    step = np.flatnonzero(
        (line[:-1] == line[1:]) & known[:-1] & known[1:] & (node[:-1] != node[1:])
    )
    if not len(step):
        raise window.refusal(extract.name, far)
    table = np.array(rules)[line[step]]
    roads = Roads(
        points=points[first],
        ends=np.column_stack([node[step], node[step + 1]]),
        kmh=table[:, :2],
        kind=table[:, 2].astype(np.int64),
        level=table[:, 3].astype(np.int64),
    ).select(np.ones(len(step), dtype=np.bool_))
    notes = [speeds_note(extract.name, np.average(table[:, 4], weights=roads.metres))]
    if broken:
        notes.append(
            f"Used only where {extract.name} has their nodes, as happens at an extract's edge: "
            f"{counted(broken, 'road')}."
        )
    return with_names(roads, names, line[step]), tuple(notes)


def _read_water(extract: Extract, window: Window) -> BaseGeometry | None:
    """Lakes and rivers, where the extract holds their whole shore, and the rivers' courses."""
    tagged = osmium.filter.KeyFilter("natural", "waterway")
    members = [
        [member.ref for member in relation.members if member.type == "w" and member.ref > 0]
        for relation in extract.read(osmium.osm.RELATION, tagged)
        if is_water(relation.tags)
    ]

    def line(way: Any) -> BaseGeometry | None:
        points = [point for node in way.nodes if (point := extract.point(node))]
        return shapely.LineString(points) if len(points) == len(way.nodes) > 1 else None

    shores, courses = [], []
    for way in extract.read(osmium.osm.WAY, tagged):
        if is_water(way.tags) and not extract.is_far(way, window):
            shores.append([line(way)])
        elif is_river(way.tags) and not extract.is_far(way, window):
            courses.append(line(way))
    if wanted := {ref for refs in members for ref in refs}:
        ways = extract.read(osmium.osm.WAY, osmium.filter.IdFilter(wanted))
        lines = {way.id: line(way) for way in ways}
        shores += [[lines.get(ref) for ref in refs] for refs in members]
    areas = [shapely.build_area(shapely.union_all(lines)) for lines in shores]
    areas += [course.buffer(_HALF_A_RIVER_DEGREES, quad_segs=1) for course in courses if course]
    water = shapely.union_all(shapely.make_valid([area for area in areas if area.area]))
    return water if water.area else None
