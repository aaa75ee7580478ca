import numpy as np
import pytest
import shapely

from districting import InputError
from hexbeat.building import build_study_data
from hexbeat.reading.geodata.content import Boundary
from tests.builders import make_incidents
from tests.geography import (
    assert_sound,
    box,
    build,
    cell_at,
    incidents_at,
    is_connected,
    point,
    scatter,
    told,
    write_geojson,
)

TOWN = scatter(0, 0, 3000, 3000)
OUTLINE = Boundary(name="outline", area=box(0, 0, 3000, 3000))


def test_incidents_alone_give_a_labelled_estimate():
    data = build_study_data(incidents_at(TOWN), notes=["From the reading."])
    region = data.region
    assert_sound(data)
    assert (region.drive_source, data.current, data.notes[0]) == (
        "straight line",
        None,
        "From the reading.",
    )
    assert told(data.notes, "straight-line estimate", "35 km/h")
    assert told(data.notes, f"Resolution {region.resolution} was chosen")
    apart = region.distance > 0
    assert region.drive[apart] == pytest.approx(region.distance[apart] * 1.3 / 35_000 * 60)


def test_gaps_between_incidents_are_filled_but_a_bay_is_not():
    sparse_town = scatter(0, 0, 9000, 6000, 500)
    in_bay = (abs(sparse_town[:, 0] - 4500) < 1700) & (sparse_town[:, 1] > 2000)
    region = build(sparse_town[~in_bay]).region
    land = shapely.union_all(region.shapes)
    assert len(region) > 1.3 * len(set(region.incident_cells))
    assert not land.interiors
    assert not land.intersects(point(4500, 4500))


@pytest.mark.parametrize(
    "xy", [[(0, 0)], [(0, 0), (5000, 0)], [(x, 0) for x in range(0, 2000, 50)]]
)
def test_tiny_and_thin_regions_are_built(xy):
    assert_sound(build(xy, stations={"A": (0, 0)}))


def test_region_across_the_180th_meridian():
    lon, lat = np.random.default_rng(0).uniform([179.97, -16.83], [180.03, -16.8], (300, 2)).T
    incidents = make_incidents(np.arange(300), lon=(lon + 180) % 360 - 180, lat=lat)
    region = build_study_data(incidents, resolution=9).region
    assert region.drive.max() < 20
    assert len(region) < 400


def test_boundary_keeps_incidents_just_outside_and_tells_of_the_rest():
    data = build([*TOWN[:50], (3300, 1500), (9000, 1500)], boundary=OUTLINE)
    assert_sound(data)
    assert len(data.region.incidents) == 51
    assert shapely.union_all(data.region.shapes).covers(box(250, 250, 2750, 2750))
    assert told(data.notes, "Kept", "1 incident")
    assert told(data.notes, "Left out", "1 of 52")


def test_an_island_is_linked_and_told():
    data = build([*TOWN, *scatter(6000, 0, 6600, 600, 100)])
    assert_sound(data)
    assert told(data.notes, "detached piece", "reached soonest")


def test_stations_without_districts_get_connected_districts():
    data = build(TOWN, stations={"West": (500, 1500), "East": (2500, 1500)})
    plan, region = data.current, data.region
    assert plan.names[plan.assignment[cell_at(region, 2900, 200)]] == "East"
    assert all(is_connected(region, np.flatnonzero(plan.assignment == s)) for s in plan.stations)
    assert told(data.notes, "districts are not given")


def test_two_stations_in_one_cell_both_stay_unless_on_one_site():
    stations = {"A": (1500, 1500), "Annex": (1510, 1500), "B": (1570, 1500), "Far": (90_000, 0)}
    data = build(TOWN, stations=stations, resolution=8)
    assert_sound(data)
    assert cell_at(data.region, 1500, 1500) == cell_at(data.region, 1570, 1500)
    assert [station.name for station in data.region.stations] == ["A / Annex", "B"]
    assert told(data.notes, "next cell")
    assert told(data.notes, "Annex", "one station")
    assert told(data.notes, "Left out", "Far")


def test_a_station_just_outside_the_boundary_gets_a_cell():
    data = build(TOWN, boundary=OUTLINE, stations={"Outside": (4200, 1500)})
    assert_sound(data)
    assert data.region.station_cells.tolist() == [cell_at(data.region, 4200, 1500)]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"resolution": 3}, "Choose one from 5"),
        ({"boundary": Boundary(name="b", area=box(50_000, 0, 60_000, 9000))}, "another place"),
        ({"boundary": Boundary(name="b", area=box(0, 0, 400_000, 400_000))}, "resolution 6"),
        ({"stations": {"Far": (90_000, 0)}}, "another place"),
    ],
)
def test_refusals_name_the_remedy(settings, message):
    with pytest.raises(InputError, match=message):
        build(TOWN, **settings)


def test_progress_rises_to_the_end_and_can_cancel(tmp_path):
    outline = write_geojson(tmp_path / "outline.geojson", [OUTLINE.area])
    shares = []
    build_study_data(
        incidents_at(TOWN), boundary=outline, progress=lambda share, step: shares.append(share)
    )
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, pytest.approx(1))

    def cancel(share, step):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        build_study_data(incidents_at(TOWN), progress=cancel)
