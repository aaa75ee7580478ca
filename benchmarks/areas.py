"""Irregular cells: Carrollton's beats, street blocks in two cities, and up to 8,000 areas.

The large regions are synthetic: uneven polygons with wavy borders, on a full street grid of 15
junctions an area. They are built from files and saved, each in a process of its own.
The three parts take about 40, 40 and 90 seconds.
"""

import argparse
import json
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from benchmarks.measuring import isolated, print_header, print_row
from benchmarks.regions import real_data
from benchmarks.roads import write_grid
from districting import Plan, PlanSettings, Region
from districting.geography.layout import parts_of
from districting.geography.projection import LocalPlane
from hexbeat import work
from hexbeat.model.effort import Effort
from hexbeat.reading.geodata.places import read_boundary
from hexbeat.reading.geodata.roads import read_roads
from hexbeat.results.plans import district_shapes
from hexbeat.studies import Study

_BEATS = PlanSettings(stations=12, constraints="C1", balance=0.05)
_NODES_AN_AREA, _INCIDENTS_AN_AREA = 15, 25
_ON_A_STREET_METRES = 2.0


def carrollton(folder: Path, *, blocks: bool = False) -> Study:
    files = real_data("carrollton")
    return work.new_study(
        folder,
        files / "calls_synthetic_times.csv.gz",
        areas=files / "reporting_areas.zip",
        roads=files / "streets.zip",
        service="patrol",
        blocks=blocks,
    )


def _figures(region: Region, plan: Plan) -> list[str]:
    calls = np.bincount(plan.districts[region.incident_cells])
    drive = region.drive[plan.assignment[region.incident_cells], region.incident_cells]
    spread = f"{calls.min() / calls.mean() - 1:+.1%} to {calls.max() / calls.mean() - 1:+.1%}"
    return [f"{drive.sum():,.0f}", spread, str(parts_of(region, plan.assignment).max() + 1)]


def beats(folder: Path) -> None:
    study = carrollton(folder / "beats")
    work.import_plan(study, "published", real_data("carrollton/published_plan.csv"))
    work.solve(
        study, "warm", PlanSettings(stations=2, constraints="C1", balance=0.5), Effort(time_limit=1)
    )
    for shape in "C1", "C2":
        work.solve(study, shape, _BEATS.replace(constraints=shape), Effort(time_limit=15))
    print_header("Carrollton, 12 beats", "Calls × minutes", "Calls against the mean", "Pieces")
    for name in "current", "published", "C1", "C2":
        print_row([name, *_figures(study.data.region, study.scenario(name).plan)])
    print("\nTarget: after 15 s, C1 has 12 pieces within ±5%, and costs no more than published.")


def _block_row(study: Study, plan: Plan, outline: Path, roads: Path) -> list[str]:
    region = study.data.region
    plane = LocalPlane.around(region.centres)
    land, blocks = plane.flatten(read_boundary(outline).area), plane.flatten(region.shapes)
    covered = shapely.union_all(blocks)
    borders = shapely.union_all(shapely.boundary(plane.flatten(district_shapes(region, plan))))
    inner = shapely.get_parts(borders.difference(covered.boundary.buffer(0.01)).segmentize(5))
    xy, line = shapely.get_coordinates(inner, return_index=True)
    steps = np.stack([xy[:-1], xy[1:]], axis=1)[line[:-1] == line[1:]]
    network = read_roads(roads, region.centres).roads
    streets = shapely.STRtree(shapely.linestrings(plane.metres(network.points)[network.ends]))
    near = streets.query(shapely.points(steps.mean(axis=1)), "dwithin", _ON_A_STREET_METRES)[0]
    metres = np.linalg.norm(steps[:, 0] - steps[:, 1], axis=1)
    return [
        f"{covered.intersection(land).area / land.area:.3%}",
        f"{shapely.area(blocks).sum() / covered.area - 1:.3%}",
        f"{metres[np.unique(near)].sum() / metres.sum():.1%}",
    ]


