"""Roads, water and outline, thinned for drawing."""

import numpy as np
import shapely

from districting.arrays import Bools, Shapes
from districting.geography.cells import Cells
from districting.geography.roads import Kind, Roads
from hexbeat.building.inputs import Inputs
from hexbeat.study_data import Backdrop

_MARGIN = 0.15  # of the region's extent
_DETAIL = 4000  # steps across the region: more than a printed map shows


def backdrop_of(inputs: Inputs, cells: Cells) -> Backdrop:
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
    return Backdrop(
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
    starts_line = np.concatenate([[True], ends[1:, 0] != ends[:-1, 1]])
    drawn = np.column_stack([starts_line, np.ones(len(ends), dtype=np.bool_)])
    line = np.column_stack([np.cumsum(starts_line) - 1] * 2)
    lines = shapely.linestrings(roads.points[ends[drawn]], indices=line[drawn])
    merged = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines)))
    return shapely.simplify(merged, tolerance, preserve_topology=False)
