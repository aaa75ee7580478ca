"""Does a comparison's 95% interval contain the long-run gain, and are equal plans called equal?

    python -m benchmarks.verdict_intervals [TRIALS]

Each trial draws four weeks of synthetic incidents, in which whole days are busier than others
and lean to one side of town. The long-run gain is worked out exactly where nobody ever waits,
and from 4,000 weeks where there are queues. Equal plans are mirror images in a symmetric town.
"""

import sys
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from benchmarks.measuring import print_header, print_row
from districting import Plan, Region
from hexbeat.model.scenario import Scenario
from hexbeat.model.study_data import StudyData
from hexbeat.results.comparison import ComparisonSettings, compare
from simulation import SimulationSettings, Staffing, difference, simulate
from tests.builders import hex_region, make_incidents, nearest_plan

SIDE = 6
_LONG_RUNS, _LONG_DAYS = 10, 2800
_RESPONSE = "response_minutes"


@dataclass(frozen=True)
class Town:
    incidents_a_day: int
    vehicles_a_station: int
    before: tuple[int, ...] = (0, 9, 30)
    after: tuple[int, ...] = (7, 16, 27)


MIRRORED = {"before": (7, 10, 25), "after": (7, 10, 28)}
TOWNS = {
    "No queues": Town(40, 12),
    "Few incidents": Town(6, 12),
    "Queues": Town(80, 2),
    "Equal plans": Town(40, 3, **MIRRORED),
    "Equal plans, few incidents": Town(6, 3, **MIRRORED),
    "Equal plans, queues": Town(80, 2, **MIRRORED),
}


@cache
def _streets() -> Region:
    """A grid whose west is the mirror image of its east."""
    row, column = np.divmod(np.arange(SIDE**2), SIDE)
    blocks = abs(row[:, None] - row) + abs(column[:, None] - column)
    return replace(hex_region(SIDE, SIDE), drive=1.0 + 1.2 * blocks)


def _demand() -> np.ndarray:
    row, column = np.divmod(np.arange(SIDE**2), SIDE)
    weights = np.exp(-0.3 * np.hypot(row - 3, column - (SIDE - 1) / 2))
    return weights / weights.sum()


def draw(town: Town, days: int, seed: int) -> Region:
    """Over all days, the incidents fall on the cells as `_demand` has it."""
    random = np.random.default_rng(seed)
    counts = random.poisson(town.incidents_a_day * random.gamma(16, 1 / 16, days))
    day = np.repeat(np.arange(days), counts)
    cells = random.choice(SIDE**2, len(day), p=_demand())
    row, column = np.divmod(cells, SIDE)
    westward = np.minimum(column, SIDE - 1 - column)
    is_west = random.random(len(day)) < random.beta(6, 6, days)[day]
    incidents = make_incidents(
        np.sort((day + random.beta(2, 1.6, len(day))) * 1440),
        priority=random.choice([1, 2], len(day), p=[0.3, 0.7]),
        scene_minutes=random.gamma(3, 8, len(day)),
    )
    cells = row * SIDE + np.where(is_west, westward, SIDE - 1 - westward)
    return replace(_streets(), incidents=incidents, incident_cells=cells)


def _plans(town: Town) -> list[Plan]:
    """Of two stations equally near, a cell takes the first, so mirror images stay so."""
    before = nearest_plan(_streets(), town.before)
    if town.after != MIRRORED["after"]:
        return [before, nearest_plan(_streets(), town.after)]
    mirror = np.arange(SIDE**2).reshape(SIDE, SIDE)[:, ::-1].ravel()
    return [before, Plan(mirror[before.assignment[mirror]])]


def scenarios(town: Town, region: Region, seed: int, runs: int = 2) -> list[Scenario]:
    settings = SimulationSettings(runs=runs, seed=seed, traffic_spread=0.2, staffing="table")
    found = []
    for name, plan in zip(("before", "after"), _plans(town), strict=True):
        roster = np.full((168, len(plan.stations)), town.vehicles_a_station)
        staffing = Staffing(stations=plan.stations, on_duty=roster)
        outcome = simulate(region, plan, settings, staffing=staffing, threads=1)
        found.append(Scenario(name=name, plan=plan, outcome=outcome))
    return found


def long_run_change(town: Town) -> float:
    if town.after == MIRRORED["after"]:
        return 0.0
    if town.vehicles_a_station > 10:
        before, after = (_streets().drive[p.assignment, np.arange(SIDE**2)] for p in _plans(town))
        return float((after - before) @ _demand())
    changes = []
    for seed in range(10**6, 10**6 + _LONG_RUNS):
        before, after = scenarios(town, draw(town, _LONG_DAYS, seed), seed, runs=1)
        changes.append(difference(after.outcome, before.outcome, _RESPONSE).mean)
    return float(np.mean(changes))


def trial(town: Town, seed: int, truth: float) -> tuple[bool, bool, float, bool]:
    """Whether the interval has the truth, whether one over runs would, its width, and whether a
    plan is called best."""
    region = draw(town, 28, seed)
    before, after = scenarios(town, region, seed)
    found = compare(
        StudyData(region=region), [before, after], settings=ComparisonSettings(growth=0)
    )
    change = found.others[0].figures[_RESPONSE].change
    over_runs = difference(after.outcome, before.outcome, _RESPONSE)
    return (
        change.low <= truth <= change.high,
        over_runs.low <= truth <= over_runs.high,
        change.high - change.low,
        found.best is not None,
    )


def main(trials: int = 200) -> None:
    columns = (
        "Long-run gain (s)",
        "Interval (± s)",
        "Contains it",
        "Over runs only",
        "One is best",
    )
    print("Targets: 90 to 99% contain the gain; of equal plans, one is best in at most 5%.")
    print_header(f"Town, {trials} trials", *columns)
    for name, town in TOWNS.items():
        truth = long_run_change(town)
        covered, by_runs, width, best = np.mean([trial(town, n, truth) for n in range(trials)], 0)
        shares = (f"{share:.1%}" for share in (covered, by_runs, best))
        print_row([name, f"{0 - 60 * truth:.1f}", f"{30 * width:.1f}", *shares])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
