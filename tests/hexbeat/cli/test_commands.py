import errno
import signal
from pathlib import Path

import pytest

from districting import PlanSettings
from hexbeat import work
from hexbeat.cli import main, solving
from hexbeat.reading import ColumnMapping
from hexbeat.studies import Study
from simulation import SimulationSettings
from tests.hexbeat.towns import (
    SLOW,
    contents,
    incidents_csv,
    make_study,
    slow_study,
    stations_geojson,
    write,
)


@pytest.fixture
def study(tmp_path):
    return make_study(tmp_path / "town")


@pytest.fixture
def files(tmp_path):
    write(tmp_path / "march.csv", incidents_csv())
    write(tmp_path / "april.csv", incidents_csv(200, seed=1, month=4))
    write(tmp_path / "stations.geojson", stations_geojson())


@pytest.mark.parametrize(
    ("command", "settings"),
    [
        *(("solve", PlanSettings), ("simulate", SimulationSettings)),
        *(("inspect", ColumnMapping), ("new", ColumnMapping)),
        *(("sweep", PlanSettings), ("sweep", SimulationSettings)),
    ],
)
def test_every_setting_has_one_flag(command, settings):
    flags = [flag for option in main.get_command(None, command).params for flag in option.opts]
    assert len(flags) == len(set(flags))
    assert {f"--{name.replace('_', '-')}" for name in settings.model_fields} <= set(flags)


def test_inspect_reads_several_files_and_saves_its_mapping(hexbeat, files):
    read = hexbeat("inspect march.csv april.csv --priority-order 3,2,1 --save-mapping m.json")
    assert (read["rows"], read["usable"], read["incidents"]) == (500, 500, 500)
    assert (read["first"][:7], read["last"][:7]) == ("2024-03", "2024-04")
    assert read["bounds"] == pytest.approx([9.97, 53.538, 10.03, 53.562], abs=0.001)
    assert list(hexbeat("inspect april.csv --mapping m.json")["priorities"]) == ["3", "2", "1"]
    assert "Use --time." in hexbeat("inspect march.csv --time When", code=1)["stderr"]


def test_new_builds_updates_and_never_overwrites_unasked(hexbeat, files):
    made = hexbeat("new s --incidents march.csv --stations stations.geojson --resolution 8")
    assert (made["incidents"], made["scenarios"]) == (300, ["current"])
    assert len(hexbeat("solve s a -p 2")["assignment"]) == made["cells"]
    before = contents(Path("s"))
    assert "--update" in hexbeat("new s --incidents april.csv", code=1)["error"]
    hexbeat("new s --update --incidents april.csv --roads march.csv", code=1)
    assert "again" in hexbeat("new s --update --priority-order 3,2,1", code=1)["error"]
    assert contents(Path("s")) == before

    updated = hexbeat("new s --update --incidents march.csv april.csv")
    assert (updated["incidents"], updated["stations"], updated["resolution"]) == (500, 2, 8)
    assert [each["stale"] for each in hexbeat("list s")["scenarios"]] == [False, True]
    assert "data has changed" in hexbeat("simulate s a --runs 1")["stderr"]


def test_a_failed_new_leaves_no_folder(hexbeat, files):
    hexbeat("new s --incidents march.csv --stations missing.geojson", code=1)
    hexbeat("new s --incidents march.csv --traffic-table march.csv", code=1)
    assert not Path("s").exists()


def test_a_read_only_folder_is_refused_before_the_work_and_can_be_packed(
    hexbeat, study, monkeypatch
):
    def refuse(path):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(Path, "touch", refuse)  # a folder's rights do not stop an administrator
    monkeypatch.setattr(work.optimising, "optimise", pytest.fail)
    monkeypatch.setattr(work.simulating, "replay", pytest.fail)
    monkeypatch.setattr(work.creating, "build", pytest.fail)
    for command in "solve town a -p 2", "simulate town current", "new a/b --incidents none.csv":
        assert "permission denied" in hexbeat(command, code=1)["error"]
    monkeypatch.setattr(Study, "locked", pytest.fail)
    assert hexbeat("pack town town.hexbeat")["file"] == "town.hexbeat"


def test_solve_hands_on_its_flags_and_reports_the_plan_that_it_saved(hexbeat, study):
    write(Path("sites.txt"), "1\n6\n31\n36\n")
    solved = hexbeat(
        "solve town a -p 4 --constraints c1 --moves 2 --support 1 --support-minutes 20",
        "--max-drive 25 --balance 0.9 --candidates sites.txt --base-weight 1 --time-limit 60",
        "--priority-weights 3,2,1 --required 36 --barred 1,6 --tied 35:36 --end 2024-01-10",
    )
    saved, ids = study.scenario("a"), study.data.region.cell_ids
    assert saved.settings == PlanSettings(
        **{"stations": 4, "constraints": "C1", "moves": 2, "support": 1, "support_minutes": 20},
        **{"max_drive": 25, "balance": 0.9, "candidates": ["1", "6", "31", "36"], "base_weight": 1},
        **{"priority_weights": [3, 2, 1], "required": ["36"], "barred": ["1", "6"]},
        **{"tied": [["35", "36"]], "end": "2024-01-10T00:00"},
    )
    assert solved["status"] == "optimal"
    assert solved["assignment"] == {ids[c]: ids[s] for c, s in enumerate(saved.plan.assignment)}
    assert solved["objective"] == pytest.approx(study.problem(saved.settings).cost(saved.plan))
    assert solved["bound"] == pytest.approx(solved["objective"], rel=1e-6)
    hexbeat("solve town b --from a --moves 3")
    assert study.scenario("b").settings == saved.settings.replace(moves=3)


