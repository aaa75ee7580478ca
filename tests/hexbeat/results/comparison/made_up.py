"""Scenarios whose response times are set by hand, so that the right verdict is known."""

from dataclasses import replace

import numpy as np

from hexbeat.results.comparison import ComparisonSettings, compare
from simulation import MEASURES
from tests.hexbeat.outcomes import pair

NO_GROWTH = ComparisonSettings(growth=0)


def records():
    return pair()[1].outcome.records


def by_day(*minutes):
    """For each incident, these values in turn from day to day."""
    return np.resize(minutes, 14)[records().day - records().day[0]]


def taking(name, minutes, *, fit="good", unanswered=0.0, plan=None):
    """A scenario in which each incident takes these minutes, in every run."""
    scenario = pair()[1]
    outcome, minutes = scenario.outcome, np.broadcast_to(minutes, len(records())).astype(float)
    samples = outcome.samples.copy()
    values = {
        "response_minutes": minutes.mean(),
        "response_p90_minutes": np.quantile(minutes, 0.9),
        "unanswered": unanswered,
    }
    for key, value in values.items():
        samples[:, 0, list(MEASURES).index(key)] = value
    kept = replace(
        records(),
        response_minutes=minutes,
        arrival=np.broadcast_to(minutes, records().arrival.shape),
        unanswered_share=np.zeros(len(minutes)),
    )
    outcome = replace(outcome, samples=samples, records=kept, assumed=(), fit=fit)
    return replace(
        scenario,
        name=name,
        origin="imported",
        plan=plan or scenario.plan,
        outcome=outcome,
        simulation=None,
    )


def compared(*scenarios, **settings):
    return compare(pair()[0], scenarios, settings=NO_GROWTH.replace(**settings))
