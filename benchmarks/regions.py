"""The regions that the optimiser is measured on."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio
import shapely
from scipy import ndimage, sparse
from scipy.sparse import csgraph
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from districting import Incidents, PlanSettings, Problem, Region
from districting.arrays import Floats, Ints
from districting.geography.neighbours import neighbour_table
from hexbeat.reading.geodata import read_instance

_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
_MINUTES_ACROSS = 55.0
_FAST_ROADS = 12


def real_data(name: str) -> Path:
    """A path in the public data. Without it, the benchmark ends and says why."""
    if not (_DATA / name).exists():
        raise SystemExit(f"Skipped: this needs ../shared/data/{name}, which is not in the project.")
    return _DATA / name


@cache
def hamburg() -> Region:
    """The paper's 510 cells, with their driving times."""
    return read_instance(real_data("hamburg/0510")).region


def published_problem(stations: int, shape: str, candidate_share: float = 1.0) -> Problem:
    """A case of the paper's benchmark. Its candidates are the first cells."""
    region = hamburg()
    candidates = region.cell_ids[: round(candidate_share * len(region))]
    settings = PlanSettings(
        stations=stations, constraints=shape, base_weight=1, candidates=candidates
    )
    return Problem(region, settings)


def modelled_region(cells: int, seed: int = 0) -> Region:
    """Hamburg's incidents on its 2,040 hexagons, or spread over a finer grid of about `cells`,
    with synthetic driving times."""
    grid = pyogrio.read_dataframe(real_data("hamburg/2040/grid_2040.shp")).sort_values("id")
    xy = shapely.get_coordinates(grid.to_crs(grid.estimate_utm_crs()).centroid.to_numpy())
    xy -= xy.min(axis=0)
    table = pd.read_csv(real_data("hamburg/2040/incidents_2040.csv")).sort_values("epoch")
    where = table["location"].to_numpy() - 1
    random = np.random.default_rng(seed)
    if cells != len(xy):
        coarse, xy = xy, _hexagon_centres(xy.max(axis=0), cells)
        scatter = random.normal(
            0, 0.4 * np.sqrt(xy.max(axis=0).prod() / len(coarse)), (len(where), 2)
        )
        where = KDTree(xy).query(coarse[where] + scatter)[1]
    distance = cdist(xy, xy).round()
    touching = np.argwhere((distance > 0) & (distance < 1.5 * distance[distance > 0].min()))
    unknown = np.full(len(where), np.nan)
    return Region(
        cell_ids=tuple(str(cell + 1) for cell in range(len(xy))),
        centres=xy,
        shapes=shapely.points(xy),
        drive=_modelled_times(xy, touching, random),
        distance=distance,
        neighbours=neighbour_table(touching, len(xy)),
        sites=np.ones(len(xy), dtype=np.bool_),
        incidents=Incidents(
            time=table["epoch"].to_numpy().astype("datetime64[s]"),
            lon=xy[where, 0],
            lat=xy[where, 1],
            priority=np.ones(len(where), dtype=np.int64),
            vehicles=table["cars"].to_numpy(),
            scene_minutes=table["length"].to_numpy(float),
            paperwork_minutes=table["backlog"].to_numpy(float),
            dispatch_minutes=unknown,
            arrival_minutes=unknown,
        ),
        incident_cells=where,
        georeferenced=False,
    )


def _hexagon_centres(extent: Floats, cells: int) -> Floats:
    step = np.sqrt(extent.prod() / cells * 2 / np.sqrt(3))
    columns, rows = round(extent[0] / step), round(extent[1] / step * 2 / np.sqrt(3))
    row, column = np.divmod(np.arange(rows * columns), columns)
    return step * np.column_stack([column + row % 2 / 2, row * np.sqrt(3) / 2])


def _modelled_times(xy: Floats, touching: Ints, random: np.random.Generator) -> Floats:
    """Shortest paths over the grid. The pace varies by area, by link and by direction, and is
    halved along a few straight roads."""
    start, end = touching.T
    place = xy / xy.max()
    field = ndimage.gaussian_filter(random.normal(size=(64, 64)), 3)
    area = ndimage.map_coordinates(field / field.std(), place.T * 63, order=1)
    length = np.linalg.norm(place[start] - place[end], axis=1)
    pace = np.exp(0.25 * area[start] + random.normal(0, 0.3, len(start)))
    for _ in range(_FAST_ROADS):
        through, angle = place[random.integers(len(place))], random.uniform(0, np.pi)
        on_road = np.abs((place - through) @ [np.cos(angle), np.sin(angle)]) < 0.55 * length.min()
        pace[on_road[start] & on_road[end]] *= 0.5
    links = sparse.csr_array((_MINUTES_ACROSS * length * pace, (start, end)))
    return csgraph.dijkstra(links).round(2) + 0.5