def test_solve_says_how_to_stop_it_and_which_stations_may_stay_off_the_list(hexbeat, study):
    write(Path("sites.txt"), "1\n6\n")
    assert "Ctrl-C" not in hexbeat("solve town a -p 2 --time-limit 60")["stderr"]
    said = hexbeat("solve town a -p 2 --gap 0.5% --candidates sites.txt")["stderr"]
    assert "within 0.5% of the best, with no --time-limit. Ctrl-C" in said
    remedy = said[said.index("--barred") :].splitlines()[0]
    assert hexbeat("solve town a -p 2 --candidates sites.txt", remedy)["stations"] == ["1", "6"]


def test_an_infeasible_solve_exits_non_zero_and_still_prints_its_object(hexbeat, study):
    solved = hexbeat("solve town a -p 1 --max-drive 1", code=1)
    assert (solved["status"], solved["objective"], solved["assignment"]) == ("infeasible", None, {})
    assert {"bound", "seconds"} <= solved.keys()
    assert solved["message"]
    assert solved["message"] in solved["stderr"]


def test_ctrl_c_keeps_the_best_plan(hexbeat, tmp_path, monkeypatch):
    study, pressed = slow_study(tmp_path / "town"), []

    def press_once_there_is_a_plan(result):
        if result.plan and not pressed:
            pressed.append(result.objective)
            signal.raise_signal(signal.SIGINT)
        return ""

    monkeypatch.setattr(solving, "_progress", press_once_there_is_a_plan)
    solved = hexbeat(f"solve town a -p {SLOW.stations} --constraints C1 --balance {SLOW.balance}")
    assert solved["status"] == "feasible"
    assert study.scenario("a").result.objective == solved["objective"] <= pressed[0]
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_simulate_reports_its_keys_and_takes_tables(hexbeat, study):
    outcome = hexbeat("simulate town current --runs 3 --seed 7 --vehicles 9 --reserve 0,1")
    assert study.scenario("current").simulation == SimulationSettings(
        runs=3, seed=7, vehicles=9, reserve=(0, 1)
    )
    assert (outcome["incidents"], outcome["runs"], outcome["unanswered"]) == (300, 3, 0)
    assert 0 <= outcome["dispatch_minutes"] < outcome["response_minutes"]
    assert outcome["response_minutes"] < outcome["response_p90_minutes"]
    assert 0 <= outcome["exchange_share"] < 1
    assert outcome["seconds"] > 0
    states = ["at_station", "to_incident", "at_incident", "returning", "paperwork", "patrol"]
    assert sum(outcome["vehicles"][state] for state in states) == pytest.approx(9, rel=0.05)

    write(Path("t.csv"), "factor\n2\n"), write(Path("s.csv"), "a,b,c\n2,2,2\n")
    slower = hexbeat("simulate town current --runs 1 --traffic-table t.csv --staffing-table s.csv")
    assert slower["vehicles_on_duty"] == 6
    assert slower["response_minutes"] > 1.5 * outcome["response_minutes"]


def test_an_exported_plan_imports_as_the_same_and_compares(hexbeat, study):
    hexbeat("solve town a --preset add")
    hexbeat("export town a a.csv")
    assert hexbeat("import town b a.csv")["stations"] == 4
    assert (study.scenario("a").plan.assignment == study.scenario("b").plan.assignment).all()
    assert hexbeat("compare town b --simulate")["baseline"] == "current"
    assert study.scenario("b").outcome.vehicles == study.scenario("current").outcome.vehicles


def test_scenarios_are_managed_and_travel_in_one_file(hexbeat, study):
    for line in ("copy town current a", "copy town a b", "rename town a ../x", "delete town b"):
        hexbeat(line)
    hexbeat("pack town town.hexbeat")
    assert hexbeat("unpack town.hexbeat other")["scenarios"] == ["current", "../x"]


@pytest.mark.parametrize(
    ("line", "code", "message"),
    [
        ("solve nowhere a -p 2", 1, "There is no study in nowhere"),
        ("solve town a", 2, "-p N"),
        ("solve town a -p 0", 1, "Number of stations (p) cannot be 0"),
        ("solve town a -p 2 --support 1", 1, "needs a time"),
        ("solve town a -p 2 --max-drive nan", 1, "Longest drive"),
        ("solve town a -p 2 --barred 99", 1, "'99'"),
        ("solve town a -p 2 --tied 1", 2, "colon"),
        ("solve town a -p 2 --end 2024", 2, "no date"),
        ("solve town a -p 2 --candidates none.txt", 1, "none.txt"),
        ("solve town current -p 2", 1, "today's layout"),
        ("simulate town b", 1, "no scenario “b”"),
        ("simulate town current --vehicles 2", 1, "too few"),
        ("compare town current", 1, "two different scenarios"),
        ("export town current map.doc", 1, ".png"),
        ("import town a town", 1, "town"),
        ("inspect none.csv", 1, "none.csv"),
        ("inspect x.csv --mapping town/data.zip", 1, "is no mapping"),
        ("new s", 2, "--incidents FILE"),
        ("new s --demo --resolution 9", 2, "no files"),
        ("new . --demo", 1, "new or empty folder"),
        ("sweep town -p 5..2", 2, "upwards"),
        ("sweep town -p two", 1, "Number of stations"),
        ("sweep town -p 2 --constraints C9", 1, "District shape"),
        ("unpack town/study.json other", 1, "not a Hexbeat study"),
    ],
)
def test_bad_input_gets_a_message_and_changes_nothing(hexbeat, study, line, code, message):
    before = contents(Path())
    assert message in hexbeat(line, code=code)["stderr"]
    assert contents(Path()) == before
