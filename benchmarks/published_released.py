"""The 80 published cases here and in an earlier checkout, in turns: is any proof slower?"""

import argparse
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean

import pandas as pd


def prepare(instance: str) -> Callable[[tuple[int, str, float]], float]:
    """Seconds to the proof of a case, with the code of the folder that it runs in."""
    from districting import PlanSettings, Problem, solve
    from hexbeat.reading.geodata import read_instance

    region = read_instance(Path(instance)).region

    def seconds(case: tuple[int, str, float]) -> float:
        stations, shape, share = case
        sites = region.cell_ids[: round(share * len(region))]
        asked = PlanSettings(stations=stations, constraints=shape, base_weight=1, candidates=sites)
        result = solve(Problem(region, asked))
        assert result.status == "optimal"
        return result.seconds

    seconds((12, "C3", 0.5))
    return seconds


def main() -> None:
    from benchmarks.checkouts import both
    from benchmarks.measuring import print_header, print_row
    from benchmarks.regions import real_data

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path, help="the folder of an earlier commit")
    table = pd.read_csv(real_data("hamburg/published/benchmark.csv")).query("BAs == 510")
    cases = table[["Centres", "Constraints", "Ratio"]].itertuples(index=False, name=None)
    with both(parser.parse_args().checkout, prepare, real_data("hamburg/0510")) as versions:
        table[["earlier", "now"]] = [[version(case) for version in versions] for case in cases]
    print_header("Shape", "Earlier, s in all", "Now", "Now to earlier, geometric mean")
    for shape, group in [*table.groupby("Constraints"), ("All", table)]:
        ratio = geometric_mean(group["now"] / group["earlier"])
        print_row(
            [shape, *(f"{group[each].sum():.1f}" for each in ("earlier", "now")), f"{ratio:.2f}"]
        )


if __name__ == "__main__":
    main()
