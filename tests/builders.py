"""Small synthetic regions for tests, and the way to the optional real data."""

from pathlib import Path

import numpy as np
import pytest
import shapely
from scipy.sparse import csgraph
from scipy.spatial.distance import cdist

from districting import Incidents, Plan, Region, Station

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
needs_shared_data = pytest.mark.skipif(
    not SHARED_DATA.is_dir(), reason="the real data in ../shared/data is not part of the project"
)
MONDAY = np.datetime64("2024-01-01T00:00:00")
DEGREES_A_CELL = 0.005


def make_incidents(minutes, **columns):
    """Incidents at the given minutes after a Monday midnight; other columns may be scalars."""
    defaults = {
        "lon": 0.0,
        "lat": 0.0,
        "priority": 1,
        "vehicles": 1,
        "scene_minutes": 20.0,
        "paperwork_minutes": 0.0,
        "dispatch_minutes": np.nan,
        "arrival_minutes": np.nan,
    }
    arrays = {
        name: np.broadcast_to(columns.pop(name, default), len(minutes)).astype(type(default))
        for name, default in defaults.items()
    }
    levels = range(1, int(arrays["priority"].max(initial=1)) + 1)
    columns.setdefault("priority_names", tuple(str(level) for level in levels))
    seconds = np.round(np.asarray(minutes, dtype=float) * 60).astype("timedelta64[s]")
    return Incidents(time=MONDAY + seconds, **arrays, **columns)


def hex_region(rows=6, columns=6, *, seed=0, incidents=400, days=14, holes=(), stations=()):
    """A patch of hexagons with uneven, one-way driving times and patchy demand.

    `holes` are positions in the full patch to leave out. A piece that they cut off is linked
    to its nearest cell, as an island. `stations` are cells of the result.
    """
    random = np.random.default_rng(seed)
    row, column = np.divmod(np.setdiff1d(np.arange(rows * columns), holes), columns)
    xy = np.column_stack([column + row % 2 / 2, row * np.sqrt(3) / 2])
    distance = cdist(xy, xy).round(6)
    adjacent = _link_islands((distance > 0) & (distance < 1.5), distance)
    drive = csgraph.dijkstra(adjacent * distance * random.uniform(0.5, 3.5, distance.shape))
    np.fill_diagonal(drive, 0.5)

    neighbours = np.full((len(xy), max(6, adjacent.sum(axis=1).max())), -1)
    for cell, row_of_cell in enumerate(adjacent):
        neighbours[cell, : row_of_cell.sum()] = np.flatnonzero(row_of_cell)

    centres = xy * DEGREES_A_CELL + [10.0, 0.0]
    angles = np.radians(np.arange(30, 390, 60))
    corners = np.column_stack([np.cos(angles), np.sin(angles)]) * DEGREES_A_CELL / np.sqrt(3)
    share = random.gamma(0.7, size=len(xy)) * (random.random(len(xy)) > 0.2) + 1e-12
    cells = random.choice(len(xy), incidents, p=share / share.sum())
    return Region(
        cell_ids=tuple(str(cell + 1) for cell in range(len(xy))),
        centres=centres,
        shapes=shapely.polygons((centres[:, None, :] + corners).round(9)),
        drive=drive.round(2),
        distance=distance,
        neighbours=neighbours,
        sites=np.ones(len(xy), dtype=bool),
        incidents=make_incidents(
            np.sort(random.uniform(0, days * 1440, incidents)),
            lon=centres[cells, 0],
            lat=centres[cells, 1],
            priority=random.integers(1, 4, incidents),
            vehicles=random.choice([1, 1, 1, 2, 3], incidents),
            scene_minutes=random.gamma(3, 8, incidents),
            paperwork_minutes=random.gamma(2, 6, incidents),
        ),
        incident_cells=cells,
        stations=tuple(Station(f"Station {n + 1}", int(cell)) for n, cell in enumerate(stations)),
    )


def _link_islands(adjacent, distance):
    while True:
        count, piece = csgraph.connected_components(adjacent)
        if count == 1:
            return adjacent
        across = np.where((piece[:, None] == 0) & (piece != 0), distance, np.inf)
        shore, island = np.unravel_index(across.argmin(), across.shape)
        adjacent[shore, island] = adjacent[island, shore] = True


def nearest_plan(region, stations):
    """Every cell goes to the station that reaches it soonest."""
    stations = np.asarray(stations)
    assignment = stations[region.drive[stations].argmin(axis=0)]
    assignment[stations] = stations
    return Plan(assignment)
