import os

import pytest

from districting import InputError
from hexbeat import work
from hexbeat.common.apart import apart
from hexbeat.reading import archives
from hexbeat.reading.geodata.checking import check_file
from hexbeat.studies import Study
from hexbeat.work.checking import take_upload
from tests.geography import box, build, degrees, line, point, scatter, write_geojson


def test_a_reader_that_dies_is_a_refusal():
    with pytest.raises(InputError, match="could not be read"):
        apart(os._exit, 134)


def test_proj_fetches_no_grids_whatever_the_environment_says(monkeypatch):
    monkeypatch.setenv("PROJ_NETWORK", "ON")
    program = "__import__('hexbeat.reading.layers') and __import__('pyproj').network"
    assert apart(eval, f"({program}).is_network_enabled()", {}) is False


def test_no_upload_is_opened_by_the_process_that_gets_it(tmp_path, monkeypatch):
    work.store(study := Study.create(tmp_path / "study"), build(scatter(0, 0, 900, 900, 50)))
    halves = [box(-500, -500, 450, 1500), box(450, -500, 1500, 1500)]
    plan = "plan.geojson", write_geojson(tmp_path / "p", halves, name=["W", "E"]).read_bytes()
    monkeypatch.setattr(archives, "_unpack", None)
    assert set(work.import_plan(study, "Halves", plan).plan.names.values()) == {"W", "E"}
    with pytest.raises(InputError, match="holds polygons, but lines are needed"):
        take_upload(study, "roads", plan)


@pytest.mark.parametrize(
    ("kind", "shapes", "summary"),
    [
        ("roads", [line((0, 0), (3000, 0))], "3 km of road."),
        ("stations", [point(0, 0), point(500, 0)], "2 stations."),
        ("districts", [box(-90_000, -90_000, 90_000, 90_000)], "1 district."),
        ("boundary", [box(0, 0, 2000, 1000)], "2.0 km²."),
    ],
)
def test_a_file_is_checked_against_the_place_of_the_incidents(tmp_path, kind, shapes, summary):
    path = write_geojson(tmp_path / "file.geojson", shapes)
    assert check_file(kind, path, None, degrees(0, 0)).summary == summary
    assert check_file(kind, path, None, None).summary == summary
    with pytest.raises(InputError, match="another place"):
        check_file(kind, path, None, degrees(300_000, 0))
