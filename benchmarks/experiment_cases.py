"""The regions that the simulation's benchmarks and experiments run on, and how they report."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from benchmarks.regions import real_data
from districting import Plan, PlanSettings, Problem, Region, Result, Station, solve
from hexbeat.building.demo import demo_study_data
from hexbeat.reading.geodata import read_instance, read_plan
from hexbeat.work import new_study
from simulation import Outcome, SimulationSettings, difference, simulate


@dataclass(frozen=True)
class Case:
    """A region with today's layout, and the settings that all its plans are simulated with."""

    region: Region
    baseline: Plan
    settings: SimulationSettings

    @property
    def halfway(self) -> datetime:
        """The midnight that splits the days of the incidents in two."""
        first, last = self.region.incidents.time[[0, -1]].astype("datetime64[D]")
        return (first + (last - first + 1) // 2).astype("datetime64[s]").item()

    @property
    def unseen(self) -> SimulationSettings:
        """Staff and fit traffic on the first half, and simulate the second."""
        return self.settings.replace(staff_end=self.halfway, start=self.halfway)

    def simulate(self, plan: Plan, settings: SimulationSettings | None = None) -> Outcome:
        """The records are taken to have been made under the baseline."""
        return simulate(self.region, plan, settings or self.settings, today=self.baseline)

    def optimise(self, time_limit: float, **settings: object) -> Result:
        """A plan with as many stations as the baseline."""
        asked = PlanSettings(stations=len(self.baseline.stations), **settings)
        return solve(Problem(self.region, asked), time_limit=time_limit)


def authors_plan() -> Case:
    """The twelve stations that the paper's authors simulated with 50 vehicles."""
    region = read_instance(real_data("hamburg/0510")).region
    layout = real_data("hamburg/published/district_layout_0510_twelve_locations_C0.csv")
    return Case(region, read_plan(layout, region).plan, SimulationSettings(vehicles=50))


def hamburg() -> Case:
    """The instance has no stations of today, so the baseline is drawn with a ruler."""
    case = authors_plan()
    baseline = _even_plan(case.region, len(case.baseline.stations))
    stations = tuple(Station(case.region.cell_ids[cell], int(cell)) for cell in baseline.stations)
    settings = case.settings.replace(traffic_spread=0.2)
    return Case(replace(case.region, stations=stations), baseline, settings)


def _even_plan(region: Region, count: int) -> Plan:
    """Stations spread evenly over the area (k-medoids), each cell to the nearest as the crow
    flies. Neither incidents nor roads have a say."""
    squares = region.distance**2
    stations = [int(squares.sum(axis=1).argmin())]
    while len(stations) < count:
        stations.append(
            int(np.minimum(squares, squares[stations].min(axis=0)).sum(axis=1).argmin())
        )
    for _ in range(100):
        nearest = squares[stations].argmin(axis=0)
        stations = [int(squares[:, nearest == n].sum(axis=1).argmin()) for n in range(count)]
    return Plan(np.array(stations)[squares[stations].argmin(axis=0)])


def demo() -> Case:
    data = demo_study_data()
    assert data.current is not None
    return Case(data.region, data.current, SimulationSettings())


def san_francisco(calls: str = "calls_2020-04.csv") -> Case:
    """Fire and ambulance calls, with each cell served by its nearest station."""
    folder = real_data("san-francisco")
    return _fire_service(
        folder / calls,
        roads=folder / "roads_tiger2017.zip",
        boundary=folder / "neighborhoods.geojson",
        stations=folder / "fire_stations.geojson",
    )


def toronto() -> Case:
    """Fires, with no roads, vehicles, priorities or dispatch times."""
    folder = real_data("toronto")
    return _fire_service(
        folder / "fires.parquet",
        stations=folder / "stations.geojson",
        districts=folder / "run_areas.geojson",
    )


def _fire_service(incidents: Path, **files: Any) -> Case:
    """As `hexbeat new --service fire` builds it, with no other setting."""
    with TemporaryDirectory() as folder:
        data = new_study(Path(folder) / "study", incidents, service="fire", **files).data
    assert data.current is not None
    return Case(data.region, data.current, SimulationSettings())


CASES: dict[str, Callable[[], Case]] = {
    "demo": demo,
    "hamburg": hamburg,
    "san-francisco": san_francisco,
    "san-francisco-2018": partial(san_francisco, "calls_2018-01.csv"),
    "toronto": toronto,
}


def proof(result: Result) -> str:
    """How far from the best possible a plan can be."""
    return f"gap {result.gap:.2%}" if result.status == "feasible" and result.gap else result.status


def change(outcome: Outcome, baseline: Outcome, measure: str) -> str:
    """In per cent of the baseline, with the half-width of the paired 95% interval, rounded up."""
    found = difference(outcome, baseline, measure)
    if not found.baseline:
        return f"{found.mean:+.2g} from 0"
    half_width = math.ceil(1000 * (found.relative_high - found.relative)) / 10
    return f"{found.relative:+.1%} ± {half_width:.1f}"
