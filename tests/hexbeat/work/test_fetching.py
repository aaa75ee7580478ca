"""Getting roads from OpenStreetMap, against a stand-in on this machine."""

import gzip
import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from click.testing import CliRunner

from districting import InputError
from hexbeat import work
from hexbeat.background import jobs
from hexbeat.cli import main
from hexbeat.reading import limits
from hexbeat.reading.geodata.roads import overpass as client
from hexbeat.reading.geodata.roads.request import SERVER_VARIABLE, RoadRequest
from hexbeat.studies import Study
from hexbeat.work.checking import last_check
from hexbeat.work.fetching import corners_of_outline, fetch_into_draft, request_for
from tests.geography import box, degrees, incidents_at, scatter, write_geojson
from tests.overpass import overpass, reply, roads, town_xml

TOWN = degrees((0, 0), (1000, 1000))
XML = town_xml()


@pytest.fixture(autouse=True)
def server(monkeypatch, tmp_path):
    with overpass() as started:
        monkeypatch.setenv(SERVER_VARIABLE, started.address)
        monkeypatch.setenv("no_proxy", "*")
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
        monkeypatch.setattr(client, "PAUSE_SECONDS", 0)
        yield started


@pytest.fixture
def calls(tmp_path):
    places = enumerate(degrees(*scatter(0, 0, 1000, 1000, 60)))
    rows = (f"2024-03-{1 + n % 28:02} {n % 24}:15,{lon},{lat}" for n, (lon, lat) in places)
    (tmp_path / "calls.csv").write_text("\n".join(["time,lon,lat", *rows]))
    return tmp_path / "calls.csv"


@pytest.fixture
def study(tmp_path):
    return Study.create(tmp_path / "study")


def fetch(study, **options):
    fetch_into_draft(study, RoadRequest.around(TOWN), study.folder.parent, **options)


def test_a_job_sends_only_a_rounded_rectangle_and_the_study_keeps_the_roads(study, server, calls):
    study.draft.put("incidents", [calls])
    request = request_for(work.read_draft(study).incidents, [])
    assert jobs.start_roads(study, request).wait().state == "done"
    assert last_check(study, "roads").summary == "22 km of road."
    for resolution in 9, 8:
        work.build_draft(study, resolution)
    assert "OpenStreetMap" in study.data.backdrop.credits[0]
    ((headers, form),) = server.asked
    assert re.fullmatch(r"Hexbeat/[\d.]+", headers["User-Agent"])
    assert form == {"data": [request.query]}
    assert set(re.findall(r"\d+\.\d+", request.query)) == {"49.97", "9.95", "50.04", "10.06"}
    assert "127.0.0.1" in request.disclosure
    assert "latitude 49.97 to 50.04, longitude 9.95 to 10.06" in request.disclosure


def test_a_job_that_waits_can_be_stopped_and_holds_up_no_other(study, server):
    asked, over = threading.Event(), threading.Event()
    server.replies.append(lambda handler: (asked.set(), over.wait(240)))
    job = jobs.start_roads(study, RoadRequest.around(TOWN))
    assert asked.wait(240)
    with pytest.raises(InputError, match="still going on"):
        jobs.start_build(study)
    job.stop()
    assert (job.wait().state, study.draft.changes) == ("stopped", {})
    over.set()
    fetch(study)


def test_the_command_says_what_it_sends_and_fetches_once(tmp_path, server, calls):
    def new(*arguments):
        return CliRunner().invoke(main, ["new", *map(str, arguments)])

    file, first, second = tmp_path / "roads.osm.gz", tmp_path / "a", tmp_path / "b"
    assert (new(first, "--incidents", calls).exit_code, server.asked) == (0, [])
    server.replies.append(reply(504))
    failed = new(first, "--update", "--get-roads", file)
    assert (failed.exit_code, file.exists()) == (1, False)
    assert failed.stderr.startswith("This asks 127.0.0.1")
    with overpass() as other:
        flags = "--get-roads", file, "--roads-server", other.address
        assert new(first, "--update", *flags).exit_code == 0
        assert "nothing is sent" in new(second, "--incidents", calls, *flags).stderr
    assert (len(server.asked), len(other.asked)) == (1, 1)
    assert all("OpenStreetMap" in Study(each).data.backdrop.credits[0] for each in (first, second))


