"""The engine against queueing theory, on independent samples of Poisson arrivals."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tests.simulation.towns import outcome_of, town

SAMPLES, INCIDENTS, MEAN_MINUTES = 12, 50_000, 30.0


def sample_outcomes(drive, on_duty, loads, *, by, scene=None, service="police", **settings):
    """`loads` are in Erlangs, for each priority or each cell as `by` says."""
    outcomes = []
    for seed in range(SAMPLES):
        random = np.random.default_rng(seed)
        minutes = random.exponential(MEAN_MINUTES / sum(loads), INCIDENTS).cumsum()
        kind = random.choice(len(loads), INCIDENTS, p=np.divide(loads, sum(loads)))
        lengths = scene(random) if scene else random.exponential(MEAN_MINUTES, INCIDENTS)
        column = {"priority": kind + 1} if by == "priority" else {"cells": kind}
        region = replace(town(drive, minutes, scene_minutes=lengths, **column), service=service)
        rules = {"unanswered_hours": 168, "seed": seed, **settings}
        outcomes.append(outcome_of(region, on_duty, **rules))
    return outcomes


def assert_agrees(samples, theory):
    """Theory lies in the 99.9% interval, and that is narrow enough to mean something."""
    samples = np.array(samples)
    half = stats.t.ppf(0.9995, SAMPLES - 1) * stats.sem(samples, axis=0)
    assert np.all(np.abs(samples.mean(axis=0) - theory) < half)
    assert np.all(half < 0.12 * np.asarray(theory))


def erlang_c(vehicles, load):
    queueing = load**vehicles / math.factorial(vehicles) / (1 - load / vehicles)
    return queueing / (queueing + sum(load**k / math.factorial(k) for k in range(vehicles)))


@pytest.mark.parametrize(("vehicles", "load"), [(1, 0.6), (3, 2.1), (8, 6.0)])
def test_one_station_waits_as_erlang_c_says(vehicles, load):
    outcomes = sample_outcomes([[0]], vehicles, [load], by="priority", target_minutes=5)
    waits, rate = erlang_c(vehicles, load), (vehicles - load) / MEAN_MINUTES
    theory = {
        "dispatch_minutes": waits / rate,
        "within_target_share": 1 - waits * math.exp(-5 * rate),
        "response_p90_minutes": math.log(waits / 0.1) / rate,
        "busy_share": load / vehicles,
    }
    assert_agrees([[o.estimate(key).mean for key in theory] for o in outcomes], [*theory.values()])


def cobham(residual_work, shares):
    ahead = np.concatenate([[0], np.cumsum(shares)])
    return residual_work / ((1 - ahead[:-1]) * (1 - ahead[1:]))


def test_priorities_wait_as_cobham_says_with_several_vehicles():
    loads = np.array([0.5, 0.7, 0.9])
    outcomes = sample_outcomes([[0]], 3, loads, by="priority")
    theory = cobham(erlang_c(3, loads.sum()) * MEAN_MINUTES / 3, loads / 3)
    assert_agrees([o.table("priority")["dispatch_minutes"] for o in outcomes], theory)


def test_priorities_wait_as_cobham_says_when_driving_is_part_of_the_service():
    # 5 minutes each way and 0 to 40 on scene: a service time that is uniform from 10 to 50.
    loads = np.array([0.3, 0.4])
    outcomes = sample_outcomes(
        [[5]], 1, loads, by="priority", scene=lambda random: random.uniform(0, 40, INCIDENTS)
    )
    second_moment = MEAN_MINUTES**2 + 40**2 / 12
    theory = cobham(loads.sum() / MEAN_MINUTES * second_moment / 2, loads)
    assert_agrees([o.table("priority")["dispatch_minutes"] for o in outcomes], theory)


def steady_state(rates):
    balance = np.vstack([(rates - np.diag(rates.sum(axis=1))).T, np.ones(len(rates))])
    return np.linalg.lstsq(balance, [0] * len(rates) + [1])[0]


def hypercube(preferences, loads):
    """Larson's model without a queue: each vehicle's busy share, and each cell's shares of
    incidents that are lost and, of the others, that another station answers."""
    states = list(itertools.product([0, 1], repeat=len(loads)))
    rates = np.zeros((len(states), len(states)))
    for row, state in enumerate(states):
        moves = [(vehicle, 1.0) for vehicle in np.flatnonzero(state)]
        for order, load in zip(preferences, loads, strict=True):
            moves += [(vehicle, load) for vehicle in order if not state[vehicle]][:1]
        for vehicle, rate in moves:
            rates[row, row ^ (1 << (len(loads) - 1 - vehicle))] += rate
    chances = steady_state(rates)
    busy, lost = chances @ np.array(states), chances[-1]
    return busy, lost, (busy - lost) / (1 - lost)


@pytest.mark.parametrize("policy", ["district", "nearest"])
@pytest.mark.parametrize(
    ("preferences", "loads"),
    [([(0, 1), (1, 0)], [0.9, 0.2]), ([(0, 2, 1), (1, 0, 2), (2, 0, 1)], [0.9, 0.1, 0.5])],
)
def test_stations_that_exchange_follow_the_hypercube_model(preferences, loads, policy):
    drive = np.argsort(preferences, axis=1).T * 1e-4  # too short to count, but they rank
    outcomes = sample_outcomes(drive, 1, loads, by="cell", unanswered_hours=1e-6, policy=policy)
    busy, lost, helped = hypercube(preferences, loads)
    tables = [outcome.table("district") for outcome in outcomes]
    assert_agrees([table["busy_share"] for table in tables], busy)
    assert_agrees([table["exchange_share"] for table in tables], helped)
    assert_agrees([o.estimate("unanswered").mean / INCIDENTS for o in outcomes], lost)


def beat_hypercube(drive, beats, loads, policy):
    """Larson's model with each free car anywhere in its beat, in proportion to the loads. Gives
    each car's busy share, and each cell's mean drive and share of calls that another beat answers.
    """
    cars = range(max(beats) + 1)
    members = [np.flatnonzero(np.equal(beats, car)) for car in cars]
    states = list(itertools.product([0, 1], repeat=len(cars)))
    sent, driven = np.zeros((2, len(states), len(loads), len(cars)))
    for (row, state), cell, places in itertools.product(
        enumerate(states[:-1]), range(len(loads)), itertools.product(*members)
    ):
        chance = np.prod([loads[at] / loads[members[car]].sum() for car, at in enumerate(places)])
        free = [car for car in cars if not state[car]]
        nearest = min(free, key=lambda car: drive[places[car], cell])
        car = beats[cell] if policy == "district" and beats[cell] in free else nearest
        sent[row, cell, car] += chance
        driven[row, cell, car] += chance * drive[places[car], cell]
    rates = np.zeros((len(states), len(states)))
    for (row, state), car in itertools.product(enumerate(states), cars):
        rates[row, row ^ (1 << (cars[-1] - car))] = 1 if state[car] else loads @ sent[row, :, car]
    chances = steady_state(rates)
    answered, by_car = 1 - chances[-1], np.tensordot(chances, sent, 1)
    own = by_car[np.arange(len(loads)), beats] / answered
    helped = np.bincount(beats, loads * (1 - own)) / np.bincount(beats, loads)
    return chances @ np.array(states), chances @ driven.sum(axis=2) / answered, helped


@pytest.mark.parametrize("policy", ["district", "nearest"])
def test_one_car_beats_follow_the_hypercube_model(policy):
    points = np.array([0, 1.3, 3.1, 4.0, 6.4, 7.5, 11.8])
    drive = (np.abs(points[:, None] - points) + 0.5) * 1e-4  # too short to count as busy
    beats, loads = np.array([0, 0, 0, 1, 1, 2, 2]), np.array([0.1, 0.15, 0.4, 0.3, 0.1, 0.1, 0.25])
    outcomes = sample_outcomes(
        drive,
        1,
        loads,
        by="cell",
        service="patrol",
        assignment=np.array([1, 3, 5])[beats],
        unanswered_hours=1e-9,
        turnout_minutes=3,
        policy=policy,
    )
    busy, minutes, helped = beat_hypercube(drive, beats, loads, policy)
    tables = [outcome.table("district") for outcome in outcomes]
    assert_agrees([table["busy_share"] for table in tables], busy)
    assert_agrees([table["exchange_share"] for table in tables], helped)
    assert_agrees([outcome.by_cell()["response_minutes"] for outcome in outcomes], minutes)


def test_other_duties_fill_their_share_and_delay_calls_as_a_first_priority_would():
    outcomes = sample_outcomes([[0]], 1, [0.4], by="priority", other_duties_share=0.3)
    residual_work = (0.4 * 2 + 0.3) * MEAN_MINUTES / 2  # calls are exponential, duties fixed
    waits = [outcome.estimate("dispatch_minutes").mean for outcome in outcomes]
    assert_agrees(waits, cobham(residual_work, np.array([0.3, 0.4]))[1])
    assert_agrees([o.summary()["vehicles"]["other_duties"] for o in outcomes], 0.3)
