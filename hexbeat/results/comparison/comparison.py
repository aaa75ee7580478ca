"""A comparison, and its forms: tables, plain text and JSON."""

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from hexbeat.common.text import quoted
from hexbeat.results.comparison import tables
from hexbeat.results.comparison.as_json import entry_json, figure_json
from hexbeat.results.comparison.entries import Entry
from hexbeat.results.comparison.settings import ComparisonSettings
from hexbeat.results.comparison.verdict import Verdict

_TEXT_WIDTH = 100
_MOST_BORDERS = 3
_MOST_AREAS = 5


@dataclass(frozen=True, kw_only=True, eq=False)
class Comparison:
    """All text in it is plain, and holds the scenarios' names as they are."""

    entries: tuple[Entry, ...]
    """The baseline first."""
    headline: str
    caveats: tuple[str, ...]
    best: str | None
    """The scenario that is surely and usefully quicker than all others, on equal terms and under
    every plausible assumption, if one is."""
    verdict: Verdict | None = None
    """The headline's parts. `compare` always gives them."""
    fit: str = "unchecked"
    """How well the simulation matches the records: `good`, `fair`, `poor` or `unchecked`."""
    fit_sentence: str = ""
    settings: ComparisonSettings = field(default_factory=ComparisonSettings)
    """With priorities and areas spelt as the study has them."""
    area_kind: str = "district"
    """What the entries' `areas` are."""
    cell_ids: tuple[str, ...] = ()
    pending: bool = False
    """Other assumptions are still to be tried, and until then nothing is best."""

    @property
    def baseline(self) -> Entry:
        """What the others are measured against."""
        return self.entries[0]

    @property
    def others(self) -> tuple[Entry, ...]:
        """The entries but the baseline."""
        return self.entries[1:]

    @property
    def featured(self) -> Entry:
        """The one of `others` that the headline is about."""
        return self.verdict.entry if self.verdict else self.others[0]

    @property
    def recommendation(self) -> str:
        return self.verdict.recommendation if self.verdict else ""

    def trust(self, entry: Entry) -> list[str]:
        """Sentences on how far to believe what is said of one of `others`."""
        is_simulated = entry.scenario.outcome and self.baseline.scenario.outcome
        checked = [self.fit_sentence] if is_simulated and self.fit_sentence else []
        return [*checked, *entry.tried, *self.caveats]

    def overview(self) -> pd.DataFrame:
        """Text: a row a measure, a column a scenario, each with its change in per cent."""
        return tables.overview(self.entries)

    def key_figures(self, entry: Entry, standards: int | None = None) -> pd.DataFrame:
        """Text: the few figures that matter most, in the baseline and in one of `others`.
        `standards` limits how many of those are among them."""
        return tables.key_figures(entry, self.baseline, standards)

    def table(self, entry: Entry) -> pd.DataFrame:
        """Text: one of `others` against the baseline, in units and per cent with 95% intervals."""
        return tables.changes(entry.figures, self.baseline.figures, "Measure")

    def by_priority(self, entry: Entry) -> pd.DataFrame | None:
        """As `table`, for the mean response time of each priority. None unless both scenarios
        are simulated, with the same several priorities."""
        if not (entry.priorities and self.baseline.priorities):
            return None
        heading = "Mean response, by priority"
        return tables.changes(entry.priorities, self.baseline.priorities, heading)

    def by_area(self, entry: Entry) -> pd.DataFrame:
        """Text: minutes before and after in each neighbourhood, or else each of today's
        districts, from the largest loss to the largest gain."""
        return tables.areas(entry, self.area_kind)

    def standards(self) -> pd.DataFrame | None:
        """Text: a row a standard, a column a simulated scenario. None without either."""
        table = tables.standards(self.entries)
        return None if table.empty else table

    def numbers(self) -> pd.DataFrame:
        """Unrounded: a row for each scenario and measure."""
        table = pd.DataFrame(
            {"scenario": entry.scenario.name, "measure": key, **figure_json(figure)}
            for entry in self.entries
            for key, figure in entry.figures.items()
        )
        return table.astype(dict.fromkeys(table.loc[:, "value":"relative_high"], float))

    def to_json(self) -> dict[str, Any]:
        """Ready for `json.dumps`; a figure that does not exist is None."""
        return {
            "baseline": self.baseline.scenario.name,
            "best": self.best,
            "headline": self.headline,
            "recommendation": self.recommendation,
            "fit": self.fit,
            "fit_sentence": self.fit_sentence,
            "caveats": list(self.caveats),
            "scenarios": [entry_json(each, self.baseline, self.cell_ids) for each in self.entries],
        }

    def to_text(self) -> str:
        """For a terminal."""
        opening = self.verdict.paragraphs if self.verdict else (self.headline,)
        blocks = [textwrap.fill(line, _TEXT_WIDTH) for line in (*opening, self.recommendation)]
        blocks.append(_section("How far to trust it", [self.fit_sentence, *self.caveats]))
        blocks.append(_printed(self.standards()))
        for entry in self.others:
            title = f"{quoted(entry.scenario.name)} against {quoted(self.baseline.scenario.name)}"
            losers = self.by_area(entry).query("Verdict == 'worse'") if entry.areas else None
            steps = entry.steps.shortened(len(entry.actions), _MOST_BORDERS)
            blocks += [
                f"{title}\n{entry.changes}",
                _section(entry.actions_heading, steps),
                _section("Who gains and who loses", entry.gains_and_losses),
                _printed(None if losers is None else losers.head(_MOST_AREAS)),
                _section("What it rests on", entry.tried),
                _section("Will it last", entry.outlook),
                _printed(self.by_priority(entry)),
                _printed(self.table(entry)),
            ]
        return "\n\n".join(filter(None, blocks))


def _section(title: str, lines: Iterable[str]) -> str:
    indents: dict[str, Any] = {"initial_indent": "- ", "subsequent_indent": "  "}
    items = [textwrap.fill(line, _TEXT_WIDTH, **indents) for line in lines if line]
    return "\n".join([title, *items]) if items else ""


def _printed(table: pd.DataFrame | None) -> str:
    if table is None or table.empty:
        return ""
    return table.rename_axis(index=None, columns=table.index.name).to_string()
