"""format-2.hexbeat is a synthetic study as format 2 first was. It is never made anew."""

from pathlib import Path

import pytest

from hexbeat import work
from hexbeat.studies import Library


@pytest.fixture
def study(tmp_path):
    return Library(tmp_path).upload(Path(__file__).with_name("format-2.hexbeat"))


def test_it_opens_with_all_that_it_held(study):
    data = study.data
    region, incidents = data.region, data.region.incidents
    assert (region.service, region.cell_kind, region.cell_ids[:2]) == (
        "fire",
        "areas",
        ("2E47", "007"),
    )
    assert (len(incidents), len(incidents.responses.incident)) == (240, 351)
    assert incidents.responses.vehicle.names == ("E1", "E2", "M1", "M2")
    assert set(incidents.call_type.names) == {"Fire", "Medical"}
    assert data.neighbourhoods.names == ("Südstadt", "North End")
    assert "Street 1" in data.backdrop.street_names

    assert study.names() == ["current", "In time"]
    assert not any(scenario.stale for scenario in study.scenarios())
    plan = study.scenario("In time")
    assert (plan.result.aim, plan.result.objective) == ("coverage", 0.35)
    assert (plan.settings.cover_minutes, plan.settings.max_change) == (1, 0.5)
    assert plan.outcome.type_names == ("Engine", "Medic")
    assert plan.outcome.estimate("response_minutes").mean == pytest.approx(4.940161)
    assert "Südstadt" in work.compare(study, study.names()).headline


def test_it_can_be_worked_on(study):
    rebuilt = work.new_study(study.folder, update=True)
    assert rebuilt.data.region.cell_ids[:2] == ("2E47", "007")
    assert work.solve(rebuilt, "new", rebuilt.scenario("In time").settings).objective == 0.35
    assert work.simulate(rebuilt, "new").incidents == 240
