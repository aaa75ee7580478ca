"""The 80 published cases on 510 cells: our proofs beside the published values and times."""

import sys
from statistics import geometric_mean

import pandas as pd

from benchmarks.measuring import print_header, print_row
from benchmarks.regions import published_problem, real_data
from benchmarks.timing import timed

SHAPES = ("C0", "C1", "C2", "C3")
_TIME_LIMIT = 600


def measure(case: pd.Series) -> pd.Series:
    run = timed(published_problem(case.Centres, case.Constraints, case.Ratio), _TIME_LIMIT)
    result, near = run.result, case.ObjVal * 1.005
    return pd.Series(
        {
            "seconds": result.seconds,
            "near": run.seconds_until(lambda report: (report.objective or 0) <= near),
            "right": result.status == "optimal"
            and abs((result.objective or 0) / case.ObjVal - 1) <= 1e-6,
        }
    )


def main() -> None:
    cases = pd.read_csv(real_data("hamburg/published/benchmark.csv")).query("BAs == 510")
    cases = cases.join(cases.apply(measure, axis=1))
    print("Seconds to the proof, ours (published)")
    print_header("Candidates", "p", *SHAPES)
    for (ratio, stations), group in cases.groupby(["Ratio", "Centres"]):
        times = (f"{case.seconds:.2f} ({case.Duration:.0f})" for case in group.itertuples())
        print_row([round(510 * ratio), stations, *times])
    faster = cases.Duration / cases.seconds
    print(f"\nProven optimal at the published value: {cases.right.sum()} of {len(cases)}")
    print(f"Published time over ours: {geometric_mean(faster):.0f} as a geometric mean")
    print(f"Published time over ours, at least: {faster.min():.1f}")
    print(f"Slowest proof: {cases.seconds.max():.1f} s")
    print(f"Longest wait for a plan within 0.5% of the optimum: {cases.near.max():.1f} s")
    if not cases.right.all():
        sys.exit(f"Wrong or unproven:\n{cases[~cases.right.astype(bool)]}")


if __name__ == "__main__":
    main()
