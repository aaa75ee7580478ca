import numpy as np
import pytest

from districting.geography import estimate_cells, suggest_resolution
from districting.geography.projection import LocalPlane, metres_between
from tests.geography import build, incidents_at, scatter


@pytest.mark.parametrize(
    ("side", "resolution"), [(3_000, 10), (9_000, 9), (22_000, 8), (60_000, 7)]
)
def test_suggestion_follows_the_area(side, resolution):
    assert suggest_resolution(incidents_at(scatter(0, 0, side, side, 4000))) == resolution


def test_few_incidents_get_larger_cells():
    assert suggest_resolution(incidents_at(scatter(0, 0, 9000, 9000, 200))) == 8


def test_estimate_is_near_the_cells_built():
    xy = scatter(0, 0, 6000, 6000, 400)
    assert estimate_cells(incidents_at(xy), 9) == pytest.approx(len(build(xy).region), rel=0.1)


def test_plane_keeps_distances_across_the_180th_meridian():
    points = np.array([[179.95, -16.8], [-179.9, -16.7]])
    plane = LocalPlane.around(points)
    xy = plane.metres(points)
    assert np.linalg.norm(xy[0] - xy[1]) == pytest.approx(metres_between(*points), rel=1e-4)
    assert plane.degrees(xy) == pytest.approx(points)
