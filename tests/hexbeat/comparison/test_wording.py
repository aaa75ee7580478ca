from dataclasses import replace

import numpy as np
import pytest

from hexbeat.comparison import compare
from simulation import MEASURES
from tests.hexbeat.results import SPREAD, pair, planned, simulated


def with_runs(name, response, unanswered=0.0, p90=20.0):
    """A scenario whose runs gave these mean response times."""
    scenario = pair()[1]
    samples = scenario.outcome.samples[: len(response)].copy()
    samples[:, 0, list(MEASURES).index("response_minutes")] = response
    samples[:, 0, list(MEASURES).index("unanswered")] = unanswered
    samples[:, 0, list(MEASURES).index("response_p90_minutes")] = p90
    return replace(scenario, name=name, outcome=replace(scenario.outcome, samples=samples))


def compared(*scenarios):
    return compare(pair()[0], scenarios)


def test_a_clear_gain_says_which_by_how_much_and_how_surely():
    # The gains are 0.9, 1.1, 0.9 and 1.1 minutes: 60 ± 3.182 × 3.46 seconds.
    result = compared(with_runs("A", [10, 11, 9, 10]), with_runs("B", [9.1, 9.9, 8.1, 8.9]))
    assert result.headline == (
        "“B” is better than “A”: its mean response time is 60 seconds (10.0%) shorter, at 9.00 "
        "against 10.00 minutes. With 95% confidence, the gain is 49 to 71 seconds."
    )
    assert (result.best, result.caveats) == ("B", ())


def test_a_slight_gain_and_a_longer_tail_are_owned_up_to():
    result = compared(with_runs("A", [10, 10]), with_runs("B", [9.95, 9.95], p90=20.5))
    assert result.headline.startswith("“B” is slightly better than “A”")
    assert result.headline.endswith("90% are reached is 30 seconds longer, though.")


def test_the_baseline_can_win():
    result = compared(with_runs("A", [5, 5.1, 5, 5]), with_runs("B", [9, 9, 9, 9]))
    assert result.headline.startswith(
        "“A” is better than “B”: its mean response time is 4.0 minutes"
    )
    assert result.best == "A"


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ([10, 10, 10, 10], [9, 11, 9, 10.6], "no clear difference"),
        ([10, 11, 9, 10], [10, 11, 9, 10], "the same mean response time"),
        ([10], [9], "One run cannot tell"),
        ([10, 10], [np.nan, np.nan], "No incident is answered in “B”"),
    ],
)
def test_no_winner_without_evidence(first, second, words):
    result = compared(with_runs("A", first), with_runs("B", second))
    assert words in result.headline
    assert result.best is None


def test_of_three_the_best_must_also_beat_the_second():
    slow, quick = with_runs("A", [10, 10, 10, 10]), with_runs("B", [8, 8.1, 8, 8.1])
    assert compared(slow, quick, with_runs("C", [9, 9, 9, 9])).best == "B"
    close = compared(slow, quick, with_runs("C", [8.3, 7.9, 8.2, 7.9]))
    assert close.headline.endswith("“C” is too close to it to tell apart.")
    assert close.best is None


def test_a_shorter_time_with_more_unanswered_incidents_is_not_better():
    result = compared(with_runs("A", [10, 10.1]), with_runs("B", [8, 8], unanswered=30))
    assert result.headline.startswith("“B” is quicker than “A”")
    assert "But “B” leaves more incidents unanswered, 30.0 against 0.0" in result.headline
    assert result.best is None


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"vehicles": 20}, "20 vehicles on duty against 12"),
        ({"policy": "nearest"}, "different settings (Who is sent)"),
        ({"start": "2024-01-08T00:00"}, "incidents against 1,500"),
    ],
)
def test_unequal_terms_are_named(settings, words):
    data, today, spread = pair()
    result = compared(today, simulated(data, spread, **settings))
    assert words in result.headline
    assert words in result.caveats[0]
    assert result.best is None


def test_another_seed_unpairs_the_runs_but_is_fair():
    data, today, spread = pair()
    result = compared(today, simulated(data, spread, seed=2))
    assert result.best == "spread"
    assert "unpaired" in result.caveats[0]


def test_a_stale_simulation_has_no_winner():
    _, today, spread = pair()
    result = compared(today, replace(spread, stale_outcome=True))
    assert "data has changed" in result.headline
    assert result.best is None


def test_without_a_simulation_drives_are_compared_and_it_says_what_to_do():
    data, today, _ = pair()
    result = compared(today, planned(data, "spread", SPREAD))
    assert result.headline.startswith("In “spread” the mean drive to an incident is")
    assert "simulate “spread”" in result.headline
    assert result.best is None
