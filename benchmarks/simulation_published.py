"""The authors' twelve-station plan with 50 vehicles: their figures beside ours, and how far ours
move with each thing that their program does differently."""

from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.experiment_cases import authors_plan
from benchmarks.measuring import print_header, print_row
from benchmarks.regions import real_data
from simulation import simulate

THEIR_NAMES = {
    "Dispatch delay": "dispatch_time_first",
    "Response time": "response_time_first",
    "Exchange share": "exchange_ratio",
    "Vehicles driving out": "to_incident",
    "At incidents": "at_incident",
    "On paperwork": "at_backlog",
}


def main() -> None:
    case = authors_plan()
    region, settings = case.region, case.settings.replace(runs=1)  # no spread: runs are alike
    in_minutes = replace(
        region,
        drive=np.maximum(region.drive.round(), 1),
        incidents=replace(region.incidents, time=region.incidents.time.astype("datetime64[m]")),
    )
    variants = {
        "Hexbeat": (region, settings),
        "No safety stock": (region, settings.replace(service_level=0.5)),
        "Calls and drives in whole minutes": (in_minutes, settings),
        "One vehicle fewer": (region, settings.replace(vehicles=49)),
        "Two vehicles fewer": (region, settings.replace(vehicles=48)),
        "Shifts from 07:00": (region, settings.replace(first_shift_hour=7)),
    }
    published = pd.read_csv(real_data("hamburg/published/simulation_0510_twelve_locations_C0.csv"))
    print_header("", *THEIR_NAMES)
    print_row(["Published", *(f"{published[name][0]:.3f}" for name in THEIR_NAMES.values())])
    for name, (its_region, its_settings) in variants.items():
        summary = simulate(its_region, case.baseline, its_settings).summary()
        figures = [
            summary[key] for key in ("dispatch_minutes", "response_minutes", "exchange_share")
        ]
        figures += [summary["vehicles"][key] for key in ("to_incident", "at_incident", "paperwork")]
        print_row([name, *(f"{figure:.3f}" for figure in figures)])


if __name__ == "__main__":
    main()
