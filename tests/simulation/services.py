"""Three synthetic services whose clock, fleet and other duties are known."""

from dataclasses import replace
from functools import cache

import numpy as np

from districting import Station
from tests.builders import hex_region, nearest_plan
from tests.simulation.plain_service import Kind, with_records

STATIONS = (100, 26, 33, 68, 111, 117)
HANDLING = (1.0, 2.0)


def _crews(stations, first_hour=0, hours=24):
    return [(station, first_hour, hours) for station in stations]


THREE_SHIFTS = [crew for hour in (6, 14, 22) for crew in _crews(STATIONS, hour, 8)]
KINDS = {
    "fire": [
        Kind("Engine", _crews(STATIONS), other_duties=0.15, scene=18),
        Kind(
            "Medic",
            _crews(STATIONS[:4]) + _crews(STATIONS[3:], 8, 12),
            *(0.8, 1.4, 1.1),
            other_duties=0.1,
            scene=45,
            asked=0.5,
        ),
    ],
    "police": [Kind("Car", _crews(STATIONS) + _crews(STATIONS[:3], 11, 10), other_duties=0.25)],
    "patrol": [
        Kind("Car", _crews(STATIONS) + _crews(STATIONS[:2], 11, 10), 0, 1.5, 1.2, other_duties=0.25)
    ],
}
_CALLS_AN_HOUR = {"fire": 4, "police": 6, "patrol": 6}


@cache
def service(name, days=42, seed=0):
    """A region with the service's records, and the plan under which they were made."""
    region = hex_region(12, 12, incidents=2000, stations=STATIONS, seed=seed)
    plan = nearest_plan(region, STATIONS)
    options = {"days": days, "calls_an_hour": _CALLS_AN_HOUR[name], "handling": HANDLING}
    return with_records(region, plan, KINDS[name], name, seed=seed, **options), plan


def true_roster(kind, plan):
    on_duty = np.zeros((168, len(plan.stations)), dtype=int)
    for home, first_hour, hours in kind.crews:
        on_duty[:, plan.districts[home]] += (np.arange(168) - first_hour) % 24 < hours
    return on_duty


def with_wrong_stations(region, seed):
    cells = np.random.default_rng(seed).choice(len(region), len(region.stations), replace=False)
    return replace(region, stations=tuple(Station(f"Wrong {c}", int(c)) for c in cells))
