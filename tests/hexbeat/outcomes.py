"""Synthetic studies and scenarios for the tests of everything that shows results."""

from dataclasses import replace
from functools import cache

import numpy as np
import shapely

from districting import Plan, Station
from hexbeat.model.scenario import CURRENT, Scenario
from hexbeat.model.study_data import Backdrop, StudyData
from simulation import SimulationSettings, simulate
from tests.builders import hex_region, nearest_plan

AWKWARD = ("<b>x</b>", "=1+1", "$a$", "../x", "Wache Süd")
TODAY = (0, 1, 10, 11, 20)
"""Crowded into one corner of the town, so that it is easy to do better."""
SPREAD = (22, 27, 55, 72, 77)
CREDIT = "Roads © Synthetic Survey"


def study_of(region, stations, names=None):
    """A study whose stations of today stand in the given cells."""
    names = names or [f"Station {number}" for number in range(1, len(stations) + 1)]
    region = replace(region, stations=tuple(map(Station, names, map(int, stations))))
    current = Plan(
        nearest_plan(region, stations).assignment, dict(zip(stations, names, strict=True))
    )
    road = shapely.linestrings([region.centres[[0, -1]]])
    backdrop = Backdrop(
        major_roads=road,
        outline=shapely.convex_hull(shapely.multipoints(region.centres)),
        credits=(CREDIT,),
    )
    return StudyData(region=region, backdrop=backdrop, current=current, notes=("A <i>note</i>.",))


@cache
def town(names=None):
    """100 cells and five stations, in the far north, where degrees are not square."""
    region = hex_region(10, 10, incidents=1500)
    north = lambda points: points * [2, 1] + [0, 60]  # noqa: E731
    region = replace(
        region, centres=north(region.centres), shapes=shapely.transform(region.shapes, north)
    )
    return study_of(region, TODAY, names)


@cache
def city():
    """900 cells and 42 stations with long names."""
    stations = np.random.default_rng(1).choice(900, 42, replace=False).tolist()
    names = [f"Fire and Rescue Station #{number}" for number in range(1, 43)]
    return study_of(hex_region(30, 30, incidents=2000), stations, names)


def planned(data, name, stations=None):
    """A scenario that is not simulated: today's, or one around the given stations."""
    if stations is None:
        return Scenario(name=name, plan=data.current, origin="current")
    return Scenario(name=name, plan=nearest_plan(data.region, stations))


def simulated(data, scenario, **settings):
    """The scenario with its outcome."""
    chosen = SimulationSettings(**{"runs": 4, "vehicles": 12, "traffic_spread": 0.2, **settings})
    outcome = simulate(data.region, scenario.plan, chosen, threads=1)
    return replace(scenario, simulation=chosen, outcome=outcome)


@cache
def pair(names=None):
    """The town, today's layout and a far better one, both simulated."""
    data = town(names)
    today, better = planned(data, CURRENT), planned(data, "spread", SPREAD)
    return data, simulated(data, today), simulated(data, better)
