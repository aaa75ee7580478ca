"""The staffing program against the paper's heuristic, on today's layout at equal vehicle-hours.

Rosters come from the first half of the incidents and are simulated on the second.
"""

import argparse

import numpy as np

from benchmarks.experiment_cases import CASES, Case, change
from benchmarks.measuring import print_header, print_row
from districting import Plan
from districting.arrays import Ints
from simulation import Outcome

MEASURES = {
    "dispatch_minutes": "Dispatch delay, min",
    "response_minutes": "Response time, min",
    "response_p90_minutes": "90th percentile, min",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", choices=CASES)
    case = CASES[parser.parse_args().case]()
    later = case.unseen.replace(staffing="heuristic")

    def staffed(**settings: object) -> Outcome:
        return case.simulate(case.baseline, later.replace(**settings))

    # The fleet and the minimum that the program has by default.
    usual = case.simulate(case.baseline, case.unseen.replace(runs=1))
    minimum = case.settings.for_region(case.region).minimum_vehicles
    later = later.replace(vehicles=round(usual.vehicles), minimum_vehicles=minimum)
    by_first_hour = [staffed(first_shift_hour=hour) for hour in range(later.shift_hours)]
    heuristic = by_first_hour[later.first_shift_hour]
    outcomes = {
        "Heuristic": heuristic,
        "Heuristic, best start in hindsight": min(
            by_first_hour, key=lambda outcome: outcome.estimate("response_minutes").mean
        ),
        "Program, no extra starts": staffed(staffing="program", extra_shift_starts=0),
        "Program": staffed(staffing="program"),
    }
    print_header(
        "Staffing", "Shifts start at", "Most at a station", *MEASURES.values(), "Response time"
    )
    for name, outcome in outcomes.items():
        print_row(
            [
                name,
                ", ".join(map(str, outcome.staffing.shift_starts)),
                outcome.staffing.on_duty.max(),
                *(f"{outcome.estimate(key).mean:.2f}" for key in MEASURES),
                "" if outcome is heuristic else change(outcome, heuristic, "response_minutes"),
            ]
        )
    print_closures(case)


def print_closures(case: Case) -> None:
    """With the same vehicles, fewer stations should never be quicker."""

    def minutes(stations: Ints) -> float:
        assignment = stations[case.region.drive[stations].argmin(axis=0)]
        assignment[stations] = stations
        outcome = case.simulate(Plan(assignment), case.unseen.replace(runs=5))
        return outcome.estimate("response_minutes").mean

    stations = case.baseline.stations
    closed = [minutes(np.delete(stations, one)) for one in range(len(stations))]
    print(
        f"\nWith each cell to its nearest station, the mean response takes {minutes(stations):.2f} "
        f"minutes. Closing any one station gives {min(closed):.2f} to {max(closed):.2f}."
    )


if __name__ == "__main__":
    main()
