"""Hexbeat beside spopt's p-median on HiGHS and the plain formulation on SCIP, in one run."""

import argparse
import time
from statistics import geometric_mean

from benchmarks.measuring import isolated, print_header, print_row
from benchmarks.regions import published_problem, real_data
from benchmarks.timing import timed

Answer = tuple[float, float | None, bool]
"""Seconds, cost, and whether that is proven."""


def hexbeat(stations: int, shape: str, cap: float) -> Answer:
    result = timed(published_problem(stations, shape), cap).result
    return result.seconds, result.objective, result.status == "optimal"


def spopt(stations: int, shape: str, cap: float) -> Answer:
    import pulp
    from spopt.locate import PMedian

    problem, started = published_problem(stations, shape), time.perf_counter()
    model = PMedian.from_cost_matrix(problem.region.drive.T, problem.weights, stations)
    model.solve(pulp.HiGHS(msg=False, timeLimit=cap, gapRel=1e-6), results=False)
    proven = model.problem.sol_status == pulp.LpSolutionOptimal
    return time.perf_counter() - started, model.problem.objective.value(), proven


def plain(stations: int, shape: str, cap: float) -> Answer:
    from districting.plain import solve_plainly

    result = solve_plainly(published_problem(stations, shape), time_limit=cap)
    return result.seconds, result.objective, result.status == "optimal"


CASES = [
    (3, "C0", [spopt]),
    (9, "C0", [spopt, plain]),
    (18, "C0", [spopt]),
    (30, "C0", [spopt]),
    (9, "C2", [plain]),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cap", type=float, default=120, help="seconds for each solver")
    cap = parser.parse_args().cap
    real_data("hamburg/0510")
    print_header("Case", "Solver", "Seconds", "Peak GB", "Cost", "Proven", "Time over ours")
    against_spopt = []
    for stations, shape, peers in CASES:
        ours = 0.0
        for solver in (hexbeat, *peers):
            # Building a model can outlast the solver's own limit, hence the second cap.
            run = isolated(solver, stations, shape, cap, cap=1.5 * cap)
            seconds, cost, proven = run.value or (1.5 * cap, None, False)
            ours = ours or seconds
            if solver is spopt:
                against_spopt.append(seconds / ours)
            print_row(
                [
                    f"p = {stations}, {shape}",
                    solver.__name__,
                    f"{seconds:.2f}",
                    f"{run.peak_gigabytes:.1f}",
                    "no plan" if cost is None else f"{cost:,.2f}",
                    "yes" if proven else "no",
                    f"{'' if proven else 'over '}{seconds / ours:,.0f}",
                ]
            )
    print(f"\nspopt's time over ours: {geometric_mean(against_spopt):.0f} as a geometric mean")


if __name__ == "__main__":
    main()
