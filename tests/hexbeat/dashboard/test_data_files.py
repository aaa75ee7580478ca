"""The geographic files on the Data page."""

import pytest

from hexbeat import work
from hexbeat.background import jobs
from hexbeat.reading.geodata.checking import check_file
from hexbeat.reading.geodata.roads.request import SERVER_VARIABLE
from hexbeat.work.checking import put_checked
from tests.hexbeat import towns

GET_ROADS = "Get roads from OpenStreetMap"


@pytest.fixture
def uploaded(library):
    study = library.create("Town")
    study.draft.put("incidents", [("calls.csv", towns.incidents_csv(60))])
    work.read_draft(study)
    return study


def test_roads_are_asked_for_only_after_she_has_seen_what_is_sent(screen, uploaded, monkeypatch):
    requests = []
    monkeypatch.setenv(SERVER_VARIABLE, "https://roads.invalid/api")
    monkeypatch.setattr(jobs, "start_roads", lambda study, request: requests.append(request))
    page = screen("data", uploaded)
    page.press(GET_ROADS)
    assert requests == []
    shown = page.text
    page.widget(GET_ROADS).click()  # without a browser, a dialogue does not stay open by itself
    page.press(r"Send the request to roads\.invalid")
    (request,) = requests
    assert request.disclosure in shown


def test_she_chooses_the_column_that_names_the_stations(screen, uploaded, tmp_path):
    path = tmp_path / "stations.csv"
    path.write_text("Precinct,Address,lon,lat\n1,Elm Rd,9.985,53.55\n2,Oak St,10.015,53.55\n")
    put_checked(uploaded, "stations", path, check_file("stations", path, None, None))
    page = screen("data", uploaded)
    assert ("2 stations." in page.text, page.widget("Named by").value) == (True, "Precinct")
    page.set("Named by", "Address")
    work.build_draft(uploaded, 8)
    assert [station.name for station in uploaded.data.region.stations] == ["Elm Rd", "Oak St"]
