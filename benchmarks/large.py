"""The optimiser on 2,040 and about 5,000 cells, with synthetic driving times."""

import argparse

from benchmarks.measuring import isolated, print_header, print_row
from benchmarks.regions import modelled_region, real_data
from benchmarks.timing import columns, timed
from districting import PlanSettings, Problem

_GAP = 0.01
CASES = [(2040, stations, shape, 300) for stations in (3, 12, 30) for shape in ("C1", "C2", "C3")]
CASES.append((5000, 20, "C2", 180))


def measure(cells: int, stations: int, shape: str, time_limit: float, seed: int) -> list[object]:
    region = modelled_region(cells, seed)
    problem = Problem(region, PlanSettings(stations=stations, constraints=shape, base_weight=1))
    return [f"{len(region):,}", stations, shape, *timed(problem, time_limit).cells(_GAP)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0, help="of the driving times")
    seed = parser.parse_args().seed
    real_data("hamburg/2040")
    print_header("Cells", "p", "Shape", *columns(_GAP), "Peak GB")
    for case in CASES:
        run = isolated(measure, *case, seed)
        print_row([*run.value, f"{run.peak_gigabytes:.2f}"])


if __name__ == "__main__":
    main()
