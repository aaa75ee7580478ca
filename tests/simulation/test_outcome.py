import io
import json
import threading
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from districting import InputError, Plan
from simulation import (
    MEASURES,
    STATES,
    Outcome,
    SimulationSettings,
    difference,
    difference_table,
    simulate,
    warm_up,
)
from simulation.engine.loop import replay
from tests.builders import hex_region, nearest_plan
from tests.simulation.towns import engine_of, outcome_of, town, with_incidents

REGION = hex_region(incidents=2500, stations=(7, 28))
PLAN = nearest_plan(REGION, [7, 28])
RULES = {"traffic_spread": 0.3, "unanswered_hours": 0.3}
RUNS = 6


@pytest.fixture(scope="module")
def outcome():
    return outcome_of(REGION, 4, PLAN.assignment, runs=RUNS, **RULES)


@pytest.fixture(scope="module")
def records():
    """A row for each incident of each run of `outcome`."""
    engine = engine_of(REGION, 4, PLAN.assignment, **RULES)
    frames = [
        pd.DataFrame(engine.run(run).responses).join(pd.DataFrame(engine.calls)).assign(run=run)
        for run in range(RUNS)
    ]
    table = pd.concat(frames)
    answered = table["sent"] > 0
    return table.assign(
        response=(table["arrival"] - table["time"]).where(answered),
        delay=(table["dispatched"] - table["time"]).where(answered),
        district=table["station"],
        hour=table["time"] // 60 % 24,
    )


def plain_measures(rows):
    return pd.Series(
        {
            "response_minutes": rows["response"].mean(),
            "response_median_minutes": rows["response"].median(),
            "response_p90_minutes": rows["response"].quantile(0.9),
            "within_target_share": (rows["response"] <= 10).mean(),
            "dispatch_minutes": rows["delay"].mean(),
            "unanswered": rows["response"].isna().sum(),
            "unsent_share": 1 - rows["sent"].sum() / rows["vehicles"].sum(),
            "exchange_share": rows["helpers"].sum() / rows["sent"].sum(),
            "driving_hours": rows["driving"].sum() / 60,
        }
    )


@pytest.mark.parametrize("by", ["priority", "district", "hour"])
def test_measures_and_intervals_match_a_plain_recomputation(outcome, records, by):
    by_run = records.groupby([by, "run"]).apply(plain_measures).groupby(by)
    table, half = outcome.table(by), stats.t.ppf(0.975, RUNS - 1) * by_run.sem()
    assert table["unanswered"].sum() > 0
    for key, mean in by_run.mean().items():
        assert table[key].to_numpy() == pytest.approx(mean)
        assert table[f"{key}_low"].to_numpy() == pytest.approx(mean - half[key], abs=1e-8)
        assert table[f"{key}_high"].to_numpy() == pytest.approx(mean + half[key], abs=1e-8)


def test_response_by_cell_matches_a_plain_recomputation(outcome, records):
    by_run = records.groupby(["cell", "run"])["response"].mean().groupby("cell")
    table = outcome.by_cell()
    high = by_run.mean() + stats.t.ppf(0.975, by_run.count() - 1) * by_run.sem()
    assert table["response_minutes"].isna().sum() > 0
    for column, plain in {"response_minutes": by_run.mean(), "response_minutes_high": high}.items():
        assert table[column].to_numpy() == pytest.approx(plain.reindex(table.index), nan_ok=True)


def test_the_summary_is_json_with_the_headline_figures(outcome, records):
    summary = json.loads(json.dumps(outcome.summary(), allow_nan=False))
    plain = records.groupby("run").apply(plain_measures).mean()
    assert {key: summary[key] for key in plain.index} == pytest.approx(plain.to_dict())
    assert (summary["incidents"], summary["runs"], summary["vehicles_on_duty"]) == (2500, RUNS, 8)
    assert list(summary["vehicles"]) == list(STATES)
    assert sum(summary["vehicles"].values()) == pytest.approx(8)
    assert set(summary["intervals"]) == set(MEASURES)


def test_what_is_unknown_is_none_in_the_summary():
    roster = (np.arange(168) == 100)[:, None]
    summary = outcome_of(town([[1]], [0]), roster).summary()
    assert (summary["unanswered"], summary["response_minutes"]) == (1, None)
    assert summary["intervals"]["unanswered"] == [None, None]


def test_status_curves_stack_up_to_the_vehicles_on_duty(outcome):
    assert outcome.status("day").sum(axis=1).tolist() == pytest.approx([8] * 24)
    assert outcome.status("week", district=1).sum(axis=1).tolist() == pytest.approx([4] * 168)


def test_hours_outside_the_period_have_no_status():
    status = outcome_of(town([[1]], [1440 + 70, 1440 + 130]), 1).status("week")
    assert status.dropna().index.tolist() == [25, 26]


def test_an_outcome_survives_storage_without_pickle(outcome):
    arrays, facts = outcome.to_parts()
    np.savez(file := io.BytesIO(), allow_pickle=False, **arrays)
    file.seek(0)
    again = Outcome.from_parts(np.load(file), json.loads(json.dumps(facts, allow_nan=False)))
    assert again.summary() == outcome.summary()
    assert again.to_parts()[1] == facts
    np.testing.assert_equal(again.to_parts()[0], arrays)


def test_a_damaged_outcome_is_refused(outcome):
    arrays, facts = outcome.to_parts()
    for name in arrays:
        with pytest.raises(InputError, match="damaged"):
            Outcome.from_parts(arrays | {name: np.zeros(3)}, facts)
    with pytest.raises(InputError, match="damaged"):
        Outcome.from_parts(arrays, {})
    for odd in (np.inf, 1j):
        with pytest.raises(InputError, match="not finite real"):
            Outcome.from_parts(arrays | {"samples": arrays["samples"] + odd}, facts)


