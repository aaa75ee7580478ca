"""Driving times for 2,000 cells on a 200,000-node road network, and at a tenth of that size.

The network is synthetic: a full street grid with uneven speeds and one-way streets, written as an
OpenStreetMap file. Every node is a junction, which is harder than a real network of its size.
"""

import argparse
import tempfile
import time
from itertools import pairwise
from pathlib import Path

import numpy as np
import osmium
import psutil
from scipy.sparse import csgraph

from benchmarks.measuring import print_header, print_row
from districting import Incidents
from districting.geography.cells import cell_area
from districting.geography.projection import LocalPlane
from hexbeat.building import build_study_data
from hexbeat.reading.geodata.roads import read_roads

_PLANE = LocalPlane(10.0, 50.0)
_RESOLUTION = 8
_BLOCKS_A_WAY = 5
_CHECKED_CELLS = 20


def write_grid(path: Path, nodes: int, cells: int) -> np.ndarray:
    """Write the network, and return its nodes' longitude and latitude."""
    random = np.random.default_rng(0)
    side = round(np.sqrt(nodes))
    block = np.sqrt(0.94 * cells * cell_area(_RESOLUTION)) / side
    xy = np.indices((side, side)).reshape(2, -1).T + random.uniform(-0.2, 0.2, (side**2, 2))
    points = _PLANE.degrees((xy - side / 2) * block).round(7)
    ids = np.arange(1, side**2 + 1).reshape(side, side)
    with osmium.SimpleWriter(path) as writer:
        for number, point in enumerate(points.tolist(), start=1):
            writer.add_node(osmium.osm.mutable.Node(id=number, location=point))
        ways = [
            (number % side, street[start : start + _BLOCKS_A_WAY + 1].tolist())
            for number, street in enumerate([*ids, *ids.T])
            for start in range(0, side - 1, _BLOCKS_A_WAY)
        ]
        for number, (street, refs) in enumerate(ways, start=1):
            main = street % 12 == 0
            tags = {
                "highway": "primary" if main else "residential",
                "maxspeed": str(random.choice([50, 70] if main else [20, 30, 50])),
                "oneway": "no" if main else str(random.choice(["no", "no", "yes", "-1"])),
            }
            writer.add_way(osmium.osm.mutable.Way(id=number, nodes=refs, tags=tags))
    return points


def incidents_at(points: np.ndarray) -> Incidents:
    ones, unknown = np.ones(len(points), dtype=np.int64), np.full(len(points), np.nan)
    return Incidents(
        time=np.datetime64("2025-01-01T00:00:00") + 60 * np.arange(len(points)),
        lon=points[:, 0],
        lat=points[:, 1],
        priority=ones,
        vehicles=ones,
        scene_minutes=30.0 * ones,
        paperwork_minutes=0.0 * ones,
        dispatch_minutes=unknown,
        arrival_minutes=unknown,
    )


def measure(nodes: int, cells: int) -> list[str]:
    """A row of the table. Dijkstra over the whole network checks some cells, and is timed."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "grid.osm.pbf"
        points = write_grid(path, nodes, cells)
        incidents = incidents_at(np.random.default_rng(1).permutation(points)[: 20 * cells])
        process, reports, memory = psutil.Process(), [], []

        def progress(share: float, step: str) -> None:
            reports.append(time.perf_counter())
            memory.append(process.memory_info().rss)

        cpu = time.process_time()
        data = build_study_data(incidents, resolution=_RESOLUTION, roads=path, progress=progress)
        cpu, region = time.process_time() - cpu, data.region
        roads = read_roads(path, points).roads

    node_at = {tuple(point): node for node, point in enumerate(roads.points.tolist())}
    at_nodes = np.array([node_at.get(tuple(centre), -1) for centre in region.centres.tolist()])
    checked, graph = np.flatnonzero(at_nodes >= 0), roads.minutes_graph()
    sources = checked[:: len(checked) // _CHECKED_CELLS + 1]
    plain = time.process_time()
    expected = csgraph.dijkstra(graph, indices=at_nodes[sources])[:, at_nodes[checked]]
    plain = (time.process_time() - plain) * len(region) / len(sources)
    expected = np.maximum(expected, region.drive[0, 0])
    error = abs(region.drive[np.ix_(sources, checked)] - expected).max()
    silence = max(later - earlier for earlier, later in pairwise(reports))
    return [
        *(f"{len(points):,}", f"{len(region):,}", f"{reports[-1] - reports[0]:.1f}", f"{cpu:.1f}"),
        *(f"{max(memory) / 1e9:.2f}", f"{silence:.1f}", f"{plain:.1f}", f"{error:.0e}"),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=int, default=200_000)
    parser.add_argument("--cells", type=int, default=2000)
    size = parser.parse_args()
    measure(2000, 20)  # compiles the kernels
    print_header(
        *("Nodes", "Cells", "File to region (s)", "CPU (s)", "Memory (GB)"),
        "Longest wait for progress (s)",
        "One Dijkstra a cell, extrapolated (s)",
        "Largest difference (min)",
    )
    for share in 10, 1:
        print_row(measure(size.nodes // share, size.cells // share))


if __name__ == "__main__":
    main()
