"""The engine against queueing theory, on independent samples of Poisson arrivals."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

from tests.simulation.towns import outcome_of, town

SAMPLES, INCIDENTS, MEAN_MINUTES = 12, 50_000, 30.0


def sample_outcomes(drive, on_duty, loads, *, by, scene=None, **settings):
    """`loads` are in Erlangs, for each priority or each cell as `by` says."""
    outcomes = []
    for seed in range(SAMPLES):
        random = np.random.default_rng(seed)
        minutes = random.exponential(MEAN_MINUTES / sum(loads), INCIDENTS).cumsum()
        kind = random.choice(len(loads), INCIDENTS, p=np.divide(loads, sum(loads)))
        lengths = scene(random) if scene else random.exponential(MEAN_MINUTES, INCIDENTS)
        column = {"priority": kind + 1} if by == "priority" else {"cells": kind}
        region = town(drive, minutes, scene_minutes=lengths, **column)
        outcomes.append(outcome_of(region, on_duty, **{"unanswered_hours": 168, **settings}))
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
    balance = np.vstack([(rates - np.diag(rates.sum(axis=1))).T, np.ones(len(states))])
    chances = np.linalg.lstsq(balance, [0] * len(states) + [1])[0]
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
