"""Two browsers are two threads of the server, each with a handle of its own on the study."""

from concurrent.futures import ThreadPoolExecutor

from districting import InputError
from hexbeat.studies import Study
from hexbeat.work.editing import Editor
from tests.hexbeat.towns import add_plan, make_study


def at_once(action, values):
    with ThreadPoolExecutor(4) as pool:
        return list(pool.map(action, values))


def test_no_edit_is_lost_and_a_reader_never_meets_half_a_change(tmp_path):
    study = make_study(tmp_path / "study")
    name = Editor(study, "current").bar_site(11).name

    def edit_and_look(cell):
        own = Study(study.folder)
        Editor(own, name).bar_site(cell)
        own.remember(**{str(cell): True})
        return own.names(), own.damage()

    assert at_once(edit_and_look, range(12, 24)) == [(["current", name], [])] * 12
    assert len(study.scenario(name).settings.barred) == 13
    assert len(study.preferences) == 12


def test_of_those_who_want_one_name_exactly_one_gets_it(tmp_path):
    study = make_study(tmp_path / "study")
    for name in "abcd":
        add_plan(study, name)

    def claim(name):
        try:
            Study(study.folder).rename_scenario(name, "wanted")
        except InputError:
            return False
        return True

    assert sum(at_once(claim, "abcd")) == 1
    assert len(study.names()) == 5