def test_paired_intervals_are_students_and_far_narrower_than_unpaired_ones():
    region = town([[10, 10], [9.9, 9.9]], np.arange(200) * 100.0)
    settings = {"runs": 12, "traffic_spread": 0.3}
    far, near = (outcome_of(region, 2, [station] * 2, **settings) for station in (0, 1))
    other_seed = outcome_of(region, 2, [1, 1], seed=7, **settings)
    paired, unpaired = (difference(o, far, "response_minutes") for o in (near, other_seed))

    far_runs, near_runs, other_runs = (o.samples[:, 0, 0] for o in (far, near, other_seed))
    student = stats.ttest_rel(near_runs, far_runs).confidence_interval()
    welch = stats.ttest_ind(other_runs, far_runs, equal_var=False).confidence_interval()
    assert (paired.low, paired.high) == pytest.approx(tuple(student))
    assert (unpaired.low, unpaired.high) == pytest.approx(tuple(welch))
    assert (paired.paired, paired.is_clear, unpaired.paired) == (True, True, False)
    assert paired.relative == pytest.approx(-0.01)
    assert paired.high - paired.low < (unpaired.high - unpaired.low) / 50


def test_differences_by_priority_line_up_between_plans_of_other_sizes(outcome):
    other = outcome_of(REGION, 4, nearest_plan(REGION, [1, 15, 30]).assignment, runs=RUNS, **RULES)
    for by in ("priority", "hour"):
        change = other.table(by)["response_minutes"] - outcome.table(by)["response_minutes"]
        table = difference_table(other, outcome, by)
        assert table["response_minutes"].to_numpy() == pytest.approx(change)
    assert not difference(outcome, outcome, "busy_share").is_clear
    with pytest.raises(InputError, match="no measure 'speed'"):
        difference(other, outcome, "speed")


def test_simulated_times_stand_beside_recorded_ones_for_the_same_incidents():
    # The third incident has no record and the fourth an absurd one. The second waits 20 minutes.
    times = {"dispatch_minutes": [1, 2, np.nan, 1], "arrival_minutes": [5, 10, np.nan, 9000]}
    region = town([[5, 50], [50, 5]], [0, 10, 500, 900], [0, 0, 1, 1], **times)
    table = outcome_of(region, 1, [0, 0]).beside_recorded()
    assert table["span"].tolist() == ["dispatch to arrival", "call to arrival"]
    assert table.iloc[:, 2:].to_numpy() == pytest.approx(
        np.array([[2, 6, 5, 7.6, 5], [2, 7.5, 15, 9.5, 23]])
    )
    assert outcome_of(town([[5]], [0]), 1).beside_recorded().empty


def test_a_break_in_the_records_does_not_pass_for_quiet_weeks():
    week = np.arange(0, 168 * 60, 30)
    joined, apart = (
        outcome_of(town([[5]], np.concatenate([week, week + weeks * 168 * 60])), 2)
        for weeks in (1, 105)
    )
    assert apart.summary()["vehicles"] == joined.summary()["vehicles"]
    assert "104 weeks" in apart.notes[1]


def test_progress_rises_to_one_and_may_cancel():
    shares = []
    simulate(REGION, PLAN, SimulationSettings(runs=3), progress=lambda s, _: shares.append(s))
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)

    def cancel(share, step):
        if "run 2 of" in step:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulate(REGION, PLAN, SimulationSettings(runs=10_000), progress=cancel)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("simulation")]


def test_any_kind_of_array_runs_on_the_kernel_that_was_warmed_up():
    warm_up()
    drive = np.asfortranarray(REGION.drive, dtype=np.float32)
    drive.flags.writeable = False
    region = replace(REGION, drive=drive, incident_cells=REGION.incident_cells.astype(np.int32))
    simulate(region, PLAN, SimulationSettings(runs=1, patrol_share=0.5))
    assert len(replay.signatures) == 1


@pytest.mark.parametrize(
    ("region", "message"),
    [
        (with_incidents(REGION, has_time_of_day=False), "no time of day.* still be optimised"),
        (with_incidents(REGION, scene_minutes=np.full(2500, np.nan)), "nan minutes on scene"),
        (with_incidents(REGION, priority=np.full(2500, 9)), "9 as its priority"),
        (with_incidents(REGION, time=REGION.incidents.time[::-1]), "in order"),
        (replace(REGION, drive=REGION.drive * np.inf), "driving times"),
        (hex_region(3, 3), "36 cells and the region 9"),
    ],
)
def test_what_cannot_be_simulated_is_refused_with_its_cause(region, message):
    with pytest.raises(InputError, match=message):
        simulate(region, PLAN)


def test_a_period_without_incidents_is_refused():
    with pytest.raises(InputError, match="No incident lies"):
        simulate(
            town([[1]], [0]), Plan(np.array([0])), SimulationSettings(end=datetime(2020, 1, 1))
        )


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"runs": 0}, "Runs cannot be 0"),
        ({"shift_hours": 7}, "Shift length cannot be 7. Shifts must fill the day"),
        ({"reserve": (1, -1)}, "reserve cannot be -1"),
        ({"start": datetime(2024, 2, 1), "end": datetime(2024, 1, 1)}, "end after the start"),
        ({"staff_end": datetime(2024, 1, 1, tzinfo=UTC)}, "local time"),
    ],
)
def test_bad_settings_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        SimulationSettings(**values)
