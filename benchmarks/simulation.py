"""Speed and memory of the simulation, on the authors' twelve-station plan with 50 vehicles.

Each row is one call of `simulate` in a process of its own, with staffing and all measures
included and a spread of 20% on driving times. Longer periods repeat the instance's 15 weeks.
"""

import argparse
import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from benchmarks.experiment_cases import authors_plan
from benchmarks.measuring import isolated, print_header, print_row
from districting import Region
from simulation import simulate, warm_up
from simulation.staffing.workload import workload_by_call

WEEK = np.timedelta64(7, "D")
WEEKS = 15


class Load(NamedTuple):
    name: str
    runs: int
    threads: int = 1
    periods: int = 1
    layers: int = 1


def repeated(region: Region, periods: int, layers: int) -> Region:
    """The incidents `periods` times in a row, and `layers` times at once, a week apart."""
    start, count = region.incidents.time[0], len(region.incidents)
    period, layer, source = np.indices((periods, layers, count)).reshape(3, -1)
    within = (region.incidents.time[source] - start + layer * WEEK) % (WEEKS * WEEK)
    times = start + period * WEEKS * WEEK + within
    order = np.argsort(times, kind="stable")
    incidents = replace(region.incidents.select(source[order]), time=times[order])
    return replace(region, incidents=incidents, incident_cells=region.incident_cells[source[order]])


def measure(load: Load) -> list[str]:
    case = authors_plan()
    region = repeated(case.region, load.periods, load.layers)
    settings = case.settings.replace(runs=load.runs, traffic_spread=0.2)
    warm_up()
    cpu = time.process_time()
    outcome = simulate(region, case.baseline, settings, threads=load.threads)
    cpu, total = time.process_time() - cpu, outcome.incidents * outcome.runs
    demand = workload_by_call(region, case.baseline, outcome.traffic).mean.sum(axis=1).mean()
    return [
        load.name,
        f"{outcome.incidents:,}",
        f"{outcome.runs}",
        f"{load.threads}",
        f"{demand / outcome.vehicles:.2f}",
        f"{outcome.seconds:.1f}",
        f"{total / outcome.seconds / 1e6:.2f}",
        f"{total / cpu / 1e6:.2f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=100, help="of the longest rows")
    runs = parser.parse_args().runs
    few = max(runs // 10, 1)
    loads = [
        Load("One core", 2 * runs),
        Load("Two cores", 2 * runs, threads=2),
        Load("Ten years, few runs", few, threads=2, periods=36),
        Load("Ten years, many runs", runs, threads=2, periods=36),
        *(Load(f"Overload, {n * WEEKS} weeks", few, periods=n, layers=5) for n in (1, 2, 4)),
    ]
    authors_plan()  # to stop here where the data is missing
    print_header(
        "Case",
        "Incidents a run",
        "Runs",
        "Threads",
        "Demand to capacity",
        "Seconds",
        "Million incidents a second",
        "The same a CPU second",
        "Peak GB",
    )
    for load in loads:
        row, peak_gigabytes = isolated(measure, load)
        print_row([*row, f"{peak_gigabytes:.2f}"])


if __name__ == "__main__":
    main()
