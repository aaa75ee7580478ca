import io
import zipfile

import geopandas as gpd
import numpy as np
import pyarrow.parquet as pq
import pytest
from shapely import LineString, box

from districting import InputError
from hexbeat import work
from hexbeat.model.scenario import CURRENT
from hexbeat.reading import ColumnMapping, SettingNeeded
from hexbeat.studies import Library, Study
from tests.hexbeat.towns import (
    SECRET,
    STATIONS,
    add_plan,
    contents,
    incidents_csv,
    stations_geojson,
    write,
)


@pytest.fixture
def study(tmp_path):
    study = Study.create(tmp_path / "study")
    study.draft.put("incidents", [("../March.csv", incidents_csv())])
    study.draft.put("stations", [("stations.geojson", stations_geojson())])
    work.read_draft(study, ColumnMapping(priority_order=("3", "2", "1")))
    work.build_draft(study, 8)
    return study


def all_text(name, content):
    if name.endswith(".zip"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return " ".join(all_text(each, archive.read(each)) for each in archive.namelist())
    if name.endswith(".parquet"):
        return str(pq.read_table(io.BytesIO(content)).to_pydict())
    return content.decode("latin-1")


def test_a_draft_becomes_the_study(study):
    assert len(study.data.region.incidents) == 300
    assert sorted(study.scenario(CURRENT).plan.names.values()) == ["East", "West"]
    assert study.draft.files["incidents"] == ("March.csv",)
    assert not study.draft.changed
    assert not study.draft.can_reread


def test_a_study_keeps_only_the_columns_that_it_uses(study):
    text = " ".join(all_text(*file) for file in contents(study.folder).items())
    assert "West" in text
    assert SECRET not in text


def test_another_resolution_needs_no_upload_even_on_another_machine(study, tmp_path):
    copy = Library(tmp_path / "elsewhere").upload(study.download())
    work.build_draft(copy, 9)
    assert len(copy.data.region) > 3 * len(study.data.region)
    assert len(copy.data.region.stations) == 2


def test_next_months_file_is_read_like_the_last(study):
    study.draft.put("incidents", [("April.csv", incidents_csv(month=4))])
    assert study.draft.reading is None
    assert work.read_draft(study).incidents.priority_names == ("3", "2", "1")


def test_a_file_with_other_columns_is_guessed_afresh(study):
    study.draft.put("incidents", [("other.csv", incidents_csv(header="time,lat,lon,prio,who"))])
    reading = work.read_draft(study)
    assert reading.mapping.time == ("time",)
    assert reading.incidents.priority_names == ("1", "2", "3")


def test_a_question_waits_in_the_draft_until_it_is_answered(study):
    study.draft.put("incidents", [("April.csv", incidents_csv(month=4))])
    with pytest.raises(SettingNeeded):
        work.read_draft(study, ColumnMapping(time="When"))
    question = Study(study.folder).draft.question
    assert (question.setting, question.columns[0]) == ("time", "Received")
    assert question.preview["Caller"].iloc[0] == SECRET
    work.read_draft(study, ColumnMapping(time="Received"))
    assert study.draft.question is None
    assert study.draft.reading.preview["Caller"].iloc[0] == SECRET


@pytest.mark.parametrize("kind", ["incidents", "roads", "boundary", "stations"])
def test_a_failed_upload_leaves_the_study_as_it_was(study, kind):
    add_plan(study, "a", (0, 5))
    before = contents(study.folder)
    study.draft.put(kind, [("holiday.png", b"\x89PNG\r\n")])
    with pytest.raises(InputError):
        work.build_draft(study, 8)
    assert before.items() <= contents(study.folder).items()
    study.draft.discard()
    assert contents(study.folder) == before


def test_removed_stations_take_todays_layout_with_them(study):
    study.draft.remove("stations")
    work.build_draft(study, 8)
    assert study.names() == []


def test_tables_outlive_a_build_while_they_fit(study):
    work.set_traffic(study, ("t.csv", b"factor,spread\n1.5,0.1\n"))
    work.set_staffing(study, ("s.csv", b"East,West\n3,5\n"))
    study.draft.put("stations", [("s.geojson", stations_geojson(dict(reversed(STATIONS.items()))))])
    work.build_draft(study, 8)
    names = [station.name for station in study.data.region.stations]
    assert dict(zip(names, study.staffing[0], strict=True)) == {"East": 3, "West": 5}

    study.draft.put("stations", [("s.geojson", stations_geojson({"Only": STATIONS["West"]}))])
    work.build_draft(study, 8)
    assert study.staffing is None
    assert "staffing table no longer applies" in study.data.notes[-1]
    assert np.array_equal(study.traffic, np.tile([1.5, 0.1], (168, 1)))


def test_a_plan_imported_as_current_becomes_todays_layout_and_outlives_a_build(study, tmp_path):
    ids = study.data.region.cell_ids
    table = "cell,station,name\n" + "".join(f"{cell},{ids[4]},Only\n" for cell in ids)
    work.import_plan(study, CURRENT, write(tmp_path / "plan.csv", table))
    work.build_draft(study, 9)
    assert [station.name for station in study.data.region.stations] == ["Only"]
    assert list(study.scenario(CURRENT).plan.names.values()) == ["Only"]


def test_a_build_from_the_kept_files_gives_the_same_study(tmp_path):
    def areas(path, boxes):
        frame = gpd.GeoDataFrame(
            {"Beat": list(boxes), "Remark": SECRET}, geometry=[*boxes.values()]
        )
        frame.set_crs(4326).to_crs(25832).to_file(path)
        return path

    halves = {"=West": box(9.96, 53.53, 9.99, 53.57), "East": box(9.99, 53.53, 10.04, 53.57)}
    road = LineString([(9.96 + step / 200, 53.55) for step in range(17)])
    study = work.new_study(
        tmp_path / "study",
        write(tmp_path / "calls.csv", incidents_csv()),
        stations=write(
            tmp_path / "stations.csv", "Name,Lon,Lat\n=West,9.985,53.55\n7,10.015,53.55"
        ),
        districts=areas(tmp_path / "beats.gpkg", halves),
        boundary=areas(tmp_path / "city.shp", halves),
        roads=areas(tmp_path / "roads.shp", {"High Street": road}),
        resolution=8,
    )
    first, fingerprint = study.data, study.inputs.region_fingerprint
    for path in tmp_path.glob("*.*"):
        path.unlink()
    work.build_draft(study, 8)
    assert study.inputs.region_fingerprint == fingerprint
    assert study.data.current.names == first.current.names
    assert np.array_equal(study.data.current.assignment, first.current.assignment)
    assert study.data.region.drive_source == "roads"
