from dataclasses import replace

import numpy as np
import pytest
import shapely

from hexbeat.results.plans import district_figures, district_shapes, district_table, districts_of
from tests.builders import hex_region, nearest_plan
from tests.hexbeat.outcomes import pair


def test_figures_agree_with_a_count_incident_by_incident():
    data, _, scenario = pair()
    region, incidents = data.region, data.region.incidents
    figures = district_figures(data, districts_of(data, scenario.plan), scenario.outcome)
    for station, row in zip(scenario.plan.stations, figures.itertuples(), strict=True):
        cells = np.flatnonzero(scenario.plan.assignment == station)
        own = np.isin(region.incident_cells, cells)
        minutes = incidents.vehicles * incidents.scene_minutes + incidents.paperwork_minutes
        assert (row.station, row.cells, row.incidents) == (str(station + 1), len(cells), own.sum())
        assert row.work_hours == pytest.approx(minutes[own].sum() / 60)
        assert row.drive_mean == pytest.approx(
            region.drive[station, region.incident_cells[own]].mean()
        )
        assert row.drive_max == region.drive[station, cells].max()
    assert figures["work_pct"].mean() == pytest.approx(100)
    assert figures["vehicles"].sum() == pytest.approx(scenario.outcome.vehicles)


def test_the_table_goes_by_name_and_keeps_each_districts_position():
    data, _, scenario = pair()
    districts = districts_of(data, scenario.plan)
    table = district_table(data, districts)
    assert table["District"].tolist() == sorted(districts.names)
    assert [districts.names[at] for at in table.index] == table["District"].tolist()


def test_a_district_without_incidents_has_no_mean_drive():
    data = replace(pair()[0], region=hex_region(incidents=1), current=None)
    table = district_table(data, districts_of(data, nearest_plan(data.region, [0, 35])))
    assert table["Mean drive (min)"].isna().tolist() == (table["Incidents"] == 0).tolist()


def test_cells_with_rounded_corners_join_without_slivers():
    region = hex_region()
    noise = np.random.default_rng(0).uniform(-1e-6, 1e-6, (len(region), 6, 2))
    corners = shapely.get_coordinates(region.shapes).reshape(len(region), 7, 2)[:, :6]
    rough = replace(region, shapes=shapely.polygons(corners + noise))
    (whole,) = district_shapes(rough, nearest_plan(rough, [0]))
    assert whole.geom_type == "Polygon"
    assert not whole.interiors
    assert whole.area == pytest.approx(shapely.area(region.shapes).sum(), rel=1e-3)
