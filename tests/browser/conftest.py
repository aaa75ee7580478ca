import io
import os
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from PIL import Image

from hexbeat import work
from hexbeat.background import jobs
from hexbeat.studies import Library
from tests.browser.harness import CHROMIUM, Dashboard, chromium, serve
from tests.hexbeat import towns


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return Library(tmp_path_factory.mktemp("studies"))


@pytest.fixture
def add_study(library):
    def add(name, data=None):
        study = library.create(name)
        work.store(study, data or towns.town())
        return study

    return add


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        assert not os.environ.get("CI"), "CI needs Chromium on the PATH."
        pytest.skip("there is no Chromium on the PATH")
    with chromium() as started:
        yield started


@pytest.fixture(scope="module")
def tiles():
    """A tile server on this machine, whose tiles are all green."""
    image = io.BytesIO()
    Image.new("RGB", (256, 256), "#00ff00").save(image, "png")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.end_headers()
            self.wfile.write(image.getvalue())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture(scope="module")
def url(browser, library, tiles):
    with serve(library.root, HEXBEAT_TILES=tiles + "/{z}/{x}/{y}.png") as address:
        yield address


@pytest.fixture
def windows(browser, url, library):
    """Opens browsers that share nothing. None of them may turn to another host."""
    opened = []

    def open_window():
        opened.append(Dashboard(browser, url))
        return opened[-1]

    yield open_window
    for window in opened:
        window.close()
    for entry in library.entries():
        for job in jobs.running(library.open(entry.id)):
            job.stop()
    assert [address for window in opened for address in window.elsewhere] == []
    assert [fault for window in opened for fault in window.faults] == []


@pytest.fixture
def window(windows):
    return windows()
