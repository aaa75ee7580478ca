"""Even workloads: the gap that is proven under a band, and the most even plan of fixed stations."""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.areas import carrollton
from benchmarks.experiment_cases import san_francisco
from benchmarks.measuring import print_header, print_row
from benchmarks.regions import hamburg
from benchmarks.timing import timed
from districting import PlanSettings, Problem

_SECONDS, _SECONDS_FOR_EVEN = 20, 10


def main() -> None:
    city = san_francisco().region
    with TemporaryDirectory() as folder:
        beats = carrollton(Path(folder) / "study").data.region
    timed(Problem(beats, PlanSettings(stations=4, balance=0.05)), 2)  # loads the kernels

    print_header("Case", "First plan, s", "Cost", "Bound", f"Gap at {_SECONDS} s", "Target")
    for name, region, stations, shape, band, target in (
        ("San Francisco", city, 20, "C2", 0.1, "1%"),
        ("Hamburg", hamburg(), 24, "C1", 0.1, "0.5%"),
        ("Carrollton", beats, 12, "C1", 0.05, "0.5%"),
    ):
        settings = PlanSettings(stations=stations, constraints=shape, balance=band)
        run = timed(Problem(region, settings), _SECONDS)
        first, end = run.seconds_until(lambda _: True), run.result
        figures = [f"{first:.1f}", f"{end.objective:,.0f}", f"{end.bound:,.0f}", f"{end.gap:.2%}"]
        print_row([f"{name}, p = {stations}, {shape}, {band:.0%}", *figures, target])

    fixed = PlanSettings(stations=len(city.stations), moves=0, objective="balance")
    even = timed(Problem(city, fixed), _SECONDS_FOR_EVEN).result
    print(
        f"\nSan Francisco's stations after {even.seconds:.1f} s: within {even.objective:.1%} of "
        f"the mean, with a bound of {even.bound:.1%}. {even.message}"
    )


if __name__ == "__main__":
    main()
