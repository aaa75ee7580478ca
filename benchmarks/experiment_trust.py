"""Two checks on trust. Both learn from the first half of the incidents and test on the second.

Does the simulation of today's layout give the recorded times? And does a plan keep its gain on
incidents that neither the optimiser nor the staffing has seen?
"""

import argparse
from dataclasses import replace

from benchmarks.experiment_cases import CASES, Case, change, proof
from benchmarks.measuring import print_header, print_row
from simulation import simulate


def print_beside_recorded(case: Case) -> None:
    outcome = simulate(case.region, case.baseline, case.unseen)
    table = outcome.beside_recorded()
    if table.empty:
        print("These incidents have no recorded arrival times.")
        return
    print("\n".join(f"- {note}" for note in outcome.notes))
    kinds = ("recorded", "simulated", "off by")
    figures = [f"{figure}, {kind}" for figure in ("Median", "90th percentile") for kind in kinds]
    print_header("Minutes", "Priority", "Incidents", *figures)
    for row in table.to_dict("records"):
        cells = [row["span"].capitalize(), row["priority"], f"{row['incidents']:,}"]
        for figure in ("median", "p90"):
            recorded, simulated = row[f"recorded_{figure}"], row[f"simulated_{figure}"]
            cells += [f"{recorded:.2f}", f"{simulated:.2f}", f"{simulated / recorded - 1:+.1%}"]
        print_row(cells)


def print_later_period(case: Case, time_limit: float) -> None:
    unseen = case.unseen
    # The same fleet and traffic throughout: only what the plan and the roster know differs.
    today = simulate(case.region, case.baseline, unseen)
    hindsight = unseen.replace(staff_end=None, vehicles=round(today.vehicles), traffic="table")
    periods = {
        "The first half": ({"end": case.halfway}, unseen),
        "The second half, with hindsight": ({"start": case.halfway}, hindsight),
    }
    print_header("Optimised and staffed on", "Solver", "Baseline, min", "Plan, min", "Change")
    for name, (period, settings) in periods.items():
        result = case.optimise(time_limit, **period)
        if result.plan is None:
            print_row([name, result.status, "", "", ""])
            continue
        baseline, outcome = (
            simulate(case.region, plan, settings, traffic=today.traffic)
            for plan in (case.baseline, result.plan)
        )
        means = [f"{one.estimate('response_minutes').mean:.2f}" for one in (baseline, outcome)]
        print_row([name, proof(result), *means, change(outcome, baseline, "response_minutes")])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", choices=CASES)
    parser.add_argument("--time-limit", type=float, default=60, help="seconds for each plan")
    parser.add_argument("--vehicles", type=int, help="on duty, instead of the case's number")
    arguments = parser.parse_args()
    case = CASES[arguments.case]()
    if arguments.vehicles:
        case = replace(case, settings=case.settings.replace(vehicles=arguments.vehicles))
    print_beside_recorded(case)
    print_later_period(case, arguments.time_limit)


if __name__ == "__main__":
    main()
