import numpy as np
import pytest
from scipy import sparse

from districting.geography import shortest
from districting.geography.roads import Kind
from tests.geography import PLANE, degrees, plain_dijkstra, roads_of, streets


@pytest.mark.parametrize("seed", range(12))
def test_tiled_paths_equal_plain_dijkstra(seed, monkeypatch):
    """On graphs with one-way edges, long jumps and parts that cannot be reached."""
    random = np.random.default_rng(seed)
    monkeypatch.setattr(shortest, "_TILE_EDGES", int(random.integers(2, 60)))
    xy = random.random((150, 2))
    near = np.linalg.norm(xy[:, None] - xy, axis=2) < random.uniform(0.08, 0.16)
    linked = (near & (random.random(near.shape) < 0.7)) | (random.random(near.shape) < 0.001)
    np.fill_diagonal(linked, False)
    tail, head = np.nonzero(linked)
    cost = random.uniform(0.1, 5, len(tail))
    nodes = random.choice(tail, 25)

    graph = sparse.csr_array((cost, (tail, head)), shape=linked.shape)
    found = shortest.shortest_paths(graph, xy, nodes)

    for row, start in zip(found, nodes, strict=True):
        expected = plain_dijkstra(zip(tail, head, cost, strict=True), start)
        assert row == pytest.approx([expected.get(node, np.inf) for node in nodes])


def test_of_two_roads_between_the_same_nodes_the_quicker_counts():
    roads = roads_of([((0, 0), (1000, 0))] * 2, kmh=[[30, 30], [60, 0]])
    assert roads.minutes_graph().toarray() == pytest.approx(np.array([[0, 1], [2, 0]]), rel=1e-3)


def test_added_nodes_change_neither_length_nor_direction():
    roads = roads_of([((0, 0), (1000, 0))], kmh=[[60, 0]], kind=Kind.MAIN).in_steps_of(90, PLANE)
    assert roads.metres.max() <= 90
    assert roads.metres.sum() == pytest.approx(1000, rel=1e-3)
    assert (np.diff(roads.points[roads.ends, 0]) > 0).all()
    assert (roads.kmh == [60, 0]).all()


def test_the_part_in_use_is_that_of_the_incidents_without_stranded_nodes():
    island, mainland = streets(0, 0, 400, 400), streets(3000, 0, 3900, 900)
    dead_end = [((400, 400), (500, 400))]
    kmh = [[30, 30]] * len(island + mainland) + [[30, 0]]
    used = roads_of(island + mainland + dead_end, kmh=kmh).serving(degrees(200, 200), PLANE)
    assert len(used) == len(island)
    assert PLANE.metres(used.points).max() == pytest.approx(400)
