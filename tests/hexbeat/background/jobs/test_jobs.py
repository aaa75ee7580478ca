import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from districting import InputError, PlanSettings
from hexbeat import work
from hexbeat.background import jobs
from hexbeat.background.jobs import processes, worker
from hexbeat.model.effort import EXACT
from hexbeat.model.scenario import CURRENT
from hexbeat.studies import Study
from tests.hexbeat.towns import (
    QUICK,
    SLOW,
    add_plan,
    eventually,
    incidents_csv,
    make_study,
    slow_study,
)


@pytest.fixture
def study(tmp_path):
    return make_study(tmp_path / "study")


@pytest.fixture
def here(monkeypatch):
    """Runs a job in this process, which saves a worker's start."""
    monkeypatch.setattr(processes, "take_worker", lambda: None)
    monkeypatch.setattr(processes, "identity_of", lambda worker: (0, 0.0))
    monkeypatch.setattr(processes, "hand_over", lambda worker, folder: None)

    def run(job):
        worker.run(job)
        return job.status()

    return run


@pytest.fixture
def solving(tmp_path):
    """A job in a real worker, which has a plan and is far from a proof."""
    study = slow_study(tmp_path / "study")
    job = jobs.start_solve(study, "slow", SLOW, EXACT)
    eventually(lambda: job.best() or not job.status().running)
    assert job.status().running, job.status()
    yield job
    job.stop()


def test_a_solve_can_go_on_to_simulate_beside_today_with_the_same_vehicles(study, here):
    status = here(jobs.start_solve(study, "a", PlanSettings(stations=4), simulation=QUICK))
    today, new = study.scenarios()
    assert (status.state, status.share, status.objective) == ("done", 1, new.result.objective)
    assert today.outcome.vehicles == new.outcome.vehicles


def test_an_infeasible_solve_fails_with_the_solvers_message(study, here):
    settings = PlanSettings(stations=1, max_drive=1)
    status = here(jobs.start_solve(study, "a", settings))
    assert (status.state, status.message) == ("failed", work.solve(study, "a", settings).message)
    assert study.names() == [CURRENT]


def test_an_old_failure_goes_when_the_next_run_succeeds(study, here):
    assert here(jobs.start_solve(study, "a", PlanSettings(stations=99))).state == "failed"
    here(jobs.start_solve(study, "b", PlanSettings(stations=2)))
    assert [job.status().state for job in jobs.jobs_of(study)] == ["done"]


def test_no_worker_holds_a_file_of_a_study_that_is_released(solving):
    jobs.release_all(solving.study)
    assert processes.find(solving._worker) is None


def test_reading_building_and_simulating(tmp_path, here):
    study = Study.create(tmp_path / "study")
    study.draft.put("incidents", [("calls.csv", incidents_csv())])
    assert here(jobs.start_read(study)).state == "done"
    assert (study.draft.reading.rows, study.has_data) == (300, False)
    assert here(jobs.start_build(study, 8)).state == "done"
    add_plan(study, "a", (0, 5))
    assert here(jobs.start_simulate(study, ["a"], QUICK)).state == "done"
    assert study.scenario("a").outcome.incidents == 300
    assert [job.kind for job in jobs.jobs_of(study)] == ["simulate"]


def test_a_fault_of_our_own_shows_as_failed(study, here, monkeypatch):
    monkeypatch.setattr(work, "simulate", lambda *_, **__: 1 / 0)
    status = here(jobs.start_simulate(study, [CURRENT], QUICK))
    assert status.state == "failed"
    assert "ZeroDivisionError" in status.message


def test_another_tab_finds_the_job_and_stop_keeps_the_best_plan(solving):
    study = Study(solving.study.folder)
    (job,) = jobs.running(study)
    with pytest.raises(InputError, match="still going on"):
        jobs.start_simulate(study, [add_plan(study, "slow").name], QUICK)
    best = job.best()
    assert job.stop().state == "stopped"
    kept = study.scenario("slow")
    assert kept.result.status == "feasible"
    assert kept.result.objective <= best.result.objective
    assert work.violations(study, kept) == []


def test_stop_ends_a_worker_that_does_not_listen(solving):
    psutil.Process(solving.pid).suspend()
    best = solving.best()
    assert solving.stop().state == "stopped"
    assert solving.study.scenario("slow").result.objective == best.result.objective


def test_a_job_outlives_its_server_and_shows_as_failed_once_its_worker_dies(tmp_path):
    study = slow_study(tmp_path / "study")
    script = (
        "import os, sys; from districting import PlanSettings; from hexbeat import jobs, Study;"
        "settings = PlanSettings.model_validate_json(sys.argv[2]);"
        "jobs.start_solve(Study(sys.argv[1]), 'slow', settings); os._exit(9)"
    )
    arguments = [sys.executable, "-c", script, study.folder, SLOW.model_dump_json()]
    assert subprocess.run(arguments, cwd=Path(__file__).parents[4]).returncode == 9
    (job,) = jobs.running(study)
    eventually(job.best)
    psutil.Process(job.pid).kill()
    status = job.wait(30)
    assert status.state == "failed"
    assert "ended unexpectedly" in status.message
    assert work.violations(study, job.keep_best()) == []
    job.dismiss()
    assert (jobs.jobs_of(study), study.names()) == ([], ["slow"])


def test_a_worker_that_dies_before_its_first_word_shows_as_failed(study):
    job = jobs.start_simulate(study, [CURRENT], QUICK)
    assert job.status().running
    psutil.Process(job.pid).kill()
    assert job.wait(30).state == "failed"
