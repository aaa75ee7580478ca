from dataclasses import replace

import numpy as np
import pytest

from districting import PlanSettings
from hexbeat.results.comparison import Checks, compare
from hexbeat.results.comparison.wording import either
from tests.hexbeat.outcomes import SPREAD, pair, planned, simulated
from tests.hexbeat.results.comparison.made_up import by_day, compared, records, taking


def test_a_clear_gain_says_which_by_how_much_and_how_surely_and_urgent_incidents_come_first():
    urgent = records().priority == 1
    result = compared(taking("A", 10), taking("B", by_day(8.9, 9.1) - urgent * 1.5))
    gain = 60 + 90 * urgent.mean()
    assert result.headline.startswith(
        "“B” is better than “A”: the most urgent incidents (priority 1) are reached in 7.5 minutes "
        f"on average, 2.5 minutes sooner, and all incidents in 8.5 minutes, {gain:.0f} seconds "
        "sooner. Over the long run, the change for all incidents is very likely a gain of 8"
    )
    assert (result.best, result.recommendation, result.caveats) == ("B", "Adopt “B”.", ())


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        (6, 6 - 0.7 / 60, "quicker than “A” overall, but by too little to matter"),
        (20, 20 - 10 / 60, "but by too little to matter"),
        (6, 6 - by_day(0, 12) / 60, "but perhaps by too little to matter"),
        (10, by_day(8, 11.5), "no clear difference"),
        (10, 10, "the same mean response time"),
        (10, np.nan, "No incident is answered in “B”"),
    ],
)
def test_no_winner_unless_the_gain_is_sure_and_matters(before, after, words):
    result = compared(taking("A", before), taking("B", after))
    assert words in result.headline
    assert "better" not in result.headline
    assert result.best is None
    assert result.others[0].figures["response_minutes"].verdict != "better"


def test_the_planner_sets_what_matters():
    scenarios = taking("A", 6), taking("B", 5.5)
    assert compared(*scenarios).best == "B"
    assert compared(*scenarios, least_gain_seconds=31).best is None
    assert compared(*scenarios, least_gain_share=0.1).best is None


def test_urgent_incidents_can_decide_and_can_forbid():
    urgent = records().priority == 1
    share = urgent.mean()
    for_urgent = taking("B", 10 - urgent + share / (1 - share) * ~urgent)
    assert compared(taking("A", 10), for_urgent).best == "B"
    at_their_cost = compared(taking("A", 10), taking("B", np.where(urgent, 10.5, 8)))
    assert "gains for some incidents and loses for others" in at_their_cost.headline
    assert at_their_cost.best is None


@pytest.mark.parametrize(
    ("fit", "words"), [("poor", "the recorded times poorly"), ("unchecked", "is not checked")]
)
def test_a_poor_or_missing_self_check_is_in_the_first_sentence(fit, words):
    result = compared(taking("A", 10, fit=fit), taking("B", 9, fit=fit))
    assert words in result.headline.partition(":")[0]
    owns_up = {"poor": "only once the simulation matches", "unchecked": "an unchecked simulation"}
    assert owns_up[fit] in result.recommendation
    level = compared(taking("A", 10, fit=fit), taking("B", 10, fit=fit))
    assert level.recommendation.startswith("As far as a")


def test_a_constant_difference_is_not_taken_for_a_constant_result():
    result = compared(taking("A", by_day(8, 12)), taking("B", by_day(7, 11)))
    assert "very likely a gain of 60 seconds." in result.headline
    assert "same result" not in result.headline
    value = result.baseline.figures["response_minutes"].value
    assert value.high - value.low > 2


def test_a_longer_tail_is_owned_up_to():
    slow = np.arange(len(records())) % 5 == 0
    result = compared(taking("A", 10), taking("B", np.where(slow, 10.5, 8)))
    assert result.headline.endswith("90% are reached grows by 30 seconds.")


def test_the_baseline_can_win():
    result = compared(taking("A", 5), taking("B", 9))
    assert result.headline.startswith("“A” is better than “B”: under “B”, the most urgent")
    assert "4.0 minutes later" in result.headline
    assert (result.best, result.recommendation) == ("A", "Keep “A”.")


