"""The staffing program against the paper's heuristic, on today's layout at equal vehicle-hours.

Rosters come from the first half of the incidents and are simulated on the second.
"""

import argparse

from benchmarks.experiment_cases import CASES, change
from benchmarks.measuring import print_header, print_row
from simulation import Outcome, simulate

MEASURES = {
    "dispatch_minutes": "Dispatch delay, min",
    "response_minutes": "Response time, min",
    "response_p90_minutes": "90th percentile, min",
    "exchange_share": "Exchange share",
    "unanswered": "Unanswered",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", choices=CASES)
    case = CASES[parser.parse_args().case]()
    later = case.unseen

    def staffed(**settings: object) -> Outcome:
        return simulate(case.region, case.baseline, later.replace(**settings))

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
        "Staffing", "Shifts start at", "Vehicle-hours a week", *MEASURES.values(), "Response time"
    )
    for name, outcome in outcomes.items():
        print_row(
            [
                name,
                ", ".join(map(str, outcome.staffing.shift_starts)),
                f"{outcome.staffing.on_duty.sum():,}",
                *(f"{outcome.estimate(key).mean:.2f}" for key in MEASURES),
                "" if outcome is heuristic else change(outcome, heuristic, "response_minutes"),
            ]
        )


if __name__ == "__main__":
    main()
