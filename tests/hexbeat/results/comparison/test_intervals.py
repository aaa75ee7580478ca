from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from benchmarks.verdict_intervals import TOWNS, draw, long_run_change, scenarios
from hexbeat.results.comparison import compare
from hexbeat.results.comparison.figure import least_change, size_of
from simulation import MEASURES, difference
from simulation.periods import blocks_of, mean_of, percentile_of
from tests.hexbeat.outcomes import pair, simulated
from tests.hexbeat.results.comparison.made_up import NO_GROWTH, compared

RESPONSE = "response_minutes"


def change_in(town, seed, days=28, runs=1):
    before, after = scenarios(town, draw(town, days, seed), seed, runs)
    return difference(after.outcome, before.outcome, RESPONSE, over="days")


def test_the_interval_holds_the_long_run_gain_about_19_times_in_20():
    town = TOWNS["Few incidents"]
    truth, changes = long_run_change(town), [change_in(town, seed) for seed in range(100)]
    assert 90 <= sum(change.low <= truth <= change.high for change in changes) <= 99


def test_of_equal_plans_one_is_seldom_called_better():
    changes = [change_in(TOWNS["Equal plans"], seed) for seed in range(60)]
    sizes = [size_of(each, least_change(NO_GROWTH, "minutes", each.baseline)) for each in changes]
    assert sizes.count("useful") <= 3


def test_more_runs_do_not_shrink_the_interval_and_a_short_period_widens_it():
    def width(**options):
        changes = [change_in(TOWNS["No queues"], seed, **options) for seed in range(3)]
        return np.mean([change.high - change.low for change in changes])

    assert width(runs=30) > 0.8 * width(runs=1)
    assert width(days=4) > 2 * width(days=28)
    assert np.isnan(width(days=1))


def test_with_days_of_one_size_it_is_the_paired_t_test_on_their_means():
    ours, theirs = np.random.default_rng(0).gamma(2, size=(2, 9, 20))
    days = np.repeat(np.arange(9), 20)
    found = mean_of(ours.ravel(), days).less(mean_of(theirs.ravel(), days)).estimate()
    student = stats.ttest_rel(ours.mean(axis=1), theirs.mean(axis=1)).confidence_interval()
    assert (found.low, found.high) == pytest.approx(tuple(student))


def test_a_percentiles_interval_is_that_of_resampling_whole_days():
    random = np.random.default_rng(0)
    minutes = random.gamma(3, size=(60, 50)) * random.uniform(0.7, 1.3, (60, 1))
    found = percentile_of(minutes.reshape(1, -1), np.repeat(np.arange(60), 50), 0.9).estimate()
    resampled = np.quantile(minutes[random.integers(60, size=(400, 60))], 0.9, axis=(1, 2))
    assert found.high - found.low == pytest.approx(4 * resampled.std(), rel=0.25)


def test_a_long_period_goes_by_weeks():
    assert len(set(blocks_of(np.arange(28)))) == 28
    assert len(set(blocks_of(np.arange(364)))) == 52


def test_every_measure_has_an_interval_by_days_around_its_simulated_change():
    _, today, spread = pair()
    figures = compared(today, spread).others[0].figures
    for key in MEASURES:
        change = figures[key].change
        assert change == difference(spread.outcome, today.outcome, key, over="days")
        assert change.mean == pytest.approx(difference(spread.outcome, today.outcome, key).mean)
        assert change.low <= change.mean <= change.high


@pytest.mark.parametrize("has_records", [True, False])
def test_no_interval_leaves_the_possible_range(has_records):
    data, *both = pair()
    wild = {"runs": 2, "traffic_spread": 1.0, "target_minutes": 30, "end": "2024-01-02T01:00"}
    both = [simulated(data, each, **wild) for each in both]
    if not has_records:
        both = [replace(each, outcome=replace(each.outcome, records=None)) for each in both]
    numbers = compare(data, both, settings=NO_GROWTH).numbers()
    shares, before = numbers["unit"] == "share", numbers["value"] - numbers["change"]
    assert (numbers["low"].min(), numbers["high"][shares].max()) == (0, 1)
    assert (before + numbers["change_low"]).min() >= -1e-9
    assert (before + numbers["change_high"])[shares].max() <= 1 + 1e-9