def blocks(folder: Path) -> None:
    city, town = real_data("san-francisco"), real_data("carrollton")

    def san_francisco(place: Path) -> Study:
        return work.new_study(
            place,
            city / "calls_2020-04.csv",
            roads=city / "roads_tiger2017.zip",
            boundary=city / "neighborhoods.geojson",
            stations=city / "fire_stations.geojson",
            blocks=True,
        )

    print_header(
        *("Street blocks", "Blocks", "Files to study (s)", "CPU (s)", "Land covered", "Overlap"),
        "Inner borders of 12 districts within 2 m of a street",
    )
    for name, build, outline, roads in (
        ("San Francisco", san_francisco, city / "neighborhoods.geojson", "roads_tiger2017.zip"),
        (
            "Carrollton",
            lambda to: carrollton(to, blocks=True),
            town / "reporting_areas.zip",
            "streets.zip",
        ),
    ):
        wall, cpu = time.perf_counter(), time.process_time()
        study = build(folder / name)
        seconds = f"{time.perf_counter() - wall:.1f}", f"{time.process_time() - cpu:.1f}"
        work.solve(study, "plan", _BEATS.replace(balance=None), Effort(time_limit=10))
        row = _block_row(study, study.scenario("plan").plan, outline, outline.with_name(roads))
        print_row([name, len(study.data.region), *seconds, *row])
    print("\nTargets: under 30 s, 99.5% of the land, no overlap, and 90% of borders on a street.")


def _write_town(folder: Path, count: int) -> None:
    random = np.random.default_rng(0)
    nodes = write_grid(folder / "roads.osm.pbf", _NODES_AN_AREA * count, count // 4)
    low, high = nodes.min(axis=0), nodes.max(axis=0)
    seeds = low + (high - low) * random.beta(1.6, 1.6, (count, 2))
    tiles = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(seeds)))
    tiles = shapely.intersection(tiles, shapely.box(*low, *high))
    shapes = shapely.transform(
        shapely.segmentize(tiles, 4e-4), lambda xy: xy + 1e-4 * np.sin(xy[:, ::-1] * 3000)
    )
    features = [
        {"type": "Feature", "properties": {"area": f"{at:05}"}, "geometry": shape.__geo_interface__}
        for at, shape in enumerate(shapes)
    ]
    collection = {"type": "FeatureCollection", "features": features}
    (folder / "areas.geojson").write_text(json.dumps(collection))
    lon, lat = (low + (high - low) * random.beta(2, 2, (_INCIDENTS_AN_AREA * count, 2))).T
    times = pd.date_range("2025-01-01", periods=len(lon), freq="157s")
    pd.DataFrame({"time": times, "lon": lon, "lat": lat}).to_csv(folder / "calls.csv", index=False)


def _build_town(folder: Path) -> tuple[int, float, float]:
    wall, cpu = time.perf_counter(), time.process_time()
    study = work.new_study(
        folder / "study",
        folder / "calls.csv",
        areas=folder / "areas.geojson",
        roads=folder / "roads.osm.pbf",
    )
    return len(study.data.region), time.perf_counter() - wall, time.process_time() - cpu


def scale(folder: Path, counts: list[int]) -> None:
    print_header("Areas", "Files to study (s)", "CPU (s)", "CPU a million pairs (s)", "Memory (GB)")
    for count in counts:
        (place := folder / str(count)).mkdir()
        _write_town(place, count)
        (areas, wall, cpu), gigabytes = isolated(_build_town, place)
        each = cpu / areas**2 * 1e6
        print_row([f"{areas:,}", f"{wall:.1f}", f"{cpu:.1f}", f"{each:.2f}", f"{gigabytes:.2f}"])
    print("\nTargets: 8,000 areas in 120 s and 4 GB, and no more time a pair than with fewer.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="beats|blocks|scale")
    parser.add_argument("--areas", type=int, nargs="+", default=[2000, 4000, 8000])
    given = parser.parse_args()
    parts = {"beats": beats, "blocks": blocks, "scale": lambda to: scale(to, given.areas)}
    for name in given.parts or parts:
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
