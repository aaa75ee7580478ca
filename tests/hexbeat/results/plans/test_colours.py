import numpy as np
import pytest
import shapely
from scipy.spatial.distance import pdist

from hexbeat.results.maps.style import DEMAND_RAMP, MINUTES_RAMP, rgb
from hexbeat.results.plans import district_shapes, name_districts
from hexbeat.results.plans.colours import PALETTE
from tests.builders import nearest_plan
from tests.hexbeat.outcomes import city

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
VISION = {
    "usual": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def cielab(colours, vision):
    linear = ((np.array([rgb(colour) for colour in colours]) / 255 + 0.055) / 1.055) ** 2.4
    seen = np.clip(linear @ np.transpose(VISION[vision]), 0, 1)
    x, y, z = np.cbrt(seen @ TO_XYZ.T / TO_XYZ.sum(axis=1)).T
    return np.column_stack([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("vision", VISION)
def test_any_two_colours_are_well_apart(vision):
    assert pdist(cielab(PALETTE, vision)).min() > 11  # about 2 is just noticeable


@pytest.mark.parametrize("vision", VISION)
@pytest.mark.parametrize("ramp", [DEMAND_RAMP, MINUTES_RAMP])
def test_ramps_darken_steadily(ramp, vision):
    assert np.diff(cielab(ramp, vision)[:, 0]).max() < -4


def test_neighbours_differ_in_every_plan_of_a_study_with_40_districts():
    data = city()
    random = np.random.default_rng(2)
    plans = [nearest_plan(data.region, random.choice(900, n, replace=False)) for n in (40, 42, 60)]
    for districts in name_districts(data, [data.current, *plans]):
        shapes = shapely.buffer(district_shapes(data.region, districts.plan), 1e-6)
        first, second = shapely.STRtree(shapes).query(shapes, "intersects")
        colours = np.array(districts.colours)
        assert (first != second).sum() > 150
        assert ((colours[first] != colours[second]) | (first == second)).all()


def test_no_two_districts_share_a_colour_while_colours_last():
    data = city()
    fewer = [nearest_plan(data.region, data.current.stations[at::4]) for at in range(4)]
    for districts in name_districts(data, fewer):
        assert len(set(districts.colours)) == len(districts.colours) >= 10


def test_moving_one_of_42_stations_recolours_at_most_one_district():
    data = city()
    free = np.setdiff1d(np.arange(900), data.current.stations)
    for site in free[::120]:
        plan = nearest_plan(data.region, [*data.current.stations[1:], site])
        before, after = name_districts(data, [data.current, plan])
        kept = set(zip(before.keys, before.colours, strict=True))
        assert len(set(zip(after.keys, after.colours, strict=True)) - kept) <= 1
