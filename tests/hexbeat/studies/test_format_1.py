"""format-1.hexbeat is a synthetic study as the first release wrote it. It is never made anew."""

from pathlib import Path

import pytest

from hexbeat import work
from hexbeat.background import sweeps
from hexbeat.studies import Library


@pytest.fixture
def study(tmp_path):
    return Library(tmp_path).upload(Path(__file__).with_name("format-1.hexbeat"))


def test_it_opens_with_all_that_it_held(study):
    assert study.name == "Synthetic town"
    assert study.names() == ["current", "Wache Süd", "Wache Süd (edited)"]
    assert (len(study.data.region.incidents), study.reading.mapping.time) == (300, ("Received",))
    assert (study.traffic[0].tolist(), study.staffing[0].tolist()) == ([1.5, 0.1], [2, 2])

    today, optimised, edited = study.scenarios()
    assert not any(scenario.stale for scenario in study.scenarios())
    assert sorted(today.plan.names.values()) == ["East", "West"]
    cost = study.problem(optimised.settings).cost(optimised.plan)
    assert optimised.result.objective == pytest.approx(cost)
    assert (optimised.simulation.seed, optimised.outcome.runs) == (7, 2)
    assert len(edited.settings.barred) == 1
    assert work.compare(study, ["current", "Wache Süd"]).others[0].figures["response_minutes"]

    (sweep,) = sweeps.sweeps_of(study)
    assert sweeps.sweep_table(study, sweep)["status"].tolist() == ["optimal", "infeasible"]


def test_it_can_be_worked_on(study):
    work.build_draft(study, 9)
    assert work.solve(study, "new", study.scenario("Wache Süd (edited)").settings).plan
    assert work.simulate(study, "new").incidents == 300
