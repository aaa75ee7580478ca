"""The optimiser under a planner's limits, on real and synthetic cities, and how soon it stops."""

from benchmarks.experiment_cases import demo, san_francisco
from benchmarks.measuring import print_header, print_row
from benchmarks.regions import hamburg, modelled_region
from benchmarks.timing import columns, timed
from districting import PlanSettings, Problem

_GAP = 0.001
_TIME_LIMIT = 30


def main() -> None:
    city, real = demo().region, san_francisco().region
    ten = {"stations": 10, "base_weight": 1}
    cases = {
        "San Francisco, p = 42, δ = 0": (real, {"stations": 42, "moves": 0}),
        "San Francisco, p = 42, δ = 1": (real, {"stations": 42, "moves": 1}),
        "San Francisco, p = 42, δ = 0, C3": (
            real,
            {"stations": 42, "moves": 0, "constraints": "C3"},
        ),
        "San Francisco, p = 10": (real, {"stations": 10}),
        "Demo, p = 8, δ = 0": (city, {"stations": 8, "moves": 0}),
        "Demo, p = 8, δ = 1": (city, {"stations": 8, "moves": 1}),
        "Demo, p = 8, band 10%": (city, {"stations": 8, "balance": 0.1}),
        "Hamburg, p = 10, d̄ = 20, C0": (hamburg(), {**ten, "max_drive": 20, "constraints": "C0"}),
        "Hamburg, p = 10, d̄ = 18, q = 1 within 18": (
            hamburg(),
            {**ten, "max_drive": 18, "support": 1, "support_minutes": 18},
        ),
    }
    print_header("Case (C2 unless stated)", *columns(_GAP))
    for name, (region, settings) in cases.items():
        run = timed(Problem(region, PlanSettings(**settings)), _TIME_LIMIT)
        print_row([name, *run.cells(_GAP)])

    hard = PlanSettings(stations=30, constraints="C3", balance=0.1)
    print_header("Cells", "Longest overrun of a limit of 0.5, 1, 2, 4 and 8 s")
    for region in (real, modelled_region(5000)):
        overruns = (
            timed(Problem(region, hard), limit).result.seconds - limit
            for limit in (0.5, 1, 2, 4, 8)
        )
        print_row([f"{len(region):,}", f"{max(overruns):.2f} s"])


if __name__ == "__main__":
    main()
