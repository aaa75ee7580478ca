import subprocess
import sys
from pathlib import Path

import pandas as pd
import psutil
import pytest

from districting import InputError, PlanSettings
from hexbeat import work
from hexbeat.background import sweeps
from hexbeat.background.sweeps import Sweep, run_sweep, running, sweep_table
from hexbeat.model.effort import EXACT
from hexbeat.results.charts import trade_off_chart
from hexbeat.studies import Library
from tests.hexbeat.towns import QUICK, eventually, make_study, run_cases_here, town

BASE = PlanSettings(stations=3, support_minutes=12)
SWEEP = Sweep(BASE, (3, 4), (0, None), (0, 1), ("C1", "C3"), QUICK, EXACT)


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    """A sweep on local processes, of which one is killed on the way."""
    study, killed = make_study(tmp_path_factory.mktemp("local") / "study"), []

    def kill_one(share, step):
        if share > 0 and not killed:
            killed.append(running.multiprocessing.active_children()[0])
            killed[0].kill()

    run_sweep(study, SWEEP, processes=2, progress=kill_one)
    assert killed
    return study


@pytest.fixture
def ran(monkeypatch):
    return run_cases_here(monkeypatch)


def test_each_case_is_what_solving_and_simulating_it_alone_gives(swept, tmp_path):
    table, alone = sweep_table(swept, SWEEP), make_study(tmp_path / "study")
    assert len(table) == 16
    assert set(table["status"]) == {"optimal", "infeasible"}
    for case, row in zip(SWEEP.cases(), table.itertuples(), strict=True):
        result = work.solve(alone, "a", case)
        assert (row.status, row.message) == (result.status, result.message)
        if result.plan:
            assert row.objective == pytest.approx(result.objective)
            outcome = work.simulate(alone, "a", QUICK)
            assert row.response_minutes == outcome.estimate("response_minutes").mean


def test_a_cluster_gives_the_same_results_even_when_a_worker_is_killed(swept, tmp_path):
    distributed = pytest.importorskip("distributed")
    study = make_study(tmp_path / "study")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with distributed.LocalCluster(n_workers=0, protocol="tcp://", **options) as cluster:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        command += ["--nthreads=1", "--no-nanny", "--no-dashboard", "--host=127.0.0.1"]
        workers = [subprocess.Popen(command, cwd=Path(__file__).parents[4]) for _ in range(2)]
        shares = []

        def kill_one(share, step):
            if share > 0 and not shares:
                shares.append(share)
                psutil.Process(workers[0].pid).kill()

        try:
            eventually(lambda: len(cluster.scheduler.workers) == 2)
            run_sweep(study, SWEEP, scheduler=cluster.scheduler_address, progress=kill_one)
            assert shares[0] < 1
            assert len(cluster.scheduler.workers) == 1
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    here, there = (sweep_table(each, SWEEP).drop(columns="seconds") for each in (swept, study))
    pd.testing.assert_frame_equal(here, there)


def test_an_interrupted_sweep_resumes_and_a_wider_one_reuses_it(tmp_path, ran):
    study, sweep = make_study(tmp_path / "study"), Sweep(BASE, (2, 3, 4))

    def interrupt(share, step):
        if share > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_sweep(study, sweep, progress=interrupt)
    assert sweep_table(study, sweep)["status"].tolist() == ["optimal", "optimal", "waiting"]
    run_sweep(study, sweeps.sweeps_of(study)[0])
    run_sweep(study, wider := Sweep(BASE, range(2, 6)))
    assert ran == [2, 3, 4, 5]
    assert [each.id for each in sweeps.sweeps_of(study)] == [wider.id, sweep.id]

    sweeps.delete_sweep(study, wider)
    assert sweep_table(study, wider)["status"].tolist() == ["optimal"] * 3 + ["waiting"]


def test_new_data_makes_the_cases_stale_and_they_run_again(tmp_path, ran):
    study, sweep = make_study(tmp_path / "study"), Sweep(BASE, (3, 4), moves=[0])
    run_sweep(study, sweep)
    work.store(study, town(seed=1))
    assert sweep_table(study, sweep)["stale"].all()
    run_sweep(study, sweep)
    assert ran == [3, 4, 3, 4]
    assert not sweep_table(study, sweep)["stale"].any()


def test_a_case_with_too_few_vehicles_keeps_its_plan_and_says_so(tmp_path, ran):
    study = make_study(tmp_path / "study")
    run_sweep(study, sweep := Sweep(BASE, (2, 4), simulation=QUICK.replace(vehicles=5)))
    table = sweep_table(study, sweep)
    assert table["response_minutes"].isna().tolist() == [False, True]
    assert "too few for 4 stations" in sweeps.sweep_display(table)["Note"][1]


def test_a_sweep_travels_with_its_study_and_gives_scenarios_and_a_curve(swept, tmp_path):
    study = Library(tmp_path).upload(swept.download())
    kept = sweeps.keep_case(study, SWEEP, 0, "first")
    assert (kept.settings, kept.outcome.runs) == (SWEEP.cases()[0], 2)
    with pytest.raises(InputError, match="no plan"):
        sweeps.keep_case(study, SWEEP, 8, "a station more and none may move")

    today = work.simulate(study, "current", QUICK).estimate("within_target_share").mean
    curve = sweeps.curve(study, SWEEP, "within_target_share")
    assert (curve["x"], curve["reference"]) == ("stations", ("Today", 100 * today))
    assert curve["table"]["series"][4] == "δ = all, q = 0, C1"
    assert trade_off_chart(**curve).to_dict()["layer"]


def test_bad_values_are_refused_before_anything_runs():
    with pytest.raises(InputError, match="cannot be 0"):
        Sweep(BASE, stations=(1, 0))
    with pytest.raises(InputError, match="the limit is 2,000"):
        Sweep(BASE, stations=range(1, 100), moves=range(100))


def test_the_largest_case_gets_no_more_vehicles_than_the_others(tmp_path, monkeypatch):
    run_cases_here(monkeypatch)
    study = make_study(tmp_path / "study")
    sweep = Sweep(BASE, (3, 6), simulation=QUICK).with_equal_fleets(study.inputs)
    run_sweep(study, sweep)
    assert sweep_table(study, sweep)["vehicles"].tolist() == [12, 12]
