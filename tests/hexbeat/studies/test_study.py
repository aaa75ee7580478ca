import json
from dataclasses import replace

import numpy as np
import pytest

from districting import InputError, PlanSettings
from hexbeat import work
from hexbeat.model.scenario import CURRENT
from hexbeat.studies import DamagedStudyError, Study, StudyError
from tests.hexbeat.towns import AWKWARD_NAMES, QUICK, add_plan, contents, make_study, town, write


@pytest.fixture
def study(tmp_path):
    return make_study(tmp_path / "study")


def test_data_comes_back_as_it_was_saved(tmp_path):
    data = replace(town(), traffic=np.full((168, 2), 1.25), staffing=np.full((168, 3), 4))
    make_study(tmp_path / "study", data)
    back = Study(tmp_path / "study").data
    for name in ("centres", "drive", "distance", "neighbours", "sites", "incident_cells", "shapes"):
        assert np.array_equal(getattr(back.region, name), getattr(data.region, name))
    for name, column in vars(data.region.incidents).items():
        np.testing.assert_array_equal(getattr(back.region.incidents, name), column)
    assert (back.region.stations, back.notes) == (data.region.stations, data.notes)
    assert back.current.names == data.current.names
    assert np.array_equal(back.traffic, data.traffic)
    assert np.array_equal(back.staffing, data.staffing)


def test_any_text_is_a_name_and_none_becomes_a_path(study, tmp_path):
    for name in AWKWARD_NAMES:
        add_plan(study, name)
    assert Study(study.folder).names() == [CURRENT, *AWKWARD_NAMES]
    assert [path.name for path in tmp_path.iterdir()] == ["study"]
    assert len(list((study.folder / "scenarios").iterdir())) == len(AWKWARD_NAMES)


def test_copy_rename_and_delete_keep_order_and_outcome(study):
    add_plan(study, "a")
    outcome = work.simulate(study, "a", QUICK)
    study.copy("a", "b")
    study.rename_scenario("a", "z")
    assert study.names() == [CURRENT, "z", "b"]
    study.delete("z")
    assert study.names() == [CURRENT, "b"]
    assert study.scenario("b").outcome.summary() == outcome.summary()
    assert study.simulation_settings() == QUICK
    assert (study.free_name("b"), study.free_name("z")) == ("b 2", "z")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda study: study.copy("a", "b"), "already"),
        (lambda study: study.rename_scenario("a", "b"), "already"),
        (lambda study: study.rename_scenario("a", " "), "needs a name"),
        (lambda study: study.rename_scenario("a", CURRENT), "today's layout"),
        (lambda study: study.delete(CURRENT), "part of the study's data"),
        (lambda study: study.delete("c"), "no scenario “c”. It has “current”, “a” and “b”"),
    ],
)
def test_a_refused_change_loses_nothing(study, change, message):
    add_plan(study, "a"), add_plan(study, "b")
    before = contents(study.folder)
    with pytest.raises(InputError, match=message):
        change(study)
    assert contents(study.folder) == before


def test_new_data_marks_results_as_stale_and_the_old_data_clears_the_mark(study):
    work.solve(study, "a", PlanSettings(stations=2))
    work.simulate(study, "a", QUICK)
    assert not study.scenario("a").stale
    work.store(study, town(seed=1))
    assert study.scenario("a").stale_plan
    assert study.scenario("a").stale_outcome
    work.simulate(study, "a", QUICK)
    assert study.scenario("a").stale_plan
    assert not study.scenario("a").stale_outcome
    work.store(study, town())
    assert not study.scenario("a").stale_plan


def test_staffing_bears_on_outcomes_only(study):
    work.solve(study, "a", PlanSettings(stations=3))
    work.simulate(study, "a", QUICK)
    work.set_staffing(study, ("roster.csv", work.staffing_template(study)))
    assert (study.scenario("a").stale_plan, study.scenario("a").stale_outcome) == (False, True)


def test_a_result_is_stale_if_the_data_changed_while_it_was_computed(study, monkeypatch):
    monkeypatch.setattr(work.optimising, "load_kernels", lambda _: work.store(study, town(seed=1)))
    work.solve(study, "a", PlanSettings(stations=2))
    assert study.scenario("a").stale_plan


def test_a_plan_moves_to_the_nearest_of_new_cells(study):
    add_plan(study, "a", (7, 28), settings=PlanSettings(stations=2, required=("8",)))
    work.store(study, town(6, 8))
    moved = study.scenario("a")
    assert moved.plan.stations.tolist() == [9, 36]
    assert moved.settings.required == ("10",)
    assert moved.stale_plan
    assert "cells changed" in moved.notes[-1]
    assert work.simulate(study, "a", QUICK).incidents == 300


def test_an_outcome_is_not_saved_with_a_plan_that_changed_meanwhile(study):
    add_plan(study, "a")
    with pytest.raises(InputError, match="changed while it was simulated"):
        work.simulate(study, "a", QUICK, progress=lambda *_: add_plan(study, "a", (1, 2)))
    assert study.scenario("a").outcome is None


def test_a_damaged_scenario_is_reported_and_hides_no_other(study):
    add_plan(study, "a"), add_plan(study, "b")
    first = min((study.folder / "scenarios").iterdir())
    write(first, first.read_bytes()[:200])
    assert study.names() == [CURRENT, "b"]
    assert "is damaged" in study.damage()[0]
    study.remove_damaged()
    assert (study.damage(), study.names()) == ([], [CURRENT, "b"])


def test_damaged_data_gets_a_message_and_new_data_revives_the_scenarios(study):
    add_plan(study, "a")
    write(study.folder / "data.zip", b"nonsense")
    with pytest.raises(DamagedStudyError, match="build the study again"):
        study.scenarios()
    work.store(study, town())
    assert study.names() == [CURRENT, "a"]


@pytest.mark.parametrize(
    ("manifest", "message"),
    [
        (json.dumps({"format": 99}), "newer version of Hexbeat"),
        ("{", "damaged"),
        ("[1]", "damaged"),
    ],
)
def test_a_newer_or_damaged_study_gets_a_message(study, manifest, message):
    write(study.folder / "study.json", manifest)
    with pytest.raises(StudyError, match=message):
        Study(study.folder)


def test_a_study_does_not_move_in_with_other_files(tmp_path):
    write(tmp_path / "thesis.txt", "precious")
    with pytest.raises(StudyError, match="new or empty folder"):
        Study.create(tmp_path)


def test_preferences_outlive_the_handle(study):
    study.remember(page="Compare", shown=["a"])
    study.remember(page=None)
    assert Study(study.folder).preferences == {"shown": ["a"]}
