"""The self-check's grade, and what would improve it."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from districting import Region
from simulation.outcome import Grade
from simulation.recorded import SPANS
from simulation.records.distance import Finding
from simulation.records.model import Today
from simulation.settings import SimulationSettings

GOOD, FAIR = 0.1, 0.25
"""The most that a median or a 90th percentile may be off."""
_FEWEST_TO_JUDGE = 30
_DISTRICTS_WORSE = 1.15
"""Than one figure for the whole region."""
_BY_HAND = ("handling_minutes", "turnout_minutes", "start_up_minutes", "pace", "other_duties_share")


@dataclass(frozen=True, kw_only=True, eq=False)
class SelfCheck:
    """How today's layout, fitted on the earlier days, compares with the later days' records."""

    grade: Grade
    sentence: str
    advice: tuple[str, ...] = ()
    """What would improve the grade."""
    tested_from: date | None = None
    times: pd.DataFrame = field(default_factory=pd.DataFrame)
    """By span and priority, the recorded and the simulated median and 90th percentile."""
    districts: pd.DataFrame = field(default_factory=pd.DataFrame)
    """Each district's recorded and simulated mean minutes over `places_span`, for urgent calls."""
    by_distance: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The same for bands of the base time from the district's station."""
    places_span: str = SPANS[0]
    distance: Finding = "unclear"
    """Whether the distance from today's stations explains the recorded times."""

    @property
    def district_errors(self) -> tuple[float, float]:
        """How many minutes the districts' simulated means are off, as a root mean square; and how
        many the recorded mean of the whole region would be."""
        return _district_errors(self.districts)

    def summary(self) -> dict[str, Any]:
        """Ready for JSON. What is unknown is None."""
        tables = {name: getattr(self, name) for name in ("times", "districts", "by_distance")}
        return {
            "fit": self.grade,
            "sentence": self.sentence,
            "advice": list(self.advice),
            "tested_from": self.tested_from and self.tested_from.isoformat(),
            "distance": self.distance,
            **{
                k: t.astype(object).where(t.notna(), None).to_dict("records")
                for k, t in tables.items()
            },
        }


class _Miss(NamedTuple):
    """A simulated figure beside the recorded one."""

    off: float
    """As a share of the recorded one."""
    beyond_chance: bool
    span: str
    words: str


def unchecked(reason: str, advice: str) -> SelfCheck:
    sentence = f"The simulation is not checked against the records: {reason}."
    return SelfCheck(grade="unchecked", sentence=sentence, advice=(advice,))


def graded(
    *,
    region: Region,
    fit: Today,
    settings: SimulationSettings,
    times: pd.DataFrame,
    districts: pd.DataFrame,
    by_distance: pd.DataFrame,
    places_span: str,
    distance: Finding,
) -> SelfCheck:
    """A figure counts against the grade only where chance cannot explain its miss."""
    misses = _misses(times)
    if not misses:
        return unchecked("no priority has enough of them", "Add records, or merge priorities.")
    sure = [miss for miss in misses if miss.beyond_chance and miss.off > GOOD]
    worst = max(sure or misses)
    ours, flat = _district_errors(districts)
    places = "beats" if region.service == "patrol" else "stations"
    matches = (
        f"On days that it was not fitted to, the simulation is within {max(worst.off, 0.01):.0%} "
        "of the recorded times"
    )
    grade: Grade
    if distance == "nothing":
        grade, sentence = (
            "poor",
            (
                f"The distance from today's {places} explains too little of the recorded times "
                "for the simulation to tell what another plan would gain"
            ),
        )
    elif sure:
        grade = "poor" if worst.off > FAIR else "fair"
        sentence = f"The simulation is up to {worst.off:.0%} off the records: {worst.words}"
    elif distance == "unclear":
        grade, sentence = "fair", f"{matches}, but they do not show what distance costs"
    elif len(districts) > 2 and ours > _DISTRICTS_WORSE * flat + 0.05:
        grade, sentence = "fair", f"{matches}, but it does not tell slow districts from quick ones"
    elif worst.off > FAIR:
        grade, sentence = "fair", f"{matches}, which are too few to ask for more"
    else:
        grade, sentence = "good", matches
    assert settings.start is not None
    return SelfCheck(
        grade=grade,
        sentence=f"{sentence}.",
        advice=() if grade == "good" else _advice(region, fit, settings, sure, distance),
        tested_from=settings.start.date(),
        times=times.drop(columns=["chance_median", "chance_p90"]),
        districts=districts,
        by_distance=by_distance,
        places_span=places_span,
        distance=distance,
    )


