import json
from dataclasses import replace

import pyogrio
import pytest
import shapely

from districting import InputError
from hexbeat.results.exports import export, export_bytes, formats_for
from tests.hexbeat.outcomes import AWKWARD, CREDIT, pair


@pytest.mark.parametrize("suffix", [".geojson", ".gpkg", ".zip"])
def test_districts_open_in_the_right_place(suffix, tmp_path):
    data, today, _ = pair(AWKWARD)
    path = export(data, today, tmp_path / f"Wache Süd{suffix}")
    districts = pyogrio.read_dataframe(path, layer="districts")
    assert districts.crs.to_epsg() == 4326
    assert districts.is_valid.all()
    assert tuple(districts["name"]) == AWKWARD
    for row in districts.itertuples():
        inside = shapely.contains_xy(row.geometry, *data.region.centres.T)
        assert inside.tolist() == (today.plan.assignment == int(row.station) - 1).tolist()
        assert row.cells == inside.sum()


@pytest.mark.parametrize("suffix", [".gpkg", ".zip"])
def test_cells_and_stations_are_layers_of_their_own(suffix, tmp_path):
    data, today, _ = pair(AWKWARD)
    path = export(data, today, tmp_path / f"plan{suffix}")
    cells, stations = (pyogrio.read_dataframe(path, layer=name) for name in ("cells", "stations"))
    assert tuple(cells["cell"]) == data.region.cell_ids
    assert shapely.equals(cells.geometry.to_numpy(), data.region.shapes).all()
    assert cells["name"].tolist() == [today.plan.names[at] for at in today.plan.assignment]
    assert stations.get_coordinates().to_numpy() == pytest.approx(
        data.region.centres[today.plan.stations]
    )


def test_geojson_is_strict_json_and_carries_the_credits():
    data, today, _ = pair()
    collection = json.loads(export_bytes(data, today, ".geojson"), parse_constant=pytest.fail)
    assert CREDIT in collection["description"]


def test_gis_files_need_one_plan_and_a_place_on_earth():
    data, today, spread = pair()
    sketch = replace(data, region=replace(data.region, georeferenced=False))
    for study, scenarios, words in (
        (data, [today, spread], "one plan"),
        (sketch, [today], "Earth"),
    ):
        assert ".gpkg" not in formats_for(study, scenarios)
        with pytest.raises(InputError, match=words):
            export_bytes(study, scenarios, ".gpkg")
