"""Hamburg's published case here and in an earlier checkout: the same results, and how fast.

Both run in processes of their own and take turns. The speed is that of the quickest of several
calls of `simulate` on one thread, in CPU time, with staffing and all measures included.
"""

import argparse
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

CASES: dict[str, dict[str, Any]] = {
    "As published": {},
    "A spread of 20%": {"traffic_spread": 0.2},
    "The nearest vehicle": {"traffic_spread": 0.2, "policy": "nearest"},
    "A third on patrol": {"traffic_spread": 0.2, "patrol_share": 0.3, "turnout_minutes": 1},
}


def prepare(instance: str, layout: str) -> Callable[[dict[str, Any]], tuple[float, list[Any]]]:
    """The speed and results for some settings, with the code of the folder that it runs in."""
    from hexbeat.reading.geodata import read_instance, read_plan
    from simulation import SimulationSettings, simulate, warm_up

    region = read_instance(Path(instance)).region
    plan = read_plan(Path(layout), region).plan
    warm_up()

    def answer(given: dict[str, Any]) -> tuple[float, list[Any]]:
        started = time.process_time()
        outcome = simulate(region, plan, SimulationSettings(vehicles=50, **given), threads=1)
        seconds = time.process_time() - started
        arrays = [outcome.samples, outcome.state_hours, outcome.cells, outcome.staffing.on_duty]
        return outcome.incidents * outcome.runs / seconds, arrays

    return answer


def main() -> None:
    from benchmarks.checkouts import both
    from benchmarks.measuring import print_header, print_row
    from benchmarks.regions import real_data

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path, help="the folder of an earlier commit")
    parser.add_argument("--runs", type=int, default=20)
    parser.add_argument("--repeats", type=int, default=15)
    given = parser.parse_args()
    files = ("hamburg/0510", "hamburg/published/district_layout_0510_twelve_locations_C0.csv")
    speeds = ("Million incidents a CPU second, earlier", "The same, now", "Now to earlier")
    print_header("Case", *speeds, "Results")
    for name, case in CASES.items():
        asked = {"runs": given.runs, **case}
        with both(given.checkout, prepare, *map(real_data, files)) as versions:
            turns = [[version(asked) for version in versions] for _ in range(given.repeats)]
        earlier, now = (max(turn[side][0] for turn in turns) / 1e6 for side in range(2))
        same = all(
            np.array_equal(old, new[..., : old.shape[-1]], equal_nan=True)  # less the new measures
            for old, new in zip(turns[0][0][1], turns[0][1][1], strict=True)
        )
        verdict = "identical" if same else "DIFFERENT"
        print_row([name, f"{earlier:.2f}", f"{now:.2f}", f"{now / earlier:.0%}", verdict])


if __name__ == "__main__":
    main()