def test_of_three_the_best_must_also_beat_the_second():
    slow, quick = taking("A", 10), taking("B", 8)
    assert compared(slow, taking("C", 9), quick).best == "B"
    close = compared(slow, quick, taking("C", 8.05))
    assert close.headline.endswith("It is not surely and usefully ahead of “C”.")
    assert close.best is None


def test_a_shorter_time_with_more_unanswered_incidents_is_not_better():
    result = compared(taking("A", 10), taking("B", 8, unanswered=30))
    assert result.headline.startswith("“B” is quicker than “A”")
    assert "But “B” leaves more incidents unanswered, 30.0 against 0.0" in result.headline
    assert result.best is None


def test_outcomes_without_records_compare_with_a_caveat():
    _, *scenarios = pair()
    result = compared(*(replace(s, outcome=replace(s.outcome, records=None)) for s in scenarios))
    assert "cover chance in the traffic only" in result.caveats[0]
    assert "very likely" not in result.headline
    assert result.best is None
    assert result.others[0].worst_hit.after > result.others[0].worst_hit.before
    assert len(result.by_priority(result.others[0])) == 3


def test_a_plan_that_is_judged_on_its_own_few_incidents_is_flattered():
    _, today, spread = pair()
    for end, flattered in (("2024-01-08T00:00", True), ("2024-01-01T00:00", False)):
        later = spread.simulation.replace(start="2024-01-01T00:00")
        plan = replace(
            spread, settings=PlanSettings(stations=5, end=end), simulation=later, stale_plan=True
        )
        assert ("flatters it" in "".join(compared(today, plan).others[0].tried)) == flattered


def test_todays_borders_are_owned_up_to():
    data, today, spread = pair()
    doubtful = replace(data, borders_invented=True, misplaced_share=0.15)
    invented, misplaced = compare(doubtful, [today, spread]).caveats
    assert "are invented" in invented
    assert "puts 15% of the incidents in another district" in misplaced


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
    assert result.recommendation == "Simulate both again on equal terms before deciding."
    assert result.best is None


def test_settings_that_the_kind_of_service_fills_in_are_compared_as_they_were_used():
    data, today, spread = pair()
    fire = replace(data, region=replace(data.region, service="fire"))

    def caveats(policy):
        given = replace(spread, simulation=spread.simulation.replace(policy=policy))
        return " ".join(compare(fire, [today, given], checks=Checks(run=False)).caveats)

    assert "different settings (Who is sent)" in caveats("district")
    assert "different settings" not in caveats("nearest")
    assert "borders hardly affect response times" in caveats("nearest")


def test_the_recommendation_names_who_pays_for_a_gain_and_what_else_is_at_stake():
    data, _, spread = pair()
    in_first = data.current.districts[records().cell] == 0
    before, loser = taking("A", 10), "the district of Station 1"
    gain = compared(before, taking("B", np.where(in_first, 11, 8)))
    assert gain.recommendation == f"Adopt “B”, and plan for the longer wait in {loser}."
    level = compared(before, taking("B", 10 + in_first - in_first.mean()))
    assert level.recommendation.endswith(f"to “B”, and {loser} would wait longer.")
    uneven, even = taking("U", 8), taking("E", 10, plan=spread.plan)
    assert compared(even, uneven).recommendation.endswith("if you can accept less even workloads.")
    assert compared(uneven, even).recommendation.endswith("though “E” shares the work more evenly.")


def test_alternatives_share_their_words():
    assert either(["2 vehicles instead of 3", "4 vehicles instead of 3"]) == (
        "2 or 4 vehicles instead of 3"
    )
    assert (
        either(["drives a bit shorter", "drives a bit longer"]) == "drives a bit shorter or longer"
    )


def test_another_seed_is_fair():
    data, today, spread = pair()
    result = compared(today, simulated(data, spread, seed=2))
    assert result.best == "spread"
    assert "the same traffic" in result.caveats[0]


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