def _misses(times: pd.DataFrame) -> list[_Miss]:
    misses, several = [], times["priority"].nunique() > 1
    for row in times[times["incidents"] >= _FEWEST_TO_JUDGE].to_dict("records"):
        calls = f"calls of priority {row['priority']}" if several else "calls"
        start = "dispatch" if row["span"] == SPANS[0] else "the call"
        for figure, share in (("median", "half of the"), ("p90", "nine in ten")):
            theirs, ours = row[f"recorded_{figure}"], np.nan_to_num(row[f"simulated_{figure}"])
            words = (
                f"it reaches {share} {calls} within {ours:.1f} minutes of {start}, where the "
                f"records have {theirs:.1f}"
            )
            apart = abs(ours - theirs)
            misses.append(
                _Miss(apart / theirs, apart > row[f"chance_{figure}"], row["span"], words)
            )
    return misses


def _district_errors(districts: pd.DataFrame) -> tuple[float, float]:
    if districts.empty:
        return np.nan, np.nan
    recorded, weights = districts["recorded"], districts["incidents"]
    guesses = districts["simulated"], np.average(recorded, weights=weights)
    ours, flat = (np.sqrt(np.average((g - recorded) ** 2, weights=weights)) for g in guesses)
    return float(ours), float(flat)


def _advice(
    region: Region, fit: Today, settings: SimulationSettings, sure: list[_Miss], distance: Finding
) -> tuple[str, ...]:
    patrol, spans = region.service == "patrol", {miss.span for miss in sure}
    by_hand = [
        SimulationSettings.model_fields[n].title
        for n in _BY_HAND
        if getattr(settings, n) is not None
    ]
    waits_are_off = SPANS[1] in spans and bool(fit.fleets[0].clock.handlings)
    advice = {
        f"Check on the map that today's {'beats' if patrol else 'stations'} are all there and in "
        "the right places, as they were when the records were made.": distance == "nothing",
        "Give the posts at which vehicles wait as today's stations.": (
            distance == "nothing" and region.service == "ambulance"
        ),
        "If your vehicles start on the street, choose patrol as the kind of service.": (
            distance == "nothing" and region.service == "police"
        ),
        f"Leave to the fit what is set by hand: {', '.join(map(str, by_hand)).lower()}.": bool(
            sure and by_hand
        ),
        "Let traffic be fitted to the recorded times.": bool(sure) and not fit.is_fitted,
        "Leave out the number of vehicles, or give them as a staffing table: the time on other "
        "duties is then fitted.": waits_are_off and settings.vehicles is not None,
        "Export a row for each vehicle sent, with its name and times, or give today's fleet as a "
        "staffing table.": fit.source is None,
        "Correct the table of vehicles on duty: how long calls wait depends on it.": (
            waits_are_off and fit.source is not None
        ),
        "Export the time of dispatch too: without it, waiting cannot be told from driving.": (
            bool(sure) and not fit.fleets[0].clock.handlings
        ),
        "Add a road file: driving times are straight-line estimates.": (
            region.drive_source == "straight line"
        ),
        "Use a longer period, in which stations, fleet and the way of recording stayed the same.": (
            distance != "nothing"
        ),
    }
    return tuple(text for text, applies in advice.items() if applies)
