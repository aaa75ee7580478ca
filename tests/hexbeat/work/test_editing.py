import numpy as np
import pytest

from districting import InputError, PlanSettings
from hexbeat import work
from hexbeat.model.scenario import CURRENT
from hexbeat.studies import Study
from hexbeat.work.editing import Editor
from tests.hexbeat.towns import QUICK, contents, make_study

EDITED = "current (edited)"


@pytest.fixture
def study(tmp_path):
    """Its stations stand in cells 7, 10 and 26."""
    return make_study(tmp_path / "study")


def optimised_around(study, scenario):
    result = work.solve(study, "again", scenario.settings, start=scenario.name)
    assert result.status == "optimal", result.message
    return study.scenario("again").plan


def test_the_first_edit_goes_to_a_copy_and_later_ones_stay_there(study):
    assert Editor(study, CURRENT).bar_site(0).name == EDITED
    assert Editor(study, EDITED).bar_site(1).settings.barred == ("1", "2")
    assert study.names() == [CURRENT, EDITED]
    assert study.scenario(CURRENT).settings is None


@pytest.mark.parametrize("to", [6, 35])
def test_a_moved_station_keeps_its_name_and_stays_where_it_was_put(study, to):
    moved = Editor(study, CURRENT).move_station(7, to)
    assert set(moved.plan.stations) == {to, 10, 26}
    plan = optimised_around(study, moved)
    assert set(plan.stations) == {to, 10, 26}
    assert plan.names[to] == "Station 1"


def test_a_move_within_the_district_keeps_the_borders(study):
    before, after = study.data.current, Editor(study, CURRENT).move_station(7, 6).plan
    assert np.array_equal(before.assignment == 7, after.assignment == 6)


def test_added_and_closed_stations_hold_when_optimising_again(study):
    Editor(study, CURRENT).add_station(35)
    edited = Editor(study, EDITED).close_station(10)
    assert set(edited.plan.stations) == set(optimised_around(study, edited).stations) == {7, 26, 35}


def test_kept_and_barred_sites_steer_the_optimiser(study):
    best = work.solve(study, "a", PlanSettings(stations=3)).plan.stations
    unloved = min(set(range(36)) - set(best))
    name = Editor(study, "a").bar_site(best[0]).name
    stations = optimised_around(study, Editor(study, name).keep_site(unloved)).stations
    assert unloved in stations
    assert best[0] not in stations
    assert Editor(study, name).free_site(unloved).settings.required == ()


def test_a_barred_station_of_today_may_move(study):
    stations = optimised_around(study, Editor(study, CURRENT).bar_site(7)).stations
    assert len(stations) == 3
    assert set(stations) & {7, 10, 26} == {10, 26}


def test_reassigned_cells_break_rules_until_the_optimiser_works_around_them(study):
    assert study.data.current.assignment[35] != 7
    edited = Editor(study, CURRENT).reassign([35], 7)
    assert any(35 in violation.cells for violation in work.violations(study, edited))
    assert work.simulate(study, EDITED, QUICK).incidents == 300
    assert optimised_around(study, edited).assignment[35] == 7
    assert work.violations(study, study.scenario("again")) == []


def test_undo_brings_back_plan_and_outcome_after_a_restart_and_a_rename(study):
    work.simulate(study, CURRENT, QUICK)
    assert Editor(study, CURRENT).rename_station(7, "=1+1").outcome is not None
    assert Editor(study, EDITED).close_station(10).outcome is None
    study.rename_scenario(EDITED, "mine")
    editor = Editor(Study(study.folder), "mine")
    back = editor.undo()
    assert (back.name, back.plan.names[7], back.outcome.runs) == ("mine", "=1+1", 2)
    assert editor.undo().plan.names == study.data.current.names
    assert not editor.can_undo


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda editor: editor.move_station(0, 1), "has no station"),
        (lambda editor: editor.move_station(7, 10), "has a station"),
        (lambda editor: editor.reassign([10], 7), "holds a station"),
        (lambda editor: editor.keep_site(-1), "not in this region"),
        (lambda editor: editor.undo(), "no edit to undo"),
    ],
)
def test_an_impossible_edit_changes_nothing(study, edit, message):
    before = contents(study.folder)
    with pytest.raises(InputError, match=message):
        edit(Editor(study, CURRENT))
    assert contents(study.folder) == before
