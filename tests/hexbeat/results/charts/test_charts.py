import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hexbeat.results import charts
from hexbeat.results.charts.series import incidents_an_hour
from hexbeat.results.plans import districts_of
from tests.builders import make_incidents
from tests.hexbeat.outcomes import AWKWARD, pair, planned, simulated


def rows_of(chart):
    """The data of a chart's first layer, once the chart has passed Vega-Lite's schema."""
    spec = chart.to_dict()
    source = spec.get("data") or spec["layer"][0]["data"]
    return pd.DataFrame(spec["datasets"][source["name"]])


def test_demand_is_a_mean_over_the_weeks():
    # Eight days hold two Mondays and one of each other day.
    rates = incidents_an_hour(make_incidents([30, 31, 32, 1440 + 90, 7 * 1440 + 30]))
    assert (rates[0], rates[25], rates.sum()) == (2, 1, 3)
    assert np.isnan(incidents_an_hour(make_incidents([30]))[24:]).all()


def test_demand_goes_by_day_where_only_dates_are_known():
    incidents = make_incidents(np.arange(14) * 1440)
    assert len(rows_of(charts.demand_chart(incidents))) == 168
    by_day = rows_of(charts.demand_chart(replace(incidents, has_time_of_day=False)))
    assert by_day["value"].tolist() == [1] * 7


@pytest.mark.parametrize("period", ["day", "week"])
def test_the_stack_adds_up_to_the_vehicles_in_all_states(period):
    outcome = pair()[1].outcome
    rows = rows_of(charts.status_chart(outcome, period))
    totals = rows.groupby("hour")["value"].sum().iloc[1:-1]
    assert totals.to_numpy() == pytest.approx(outcome.status(period).sum(axis=1).to_numpy())
    assert "On patrol" not in set(rows["series"])


def test_staffing_is_drawn_for_every_station_and_hour():
    data, today, _ = pair()
    rows = rows_of(charts.staffing_chart(today.outcome, districts_of(data, today.plan)))
    for column, (_, shifts) in enumerate(rows.groupby("row")):
        hourly = np.repeat(shifts["value"], shifts["span"])
        assert hourly.tolist() == today.outcome.staffing.on_duty[:, column].tolist()


def test_bars_show_each_priority_with_its_interval():
    outcome = pair()[1].outcome
    rows = rows_of(charts.priority_chart({"a": outcome}, "within_target_share"))
    table = outcome.table("priority")
    assert rows["value"].tolist() == pytest.approx(100 * table["within_target_share"])
    assert rows["high"].tolist() == pytest.approx(100 * table["within_target_share_high"])


def test_recorded_times_are_charted_where_there_are_any():
    data, today, _ = pair()
    assert charts.recorded_chart(today.outcome) is None
    count = len(data.region.incidents)
    incidents = replace(
        data.region.incidents, dispatch_minutes=np.ones(count), arrival_minutes=np.full(count, 7.0)
    )
    data = replace(data, region=replace(data.region, incidents=incidents))
    rows = rows_of(
        charts.recorded_chart(simulated(data, planned(data, "a"), traffic="none").outcome)
    )
    assert set(rows["series"]) == {"Recorded", "Simulated"}
    assert set(rows.loc[rows["series"] == "Recorded", "value"]) in ({6}, {7})


@pytest.mark.parametrize(
    "chart", [charts.hourly_chart, charts.status_overlay_chart, charts.priority_chart]
)
def test_names_are_values_and_never_fields(chart):
    names = [*AWKWARD, "a.b[0]", "hour", "value"]
    drawn = chart(dict.fromkeys(names, pair()[1].outcome))
    assert list(dict.fromkeys(rows_of(drawn)["series"])) == names
    assert '"field": "a.b' not in json.dumps(drawn.to_dict(validate=False))


def test_the_trade_off_leaves_out_cases_without_a_plan():
    table = pd.DataFrame({"p": [3, 4, 5, 3], "t": [None, 8.0, 7.0, 9.0], "c": ["C2"] * 3 + ["C0"]})
    chart = charts.trade_off_chart(
        table, "p", "t", x_title="Stations", y_title="Minutes", series="c", reference=("Today", 8.5)
    )
    assert rows_of(chart)[["x", "y", "series"]].values.tolist() == [
        [4, 8, "C2"],
        [5, 7, "C2"],
        [3, 9, "C0"],
    ]
