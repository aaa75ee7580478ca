"""The simulation against the authors' published result, and against San Francisco's records."""

import pandas as pd
import pytest

from benchmarks.experiment_cases import authors_plan, san_francisco
from simulation import simulate
from tests.builders import SHARED_DATA, needs_shared_data

pytestmark = needs_shared_data


def test_the_authors_plan_does_somewhat_better_than_published_with_the_same_work():
    case = authors_plan()
    ours = simulate(case.region, case.baseline, case.settings.replace(runs=1)).summary()
    file = SHARED_DATA / "hamburg/published/simulation_0510_twelve_locations_C0.csv"
    theirs = pd.read_csv(file).iloc[0]
    assert (ours["incidents"], ours["unanswered"], ours["vehicles_on_duty"]) == (50_000, 0, 50)
    assert ours["vehicles"]["at_incident"] == pytest.approx(theirs["at_incident"], rel=0.05)
    assert ours["vehicles"]["paperwork"] == pytest.approx(theirs["at_backlog"], rel=0.05)
    # The upper ends are a minute-stepped trial with the nearest helper and the safety stock.
    assert 2.5 < ours["dispatch_minutes"] < 3.82
    assert 12 < ours["response_minutes"] < 13.36
    assert ours["exchange_share"] == pytest.approx(0.357, abs=0.02)


def test_a_fit_to_one_week_gives_the_next_weeks_times_to_emergencies():
    city = san_francisco()
    outcome = simulate(city.region, city.baseline, city.unseen.replace(runs=5))
    table = outcome.beside_recorded().set_index(["span", "priority"])
    emergencies = table.loc["dispatch to arrival", outcome.priority_names[0]]
    assert emergencies["incidents"] > 1000
    for figure in ("median", "p90"):
        recorded = emergencies[f"recorded_{figure}"]
        assert emergencies[f"simulated_{figure}"] == pytest.approx(recorded, rel=0.15)
