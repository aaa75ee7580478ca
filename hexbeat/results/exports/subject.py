"""What an export is about."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from districting import InputError, Plan
from hexbeat.common.text import one_line, quoted
from hexbeat.model.scenario import Scenario
from hexbeat.model.study_data import StudyData
from hexbeat.results.comparison import Comparison, compare
from hexbeat.results.comparison.entries import as_simulated
from hexbeat.results.plans import Districts, districts_of


@dataclass(frozen=True, kw_only=True, eq=False)
class Subject:
    """One scenario, or several with their comparison and the baseline first."""

    data: StudyData
    title: str
    scenarios: tuple[Scenario, ...]
    districts: tuple[Districts, ...]
    before: Districts | None = None
    """What changes are shown against: the baseline, or else today's layout."""
    changes: str = ""
    """How a single scenario differs from today's layout."""
    comparison: Comparison | None = None

    @classmethod
    def of(
        cls,
        data: StudyData,
        scenarios: Sequence[Scenario],
        baseline: Scenario | str | None = None,
        among: Sequence[Plan] = (),
        title: str | None = None,
        comparison: Comparison | None = None,
    ) -> Self:
        """Name the districts, and compare the scenarios if there are several and that is not
        done yet."""
        if not scenarios:
            raise InputError("There is nothing to export. Choose a scenario.")
        names = {each.name for each in (*scenarios, baseline) if isinstance(each, Scenario)}
        if comparison or len(names) > 1:
            comparison = comparison or compare(data, scenarios, baseline, among=among)
            return cls(
                data=data,
                title=one_line(title or _title([entry.scenario for entry in comparison.entries])),
                scenarios=tuple(entry.scenario for entry in comparison.entries),
                districts=tuple(entry.districts for entry in comparison.entries),
                before=comparison.baseline.districts,
                comparison=comparison,
            )
        scenario = as_simulated(scenarios[0], data.region)
        alone = cls(
            data=data,
            title=one_line(title or _title([scenario])),
            scenarios=(scenario,),
            districts=(districts_of(data, scenario.plan, among=among),),
        )
        if data.current is None:
            return alone
        against = compare(data, [scenario], Scenario(name="", plan=data.current), among=among)
        changes = f"Against today's layout: {against.others[0].changes}"
        return replace(alone, before=against.baseline.districts, changes=changes)

    @property
    def pairs(self) -> list[tuple[Scenario, Districts]]:
        """Each scenario with its districts."""
        return list(zip(self.scenarios, self.districts, strict=True))


def _title(scenarios: Sequence[Scenario]) -> str:
    first, *others = scenarios
    is_today = first.origin == "current"
    if not others:
        return "Today's layout" if is_today else f"Scenario {quoted(first.name)}"
    compared = quoted(others[0].name) if len(others) == 1 else f"{len(others)} scenarios"
    return f"{compared} compared with " + ("today's layout" if is_today else quoted(first.name))
