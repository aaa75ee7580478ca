"""Roads, water, outline and names, thinned for drawing."""

import numpy as np
import shapely

from districting.arrays import Bools, Ints, Shapes
from districting.geography.roads import Kind, Roads
from districting.geography.tiling import Tiling
from hexbeat.building.inputs import Inputs
from hexbeat.model.places import with_towns
from hexbeat.model.study_data import Backdrop

_MARGIN = 0.15  # of the region's extent
_DETAIL = 4000  # steps across the region: more than a printed map shows
_WEIGHT = {Kind.MOTORWAY: 4, Kind.MAIN: 8, Kind.COLLECTOR: 3, Kind.STREET: 1, Kind.SERVICE: 0.2}
"""What a metre adds to a street's importance. Ramps and ferries bear names of other places."""


def backdrop_of(inputs: Inputs, cells: Tiling) -> Backdrop:
    return with_towns(_drawn(inputs, cells), cells.centres)


def _drawn(inputs: Inputs, cells: Tiling) -> Backdrop:
    extent = float(np.ptp(cells.centres, axis=0).max()) + cells.width / 50_000
    low, high = cells.centres.min(axis=0), cells.centres.max(axis=0)
    low, high, tolerance = low - _MARGIN * extent, high + _MARGIN * extent, extent / _DETAIL
    outline = inputs.boundary.area.simplify(tolerance) if inputs.boundary else None
    if inputs.roads is None:
        return Backdrop(outline=outline)
    roads, water = inputs.roads.roads, inputs.roads.water
    shown = ((roads.points >= low) & (roads.points <= high)).all(axis=1)[roads.ends].any(axis=1)
    if water is not None:
        # Roads may end short of a map's frame, but a river that did would look like a lake.
        water = water.intersection(shapely.box(*(low - extent), *(high + extent))).simplify(
            tolerance
        )
    major = roads.kind <= Kind.MAIN
    streets, street_names = _streets(roads, shown, tolerance)
    return Backdrop(
        streets=streets,
        street_names=street_names,
        major_roads=_merged(roads, shown & major, tolerance),
        minor_roads=_merged(roads, shown & ~major & (roads.kind <= Kind.STREET), tolerance),
        outline=outline,
        water=water if water is not None and water.area else None,
        credits=inputs.roads.credits,
    )


def _merged(roads: Roads, segments: Bools, tolerance: float) -> Shapes:
    """Long lines. Segments that follow one another in a file are mostly those of one road."""
    ends = roads.ends[segments]
    if not len(ends):
        return np.empty(0, dtype=object)
    lines = _chained(roads, ends, np.concatenate([[True], ends[1:, 0] != ends[:-1, 1]]))
    merged = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines)))
    return _thinned(merged, tolerance)


def _streets(roads: Roads, shown: Bools, tolerance: float) -> tuple[Shapes, tuple[str, ...]]:
    """A line for each name, the most important first. Streets that meet share a vertex."""
    if roads.street is None:
        return np.empty(0, dtype=object), ()
    weight = np.array([_WEIGHT.get(kind, 0) for kind in Kind])[roads.kind]
    segments = np.flatnonzero(shown & (roads.street >= 0) & (weight > 0))
    if not len(segments):
        return np.empty(0, dtype=object), ()
    importance = np.bincount(roads.street[segments], (weight * roads.metres)[segments])
    order = np.argsort(-importance, kind="stable")
    rank = np.argsort(order)[roads.street[segments]]
    segments, rank = segments[np.argsort(rank, kind="stable")], np.sort(rank)
    ends = roads.ends[segments]
    # Thinning keeps a line's ends, so lines are cut at corners first and merged afterwards.
    corner = _shared_nodes(ends, rank, len(roads.points)) & roads.stops
    starts_line = corner[ends[:, 0]] | (np.diff(rank, prepend=-1) != 0)
    starts_line[1:] |= ends[1:, 0] != ends[:-1, 1]
    pieces = _thinned(_chained(roads, ends, starts_line), tolerance)
    streets = shapely.line_merge(shapely.multilinestrings(pieces, indices=rank[starts_line]))
    drawn = np.flatnonzero(~shapely.is_empty(streets))
    return streets[drawn], tuple(roads.street_names[street] for street in order[drawn])


def _shared_nodes(ends: Ints, street: Ints, nodes: int) -> Bools:
    """Whether each node lies on more than one street."""
    one = np.zeros(nodes, dtype=np.int64)
    one[ends] = street[:, None]
    return np.bincount(ends[one[ends] != street[:, None]], minlength=nodes) > 0


def _chained(roads: Roads, ends: Ints, starts_line: Bools) -> Shapes:
    drawn = np.column_stack([starts_line, np.ones(len(ends), dtype=np.bool_)])
    line = np.column_stack([np.cumsum(starts_line) - 1] * 2)
    return shapely.linestrings(roads.points[ends[drawn]], indices=line[drawn])


def _thinned(lines: Shapes, tolerance: float) -> Shapes:
    return shapely.simplify(lines, tolerance, preserve_topology=False)