FAILURES = {
    "program refused": ([reply(406)], r"HTTP 406\) does not accept"),
    "too many requests": ([reply(429)] * 3, "too many requests.*few minutes"),
    "too large": ([reply(504)], "too large.*regional extract"),
    "wrong address": ([reply(404)], "HTTP 404.*Check its address"),
    "out of time": ([roads(remark="Query timed out after 181 seconds.")], "incomplete.*timed out"),
    "out of memory": ([roads(remark="Query run out of memory", segments=[])], "incomplete.*memory"),
    "no roads": ([roads(segments=[])], "has no roads in that rectangle"),
    "shorter than it says": ([reply(200, XML[:900], Content_Length=len(XML))], "broke off"),
    "cut off": ([reply(200, XML[:900], Content_Length=None)], "answer of 127.0.0.1 is cut off"),
    "cut-off gzip": ([reply(200, gzip.compress(XML)[:-99], Content_Encoding="gzip")], "cut off"),
    "a log-in page": ([reply(200, b"<html>Log in</html>")], "answer of 127.0.0.1 is no map"),
    "nothing": ([reply(200)], "is no map"),
    "no web server": ([lambda handler: handler.wfile.write(b"Hello\r\n")], "does not answer"),
    "hangs up": ([lambda handler: None], "does not answer"),
}


@pytest.mark.parametrize("failure", FAILURES)
def test_a_failure_is_explained_and_leaves_no_roads(study, server, failure):
    replies, message = FAILURES[failure]
    server.replies += replies
    with pytest.raises(InputError, match=message):
        fetch(study)
    assert (len(server.asked), study.draft.changes) == (len(replies), {})


def test_silence_and_endless_answers_end(study, server, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 1000)
    server.replies.append(reply(200, XML))
    with pytest.raises(InputError, match="more than the limit"):
        fetch(study)
    monkeypatch.setattr(client, "SILENCE_SECONDS", 0.05)
    over = threading.Event()
    server.replies.append(lambda handler: over.wait(60))
    with pytest.raises(InputError, match=r"does not answer \(timed out"):
        fetch(study)
    over.set()


def test_no_other_server_is_asked_than_the_one_she_saw(study, server):
    with overpass() as other:
        server.replies.append(reply(302, Location=other.address))
        with pytest.raises(InputError, match=r"points to .* which was not asked"):
            fetch(study)
    assert other.asked == []


def test_after_too_many_requests_it_pauses(study, server, monkeypatch):
    monkeypatch.setattr(client, "PAUSE_SECONDS", 0.3)
    moments = []
    for send in reply(429), reply(200, XML):
        server.replies.append(lambda to, send=send: (moments.append(time.monotonic()), send(to)))
    fetch(study)
    assert moments[1] - moments[0] >= 0.3
    assert study.draft.changes["roads"]


def test_one_request_at_a_time(tmp_path, server):
    second_waits, seen = threading.Event(), []

    def slowly(handler):
        second_waits.wait(60)
        seen.append(len(server.asked))
        roads()(handler)

    def progress(share, step):
        if "turn" in step and server.asked:
            second_waits.set()

    server.replies.append(slowly)
    with ThreadPoolExecutor() as threads:
        for name in "ab":
            threads.submit(client.download, RoadRequest.around(TOWN), tmp_path / name, progress)
    assert (seen, len(server.asked)) == ([1], 2)


@pytest.mark.parametrize("address", ["", "example", "file:///roads.osm", "http://", "http://a:b"])
def test_what_is_no_web_address_is_refused(address):
    with pytest.raises(InputError, match="no address of a server"):
        RoadRequest.around(TOWN, address)


def test_the_rectangle_follows_the_boundary_and_has_a_limit(tmp_path):
    incidents = incidents_at([(0, 0), (200_000, 200_000)])
    with pytest.raises(InputError, match=r"no more than 20,000 km².*regional extract"):
        request_for(incidents, [])
    path = write_geojson(tmp_path / "a.geojson", [box(0, 0, 500, 1000), box(500, 0, 1000, 1000)])
    for files in (path, None), (None, path):
        assert request_for(incidents, corners_of_outline(*files, None)) == RoadRequest.around(TOWN)


def test_a_rectangle_across_the_date_line():
    request = RoadRequest.around(np.array([[179.9, -16.8], [-179.9, -16.7]]))
    assert (request.west, request.east) == (179.87, -179.87)
    assert request.kilometres[0] == pytest.approx(27.7, abs=0.1)
