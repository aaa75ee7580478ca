"""The one rule by which a simulated scenario is better than another, or is not."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from hexbeat.common.text import listed
from hexbeat.results.comparison.alternatives import TOPICS, Alternative
from hexbeat.results.comparison.caveats import doubts_about, outcome_of
from hexbeat.results.comparison.checks import Trial
from hexbeat.results.comparison.entries import Entry
from hexbeat.results.comparison.figure import least_change, size_of
from hexbeat.results.comparison.measures import RESPONSE, priority_figures
from hexbeat.results.comparison.settings import ComparisonSettings
from simulation import Difference, difference

Finding = Literal[
    "better", "unchecked", "depends", "unequal", "trade-off", "slight", "unclear", "same"
]

_OVERLOADED = 1.4  # times the mean response
_SECOND_CHANCE = 1.4
"""Two measures give chance two tries, so on its own the urgent one needs about a 99% interval."""


@dataclass(frozen=True, eq=False)
class Contest:
    """A scenario against a rival. Changes are the scenario's, so below zero it is quicker."""

    entry: Entry
    rival: Entry
    settings: ComparisonSettings
    pending: bool
    """The alternatives have not been tried yet."""

    @cached_property
    def overall(self) -> Difference:
        """In the mean response time of all incidents."""
        ours, theirs = outcome_of(self.entry.scenario), outcome_of(self.rival.scenario)
        return difference(ours, theirs, RESPONSE, over="days")

    @cached_property
    def urgent(self) -> tuple[str, Difference] | None:
        """The most urgent of several priorities, and the change in its mean."""
        ours, theirs = outcome_of(self.entry.scenario), outcome_of(self.rival.scenario)
        for name, figure in priority_figures(ours, theirs, self.settings).items():
            if figure.change and math.isfinite(figure.change.mean):
                return name, figure.change
        return None

    @cached_property
    def rests_on_urgent(self) -> bool:
        """The change over all incidents is not sure to matter, but that for the urgent ones is."""
        if self.urgent is None or self._is_useful(self.overall):
            return False
        change = self.urgent[1]
        low, high = (
            change.mean + _SECOND_CHANCE * (end - change.mean) for end in (change.low, change.high)
        )
        return self._is_useful(replace(change, low=low, high=high))

    @property
    def deciding(self) -> Difference:
        return self.urgent[1] if self.urgent and self.rests_on_urgent else self.overall

    @property
    def least(self) -> float:
        """The minutes that the deciding change must reach."""
        return self._least(self.deciding)

    @property
    def ahead(self) -> Entry:
        """The quicker of the two, by however little."""
        return self.entry if self.deciding.mean <= 0 else self.rival

    @property
    def behind(self) -> Entry:
        return self.rival if self.ahead is self.entry else self.entry

    @cached_property
    def doubts(self) -> list[str]:
        return doubts_about(self.ahead.scenario, self.behind.scenario)

    @cached_property
    def tried(self) -> list[tuple[Alternative, Difference | None]]:
        """The deciding change under each alternative; None where the service breaks down."""
        names = outcome_of(self.entry.scenario).priority_names
        at = names.index(self.urgent[0]) + 1 if self.urgent and self.rests_on_urgent else 0
        found = []
        for ours, theirs in zip(self.entry.trials, self.rival.trials, strict=False):
            change = None
            if ours.response and self._is_plausible(theirs):
                change = Difference.between(ours.response[at], theirs.response[at], "minutes")
            known = change and math.isfinite(change.mean)
            found.append((ours.alternative, change if known else None))
        return found

    def _is_plausible(self, trial: Trial) -> bool:
        """Guesses under which today's service would drown in queues are not what it is like."""
        if not trial.response:
            return False
        is_guess = trial.alternative.topic in ("fleet", "scene")
        return not is_guess or trial.response[0].value <= _OVERLOADED * self.overall.baseline

    @property
    def upsets(self) -> list[tuple[Alternative, Difference]]:
        """The plausible assumptions that lead to another verdict: they reverse a change that is
        sure, or make one matter that otherwise does not."""
        is_useful = self._is_useful(self.deciding)
        return [
            (alternative, change)
            for alternative, change in self.tried
            if alternative.topic in TOPICS and change
            if (self.deciding.is_clear and change.mean * self.deciding.mean < 0)
            or (not is_useful and self._is_useful(change))
        ]

    @property
    def depends_on(self) -> str:
        """What the `upsets` are about, in words."""
        return listed(list(dict.fromkeys(TOPICS[each.topic] for each, _ in self.upsets)))

    @cached_property
    def finding(self) -> Finding:
        """`better` if the one ahead is surely and usefully so, and otherwise why it is not."""
        size = size_of(self.deciding, self.least)
        both = [self.overall, self.urgent[1]] if self.urgent else []
        felt = [each.mean for each in both if each.is_clear and abs(each.mean) >= self._least(each)]
        if len(felt) == 2 and felt[0] * felt[1] < 0:
            return "trade-off"
        if size != "useful":
            return "depends" if any(self._is_useful(each) for _, each in self.upsets) else size
        if self.doubts:
            return "unequal"
        if self.upsets:
            return "depends"
        return "unchecked" if self.pending else "better"

    @property
    def winner(self) -> Entry | None:
        return self.ahead if self.finding == "better" else None

    def _least(self, change: Difference) -> float:
        return least_change(self.settings, "minutes", change.baseline)

    def _is_useful(self, change: Difference) -> bool:
        return size_of(change, self._least(change)) == "useful"
