"""The pages, run without a browser. Jobs are noted instead of started."""

import sys

import pytest
from streamlit.testing.v1 import AppTest
from streamlit.testing.v1.element_tree import Widget

from hexbeat import work
from hexbeat.background import jobs
from hexbeat.common.locations import SITE
from hexbeat.studies import Library
from hexbeat.studies.library import STUDIES_VARIABLE
from tests.hexbeat import towns


@pytest.fixture(autouse=True)
def own_main_module(monkeypatch):
    """Streamlit leaves the page as `__main__`, which later tests' processes would then run."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])


@pytest.fixture
def library(tmp_path, monkeypatch):
    monkeypatch.setenv(STUDIES_VARIABLE, str(tmp_path))
    monkeypatch.setattr(jobs, "keep_worker_ready", lambda: None)
    monkeypatch.setattr(jobs, "start_checks", lambda *arguments, **more: None)
    return Library()


@pytest.fixture
def study(library):
    made = library.create("Town")
    work.store(made, towns.town())
    return made


@pytest.fixture
def orders(monkeypatch):
    """The arguments, after the study, of each job that a page starts."""
    noted = []
    for name in ("start_solve", "start_simulate", "start_sweep", "start_read", "start_build"):
        monkeypatch.setattr(jobs, name, lambda _, *a, **more: noted.append((*a, *more.values())))
    return noted


class Screen:
    """A page in a new session."""

    def __init__(self, page, study=None, **query):
        self.app = AppTest.from_file(str(SITE / "app.py"), default_timeout=240)
        self.tabs = {}
        self.app.switch_page(f"pages/{page}.py")
        self.app.query_params.update({**({"study": study.id} if study else {}), **query})
        self.run()

    def run(self):
        for key, label in self.tabs.items():
            self.app.session_state[key] = label
        self.app.run()
        assert [crash.value for crash in self.app.exception] == []

    def widget(self, label):
        widgets = (each for each in self.app if isinstance(each, Widget))
        return next(each for each in widgets if each.label == label)

    def set(self, label, value):
        self.widget(label).set_value(value)
        self.run()

    def press(self, label):
        self.set(label, True)

    def tab(self, key, label):
        self.tabs[key] = label
        self.run()

    @property
    def text(self):
        kinds = ("markdown", "caption", "subheader", "error", "warning", "info")
        shown = (each.value for kind in kinds for each in getattr(self.app, kind))
        return " ".join(shown).replace("\\", "")


@pytest.fixture
def screen(library):
    return Screen
