import os

import pytest

from hexbeat import jobs
from hexbeat.studies import Library
from tests.browser.harness import CHROMIUM, Dashboard, chromium, serve


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return Library(tmp_path_factory.mktemp("studies"))


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        assert not os.environ.get("CI"), "CI needs Chromium on the PATH."
        pytest.skip("there is no Chromium on the PATH")
    with chromium() as started:
        yield started


@pytest.fixture(scope="module")
def url(browser, library):
    with serve(library.root) as address:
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


@pytest.fixture
def window(windows):
    return windows()
