"""What stands on the one page for a chief, whether that becomes a PDF or HTML."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Self

import numpy as np
import pandas as pd

from districting import InputError, Region
from hexbeat.common.text import counted, listed, one_line
from hexbeat.model.study_data import StudyData
from hexbeat.results.comparison import Comparison, Entry
from hexbeat.results.comparison.areas import Area
from hexbeat.results.comparison.maps import gain_map
from hexbeat.results.comparison.wording import called, capital, from_to
from hexbeat.results.exports.assumptions import period, proof_of
from hexbeat.results.exports.subject import Subject
from hexbeat.results.maps import Map, change_map
from hexbeat.results.maps.credits import credit_lines
from hexbeat.results.maps.frame import Frame

MAP_WIDTH, MAP_HEIGHT = 212.0, 146.0
"""In points."""

_MOST_STATIONS, _MOST_BORDERS = 4, 3
_MOST_LOSERS, _MOST_STANDARDS = 3, 5
_MOST_NAMED = 8


@dataclass(frozen=True)
class SmallMap:
    title: str
    map: Map
    part: Region
    """Its shapes are those that must be in sight."""
    named: frozenset[int]
    """The cells of the stations that get a label."""

    def frame(self, height: float) -> Frame:
        return Frame.around(self.part, MAP_WIDTH, height)


@dataclass(frozen=True, kw_only=True)
class Brief:
    kicker: str
    title: str
    recommendation: str
    verdict: str
    sections: dict[str, list[str] | pd.DataFrame]
    maps: tuple[SmallMap, ...]
    small_print: str

    @classmethod
    def of(cls, subject: Subject) -> Self:
        """On the scenario that the comparison's headline is about."""
        comparison, data = subject.comparison, subject.data
        if comparison is None or comparison.verdict is None:
            raise InputError("A brief sets a plan against a baseline. Name two scenarios.")
        entry, incidents = comparison.featured, data.region.incidents
        sections: dict[str, list[str] | pd.DataFrame] = {
            f"What {called(entry.scenario)} does": entry.steps.shortened(
                _MOST_STATIONS, _MOST_BORDERS
            )
            or ["Nothing: it has the same stations and borders."],
            "The figures that matter": comparison.key_figures(entry, _MOST_STANDARDS).rename_axis(
                ""
            ),
            "Who loses, who gains": [*entry.losses[:1], *_other_areas(entry), *entry.losses[1:]],
            "Will it last": list(entry.outlook),
            "How far to trust it": comparison.trust(entry),
        }
        proof = proof_of(entry.scenario)
        small_print = [
            f"Based on {counted(len(incidents), 'incident')}, {period(incidents)}.",
            "Response times run from the call to the first arrival.",
            "“Very likely” is 19 times in 20.",
            "The full report has more standards." * (len(entry.standards) > _MOST_STANDARDS),
            f"The plan is {proof}." if proof else "",
            "Recorded calls are not all of a community's need.",
            *credit_lines(data),
            "Made with Hexbeat.",
        ]
        return cls(
            kicker=f"Decision brief · {todays_date()}",
            title=subject.title,
            recommendation=comparison.recommendation,
            verdict=" ".join([comparison.verdict.lead, *comparison.verdict.reasons]),
            sections={heading: content for heading, content in sections.items() if len(content)},
            maps=_maps(data, comparison),
            small_print=" ".join(filter(None, small_print)),
        )


def todays_date() -> str:
    today = date.today()
    return f"{today.day} {today:%B %Y}"


def _other_areas(entry: Entry) -> list[str]:
    """The next losers after the worst hit, and the largest gain."""
    losers = [area for area in entry.areas if area.figure.verdict == "worse"][1:_MOST_LOSERS]
    winners = [area for area in entry.areas if area.figure.verdict == "better"][-1:]
    return [
        f"{opening}: {listed([_before_and_after(area) for area in areas])}."
        for opening, areas in (("Next worst", losers), ("The largest gain", winners))
        if areas
    ]


def _before_and_after(area: Area) -> str:
    return f"{one_line(area.name)} ({from_to(area.before, area.after)})"


def _maps(data: StudyData, comparison: Comparison) -> tuple[SmallMap, ...]:
    """Before, after, and minutes gained and lost, closed in on the districts that change."""
    baseline, entry, region = comparison.baseline, comparison.featured, data.region
    before, after = baseline.districts, entry.districts
    changed = after.changed_from(before)
    sites = np.setxor1d(before.plan.stations, after.plan.stations)
    involved = np.unique(
        [*sites, *before.plan.assignment[changed], *after.plan.assignment[changed]]
    )
    shown = np.isin(before.plan.assignment, involved) | np.isin(after.plan.assignment, involved)
    part = replace(region, shapes=region.shapes[shown]) if shown.any() else region
    fitting = (each for each in (involved, sites, sites[:0]) if len(each) <= _MOST_NAMED + 1)
    named = frozenset(next(fitting).tolist())
    changes = change_map(data, after, before)
    gains = gain_map(data, entry, baseline)
    return (
        SmallMap(
            "Today" if baseline.scenario.origin == "current" else "Before",
            replace(change_map(data, before, before, beside=[after]), keys=[]),
            part,
            named,
        ),
        SmallMap("After", changes, part, named),
        SmallMap(
            capital(gains.legend_title),
            replace(gains, keys=[key for key in gains.keys if not key.symbol]),
            part,
            frozenset(),
        ),
    )
