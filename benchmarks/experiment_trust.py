"""Does a plan keep its gain on incidents that neither the optimiser nor the staffing has seen?"""

import argparse

from benchmarks.experiment_cases import CASES, change, proof
from benchmarks.measuring import print_header, print_row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", choices=CASES)
    parser.add_argument("--time-limit", type=float, default=60, help="seconds for each plan")
    arguments = parser.parse_args()
    case = CASES[arguments.case]()
    baseline = case.simulate(case.baseline, case.unseen)
    periods = {
        "The first half": {"end": case.halfway},
        "The second half, with hindsight": {"start": case.halfway},
    }
    print_header("Optimised on", "Solver", "Baseline, min", "Plan, min", "Change")
    for name, period in periods.items():
        result = case.optimise(arguments.time_limit, **period)
        if result.plan is None:
            print_row([name, result.status, "", "", ""])
            continue
        outcome = case.simulate(result.plan, case.unseen)
        means = [f"{one.estimate('response_minutes').mean:.2f}" for one in (baseline, outcome)]
        print_row([name, proof(result), *means, change(outcome, baseline, "response_minutes")])


if __name__ == "__main__":
    main()
