import numpy as np
import pytest
import shapely

from districting.geography import suggest_resolution
from hexbeat.building.demo import demo_incidents_csv, demo_study_data
from hexbeat.reading import read_incidents
from simulation import SimulationSettings, simulate
from tests.geography import assert_sound, is_connected, links, told


@pytest.fixture(scope="module")
def demo():
    return demo_study_data()


def test_the_demo_is_a_sound_labelled_city(demo):
    region, plan = demo.region, demo.current
    assert_sound(demo)
    assert 550 < len(region) < 650
    assert (demo.origin, region.drive_source, len(region.stations)) == ("demo", "roads", 8)
    assert suggest_resolution(region.incidents) == region.resolution
    assert told(demo.notes, "synthetic")
    assert not told(demo.notes, "not given")
    assert all(is_connected(region, np.flatnonzero(plan.assignment == s)) for s in plan.stations)


def test_the_river_is_crossed_only_at_its_four_bridges(demo):
    water = demo.backdrop.water
    bridges = shapely.get_parts(shapely.union_all(demo.backdrop.major_roads).intersection(water))
    assert len(shapely.get_parts(shapely.union_all(shapely.buffer(bridges, 1e-3)))) == 4
    steps = shapely.linestrings(demo.region.centres[np.array(sorted(links(demo.region)))])
    across = steps[shapely.intersects(steps, water.buffer(-0.001))]
    assert shapely.distance(across, shapely.union_all(bridges)).max() < 0.012


def test_incidents_have_hot_spots_and_rhythms(demo):
    region = demo.region
    assert np.ptp(region.incidents.time).astype("timedelta64[D]").astype(int) == 364
    by_cell = np.sort(np.bincount(region.incident_cells, minlength=len(region)))
    assert by_cell[-len(region) // 10 :].sum() > 0.45 * by_cell.sum()
    week = np.bincount(region.incidents.week_hour).reshape(7, 24)
    assert week.sum(axis=0).argmin() in (3, 4, 5)
    assert week.sum(axis=0).argmax() in range(14, 20)
    assert week[5:, :2].mean() > 1.5 * week[1:4, :2].mean()


def test_todays_districts_leave_something_to_gain(demo):
    region, cells = demo.region, demo.region.incident_cells
    today = region.drive[demo.current.assignment[cells], cells].mean()
    best = region.drive[region.station_cells].min(axis=0)[cells].mean()
    assert 1.02 * best < today < 1.25 * best


def test_the_template_is_seeded_and_reads_back_as_the_demo(demo, tmp_path):
    path = tmp_path / "template.csv"
    path.write_bytes(demo_incidents_csv(rows=3000))
    reading = read_incidents(path)
    expected = demo.region.incidents.select(np.arange(3000))
    assert reading.usable == 3000
    assert reading.incidents.priority_names == expected.priority_names
    assert (reading.incidents.time == expected.time).all()
    # Calls within one second may come in either order.
    read, made = (np.lexsort((each.lon, each.time)) for each in (reading.incidents, expected))
    for name in "lon", "lat", "priority", "vehicles", "scene_minutes", "arrival_minutes":
        values = getattr(reading.incidents, name)[read]
        assert values == pytest.approx(getattr(expected, name)[made]), name


def test_the_records_show_help_from_neighbours_and_the_simulation_comes_near_them(demo):
    region, cells = demo.region, demo.region.incident_cells
    travel = region.incidents.arrival_minutes - region.incidents.dispatch_minutes
    from_own_station = 1 + region.drive[demo.current.assignment[cells], cells]
    assert 0.05 < (travel > 1.6 * from_own_station).mean() < 0.3
    table = simulate(region, demo.current, SimulationSettings(runs=1)).beside_recorded()
    everyone = table.set_index(["span", "priority"]).loc["dispatch to arrival", "All"]
    assert everyone["simulated_median"] == pytest.approx(everyone["recorded_median"], rel=0.1)
    assert everyone["simulated_p90"] == pytest.approx(everyone["recorded_p90"], rel=0.15)
