"""A patrol service has beats, and no stations, on every page."""

import re

import pytest
from streamlit.testing.v1.element_tree import Widget

from hexbeat import work
from tests.areas import areas_geojson
from tests.hexbeat import towns


@pytest.fixture
def beats(library, tmp_path_factory):
    files, study = tmp_path_factory.mktemp("files"), library.create("Town")
    calls = towns.write(files / "calls.csv", towns.incidents_csv())
    areas = towns.write(files / "areas.geojson", areas_geojson())
    work.new_study(study.folder, calls, areas=areas, service="patrol", update=True)
    work.solve(study, "Even", work.rules_of(study.data.region, study.scenario("current")))
    for name in study.names():
        work.simulate(study, name, towns.QUICK)
    return study


def texts(page):
    """All that can be read on a page, with the widgets' help and choices."""
    yield from re.split(r"(?<=\.) ", page.text)
    for widget in (each for each in page.app if isinstance(each, Widget)):
        yield from (widget.label, getattr(widget, "help", ""), *getattr(widget, "options", ()))


def test_no_page_speaks_of_stations(screen, beats):
    of_stations = [
        (name, text)
        for name in ("data", "districts", "simulation", "compare", "export")
        for text in texts(screen(name, beats, scenario="Even"))
        if re.search(r"(?i)\bstations?\b", str(text))
    ]
    assert not of_stations, "\n".join(map(str, of_stations))


def test_the_kind_of_cell_is_asked_only_once_a_file_allows_another(screen, library):
    study = library.create("Town")
    study.draft.put("incidents", [("calls.csv", towns.incidents_csv())])
    work.read_draft(study)
    assert "Kind of cell" not in texts(screen("data", study))
    study.draft.put("areas", [("areas.geojson", areas_geojson())])
    assert screen("data", study).widget("Kind of cell").options == ["Hexagons", "Your own areas"]
