"""The fewest vehicles for a standard, against queueing theory and against trying each number."""

import math
from dataclasses import replace

import numpy as np
import pytest

from districting import InputError, Plan
from simulation import SimulationSettings, Standard, simulate, size_fleet
from tests.simulation.test_theory import erlang_c
from tests.simulation.towns import town, with_incidents

DAY = 1440
ONE = Plan(np.array([0]))
FLAT = SimulationSettings(
    runs=1, staffing="heuristic", shift_hours=24, minimum_vehicles=1, traffic_spread=0
)


def steady(load, count=40_000, drive=0.0, **columns):
    """One cell with Poisson calls of half an hour on average."""
    random = np.random.default_rng(1)
    minutes = random.exponential(30 / load, count).cumsum()
    return town([[drive]], minutes, scene_minutes=random.exponential(30, count), **columns)


def in_bursts(earlier, later, **columns):
    """So many calls at once each noon, in the earlier and in the later of two equal halves."""
    counts = [earlier] * (7 * later) + [later] * (7 * earlier)
    minutes = np.repeat(np.arange(len(counts)) * DAY + 720, counts)
    return town([[1]], minutes, scene_minutes=30, **columns)


@pytest.mark.parametrize(("load", "share"), [(2, 0.9), (6, 0.8), (6, 0.98)])
def test_one_station_needs_what_erlang_c_says(load, share):
    def in_time(vehicles):
        return 1 - erlang_c(vehicles, load) * math.exp(-5 * (vehicles - load) / 30)

    fewest = next(number for number in range(load + 1, 30) if in_time(number) >= share)
    size = size_fleet(steady(load), ONE, Standard(minutes=5, share=share), FLAT)
    assert size.vehicles == fewest
    assert size.within_target_share == pytest.approx(in_time(fewest), abs=0.02)


def test_a_standard_for_the_mean_needs_what_erlang_c_says():
    fewest = next(n for n in range(4, 30) if erlang_c(n, 3) * 30 / (n - 3) <= 2)
    size = size_fleet(steady(3), ONE, Standard(minutes=2), FLAT)
    assert size.vehicles == fewest and "a mean of" in size.explanation


def test_the_roster_holds_when_simulated_alone_and_one_vehicle_fewer_does_not():
    random = np.random.default_rng(0)
    minutes, cells = np.sort(random.uniform(0, 28 * DAY, 4000)), random.integers(0, 2, 4000)
    region, plan = town([[2, 9], [9, 2]], minutes, cells, scene_minutes=35), Plan(np.arange(2))
    settings = SimulationSettings(runs=2, target_minutes=6)
    size = size_fleet(region, plan, Standard(minutes=6, share=0.9), settings)

    def share(vehicles, **period):
        asked = settings.replace(vehicles=vehicles, staff_end=size.split, **period)
        return simulate(region, plan, asked).estimate("within_target_share").mean

    found, needed = round(size.found.outcome.vehicles), round(size.vehicles)
    assert share(found - 1, end=size.split) < 0.9 <= share(found, end=size.split)
    assert share(needed, start=size.split) == pytest.approx(size.within_target_share)
    assert size.within_target_share >= 0.9
    assert np.sum(size.summary()["roster"]) == needed * 168


def test_a_fleet_that_falls_short_on_the_later_days_is_said_to_and_gets_more():
    size = size_fleet(in_bursts(2, 4), ONE, Standard(minutes=5, share=1), FLAT)
    answer = size.summary()
    assert (answer["found_vehicles"], answer["checked_share"], answer["vehicles"]) == (2, 0.5, 4)
    assert "falls short" in size.explanation and size.within_target_share == 1


def test_quieter_later_days_take_no_vehicle_away():
    size = size_fleet(in_bursts(4, 2), ONE, Standard(minutes=5, share=1), FLAT)
    assert size.vehicles == 4 and "falls short" not in size.explanation


def test_where_no_fleet_is_enough_the_stations_are_too_far_and_the_time_offered_works():
    region = town([[1, 12], [12, 1]], np.arange(400) * 100, np.arange(400) % 4 == 0)
    plan, settings = Plan(np.array([0, 0])), FLAT.replace(handling_minutes=1.5)
    size = size_fleet(region, plan, Standard(minutes=10, share=0.9), settings)
    assert (size.vehicles, size.summary()["roster"]) == (None, None)
    assert size.within_target_share == pytest.approx(0.75, abs=0.01)
    for words in ("stations are too far", "takes 1.5 minutes", "allow 13.5 minutes"):
        assert words in size.explanation
    assert size_fleet(region, plan, Standard(minutes=13.5, share=0.9), settings).vehicles == 1


def test_beats_have_no_stations_to_blame():
    region = replace(steady(1, 400, drive=8), service="patrol")
    size = size_fleet(region, ONE, Standard(minutes=5, share=0.9), FLAT)
    assert size.vehicles is None and "station" not in size.explanation


def test_a_standard_for_one_priority_says_what_becomes_of_the_others():
    region = in_bursts(4, 4)
    region = with_incidents(
        region,
        priority=np.resize([1, 2, 2, 2], len(region.incidents)),
        priority_names=("Urgent", "Routine"),
    )
    standard = Standard(minutes=5, share=1, priority="urgent")
    size = size_fleet(region, ONE, standard, FLAT)
    assert size.vehicles == 1 and "the wait for a vehicle is 48.0 minutes" in size.explanation
    impatient = size_fleet(region, ONE, standard, FLAT.replace(unanswered_hours=0.25))
    assert "75.0% of all incidents go unanswered" in impatient.explanation


def test_the_clock_may_start_at_dispatch_and_stop_at_the_last_vehicle():
    region, standard = in_bursts(2, 2, vehicles=3), Standard(minutes=5, share=1)
    changes = [{}, {"until": "all"}, {"clock": "dispatch"}]
    sizes = [size_fleet(region, ONE, standard.replace(**each), FLAT) for each in changes]
    assert [size.vehicles for size in sizes] == [2, 6, 1]


def test_what_cannot_be_checked_is_refused_with_a_remedy():
    standard = Standard(minutes=5, share=0.9)
    with pytest.raises(InputError, match="all of one day"):
        size_fleet(town([[1]], [60, 120, 180]), ONE, standard, FLAT)
    with pytest.raises(InputError, match="no priority 'Fire'"):
        size_fleet(in_bursts(1, 1), ONE, standard.replace(priority="Fire"), FLAT)
    region = town([[1]], np.arange(4) * DAY, priority=np.array([1, 2, 2, 2]))
    with pytest.raises(InputError, match="One half of the period has no call"):
        size_fleet(region, ONE, standard.replace(priority="1"), FLAT)
