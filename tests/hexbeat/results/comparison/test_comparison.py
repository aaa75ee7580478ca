import json
from dataclasses import replace

import numpy as np
import pytest

from districting import InputError
from hexbeat.results.comparison import compare
from tests.hexbeat.outcomes import AWKWARD, SPREAD, TODAY, pair, planned, simulated


def test_todays_layout_is_the_baseline_unless_another_is_named():
    data, today, spread = pair()
    assert compare(data, [spread, today]).baseline.scenario is today
    assert compare(data, [spread, today], "spread").baseline.scenario is spread


def test_the_table_gives_units_and_per_cent():
    data, today, spread = pair()
    comparison = compare(data, [today, spread])
    before, after = (s.outcome.estimate("response_minutes").mean for s in (today, spread))
    row = comparison.table(comparison.others[0]).loc["Mean response time"]
    assert (row["Baseline"], row["Scenario"]) == (f"{before:.2f} min", f"{after:.2f} min")
    assert row["Change (95% interval)"].startswith(f"−{before - after:.2f} min (−")
    assert row["In per cent"].startswith(f"−{1 - after / before:.1%} (−")
    assert comparison.overview().loc["Mean response time"].tolist() == [
        f"{before:.2f} min",
        f"{after:.2f} min (−{1 - after / before:.1%})",
    ]


def test_each_priority_is_compared_too():
    data, today, spread = pair()
    comparison = compare(data, [today, spread, planned(data, "not simulated", [5])])
    before, after = (s.outcome.table("priority")["response_minutes"] for s in (today, spread))
    table = comparison.by_priority(comparison.others[0])
    assert table.index.tolist() == ["1", "2", "3"]
    for priority, text in table["Change (95% interval)"].items():
        assert text.startswith(f"−{before[priority] - after[priority]:.2f} min (−")
    assert comparison.by_priority(comparison.others[1]) is None


def test_cells_and_incidents_that_change_district():
    data, today, _ = pair()
    added = planned(data, "added", [*TODAY, 77])
    changed = added.plan.assignment != today.plan.assignment
    (entry,) = compare(data, [today, added]).others
    assert entry.changed_cells == changed.sum() > 0
    assert (
        entry.changed_incident_share
        == np.isin(data.region.incident_cells, changed.nonzero()).mean()
    )
    assert entry.changes.startswith(f"1 station added; {changed.sum()} hexagons with ")


@pytest.mark.parametrize(
    ("stations", "counts"),
    [
        (TODAY, (0, 0, 0)),
        (SPREAD, (5, 0, 0)),
        ([*TODAY[2:], 77], (1, 0, 1)),
        ([0, *SPREAD], (4, 1, 0)),
    ],
)
def test_stations_moved_added_and_closed(stations, counts):
    data, today, _ = pair()
    (entry,) = compare(data, [today, planned(data, "other", stations)]).others
    assert (entry.moved, entry.opened, entry.closed) == counts


def test_shares_within_different_targets_are_not_compared():
    data, today, spread = pair()
    comparison = compare(data, [today, simulated(data, spread, target_minutes=5)])
    row = comparison.table(comparison.others[0]).loc["Reached within 5 minutes"]
    assert set(row.drop("Scenario")) == {"–"}
    assert "different target times" in comparison.caveats[-1]


def test_json_and_text_hold_names_as_they_are_and_no_nan():
    data, today, spread = pair()
    scenarios = [
        today,
        *(replace(spread, name=name) for name in AWKWARD[:2]),
        planned(data, "$a$", [5]),
    ]
    comparison = compare(data, scenarios)
    parsed = json.loads(json.dumps(comparison.to_json(), allow_nan=False))
    assert [each["name"] for each in parsed["scenarios"]] == ["current", *AWKWARD[:3]]
    assert all(f"“{name}” against “current”" in comparison.to_text() for name in AWKWARD[:3])
    assert "nan" not in comparison.to_text().lower().split()


def test_too_few_scenarios_or_an_unknown_baseline():
    data, today, spread = pair()
    with pytest.raises(InputError, match="at least two"):
        compare(data, [])
    with pytest.raises(InputError, match="two different"):
        compare(data, [today, today])
    with pytest.raises(InputError, match="Choose from “current” and “spread”"):
        compare(data, [today, spread], "other")
