"""The fitted fleet and the self-check's figures, as tables of text."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from districting.arrays import Ints
from hexbeat.common.figures import MISSING
from hexbeat.common.text import one_line
from simulation.records import SelfCheck
from simulation.records.model import Today, TypeToday
from simulation.traffic.model import padded

FLEET_SOURCES = {
    "recorded": "Counted from the vehicles in the records. One that has no call is not seen, so "
    "counts from short periods run low.",
    "table": "From the study's staffing table.",
    None: "Assumed: the records do not name the vehicles, and the study has no staffing table.",
}
_HEADINGS = {
    "seen": ("Named in the records", "{:.0f}"),
    "on_duty": ("On duty, mean", "{:.1f}"),
    "fewest": ("Fewest", "{:.0f}"),
    "most": ("Most", "{:.0f}"),
    "taken_minutes": ("Minutes a call", "{:.0f}"),
    "turnout_minutes": ("Turnout", "{:.1f}"),
    "start_up_minutes": ("Start-up", "{:.1f}"),
    "pace": ("Pace", "{:.2f}"),
    "other_duties_share": ("Other duties", "{:.0%}"),
}


def fleet_figures(today: Today, rosters: Mapping[str, Ints]) -> pd.DataFrame:
    """A row for each type, with the clock of its most urgent calls. What is unknown is NaN."""
    rows = {fleet.name: _figures(fleet, rosters[fleet.name].sum(axis=1)) for fleet in today.fleets}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("type")


def _figures(fleet: TypeToday, on_duty: Ints) -> dict[str, float]:
    paces, turnouts, _ = fleet.clock.by_priority(1)
    return {
        "seen": fleet.seen or np.nan,
        "on_duty": on_duty.mean(),
        "fewest": on_duty.min(),
        "most": on_duty.max(),
        "taken_minutes": fleet.taken_minutes,
        "turnout_minutes": turnouts[0],
        "start_up_minutes": padded(fleet.clock.start_ups, 1, np.nan)[0],
        "pace": np.nan if fleet.roams else paces[0] * fleet.clock.factors.mean(),
        "other_duties_share": fleet.other_duties_share,
    }


def fleet_table(today: Today, rosters: Mapping[str, Ints]) -> pd.DataFrame:
    figures = fleet_figures(today, rosters).dropna(axis=1, how="all")
    columns = {
        heading: [MISSING if np.isnan(value) else form.format(value) for value in figures[key]]
        for key, (heading, form) in _HEADINGS.items()
        if key in figures
    }
    return pd.DataFrame(columns, pd.Index(list(map(one_line, figures.index)), name="Type"))


def check_table(check: SelfCheck) -> pd.DataFrame:
    """Recorded and simulated minutes, by span and priority."""
    times = check.times
    table = pd.DataFrame(
        {
            "Minutes from": times["span"].str.removesuffix(" to arrival").str.capitalize(),
            "Priority": times["priority"].map(one_line),
            "Calls": times["incidents"].map("{:,}".format),
        }
    )
    for figure, label in (("median", "Median"), ("p90", "90th percentile")):
        pairs = list(zip(times[f"recorded_{figure}"], times[f"simulated_{figure}"], strict=True))
        table[f"{label}, recorded"] = [f"{recorded:.1f}" for recorded, _ in pairs]
        table[f"{label}, simulated"] = [
            MISSING if np.isnan(ours) else f"{ours:.1f} ({round(100 * (ours / theirs - 1)):+}%)"
            for theirs, ours in pairs
        ]
    return table


def districts_sentence(check: SelfCheck, district: str = "district") -> str:
    ours, flat = check.district_errors
    return (
        f"A {district}'s simulated mean is typically {ours:.2f} minutes off its recorded one. One "
        f"figure for the whole region would be {flat:.2f} off."
    )
