"""The paper's experiment: new borders, one station moved and all moved, each under C0 to C3,
simulated against today's layout with the same vehicles in the same traffic."""

import argparse
from itertools import product

from benchmarks.experiment_cases import CASES, change, proof
from benchmarks.measuring import print_header, print_row

MOVES = {"New borders": 0, "One moved": 1, "All moved": None}
CRITERIA = {
    "dispatch_minutes": "Dispatch delay, min",
    "response_minutes": "Response time, min",
    "driving_hours": "Driving, h",
    "at_station_hours": "At the station, h",
    "exchange_share": "Exchange share",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", choices=CASES)
    parser.add_argument("--time-limit", type=float, default=60, help="seconds for each plan")
    parser.add_argument("--shapes", nargs="+", default=["C0", "C1", "C2", "C3"], metavar="C")
    arguments = parser.parse_args()
    case = CASES[arguments.case]()
    baseline = case.simulate(case.baseline)
    print(
        f"{len(case.baseline.stations)} stations, {baseline.vehicles:g} vehicles, "
        f"{baseline.runs} runs of {baseline.incidents:,} incidents."
    )
    print_header("Plan", "Solver", *CRITERIA.values(), "Unanswered")
    means = [baseline.estimate(key).mean for key in CRITERIA]
    figures = [f"{mean:,.0f}" if mean >= 1000 else f"{mean:.3f}" for mean in means]
    print_row(["Baseline", "", *figures, f"{baseline.estimate('unanswered').mean:.1f}"])
    for (name, moves), constraints in product(MOVES.items(), arguments.shapes):
        result = case.optimise(arguments.time_limit, moves=moves, constraints=constraints)
        if result.plan is None:
            print_row([f"{name}, {constraints}", proof(result), *[""] * (len(CRITERIA) + 1)])
            continue
        outcome = case.simulate(result.plan)
        changes = [change(outcome, baseline, key) for key in CRITERIA]
        unanswered = f"{outcome.estimate('unanswered').mean:.1f}"
        print_row([f"{name}, {constraints}", proof(result), *changes, unanswered])


if __name__ == "__main__":
    main()
