"""What stands on the one page for a chief, whether that becomes a PDF or HTML."""

import math
from dataclasses import dataclass
from datetime import date
from typing import Self

import pandas as pd

from districting import InputError
from hexbeat.common.text import counted
from hexbeat.results.comparison import Entry
from hexbeat.results.comparison.measures import RESPONSE
from hexbeat.results.comparison.wording import called, capital, shift
from hexbeat.results.exports.assumptions import period, proof_of
from hexbeat.results.exports.brief_maps import SmallMap, small_maps
from hexbeat.results.exports.subject import Subject
from hexbeat.results.maps.credits import credit_lines

_MOST_STATIONS, _MOST_BORDERS = 4, 3
_MOST_STANDARDS = 5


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
        steps = entry.steps.shortened(_MOST_STATIONS, _MOST_BORDERS)
        key_figures = comparison.key_figures(entry, _MOST_STANDARDS).rename_axis("")
        sections: dict[str, list[str] | pd.DataFrame] = {
            entry.actions_heading: steps or [entry.gist],
            "The figures that matter": key_figures,
            "Who gains and who loses": entry.gains_and_losses,
            "Will it last": list(entry.outlook),
            "How far to trust it": comparison.trust(entry),
            "Also compared": [_in_a_line(each) for each in comparison.others if each is not entry],
        }
        proof = proof_of(entry.scenario)
        small_print = [
            f"Based on {counted(len(incidents), 'incident')}, {period(incidents)}.",
            "Response times run from the call to the first arrival." * bool(entry.scenario.outcome),
            "“Very likely” is 19 times in 20." * ("very likely" in comparison.headline),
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
            verdict=comparison.verdict.paragraphs[0],
            sections={heading: content for heading, content in sections.items() if len(content)},
            maps=small_maps(data, comparison),
            small_print=" ".join(filter(None, small_print)),
        )


def _in_a_line(entry: Entry) -> str:
    figure = entry.figures.get(RESPONSE)
    change = figure.change.mean if figure and figure.change else math.nan
    reached = f"Incidents are reached {shift(change)} on average. " if math.isfinite(change) else ""
    return f"{capital(called(entry.scenario))}: {reached}{entry.gist}"


def todays_date() -> str:
    today = date.today()
    return f"{today.day} {today:%B %Y}"
