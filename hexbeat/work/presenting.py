"""Comparing and exporting a study's scenarios by their names."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from hexbeat.scenario import CURRENT
from hexbeat.studies import Study

if TYPE_CHECKING:
    from hexbeat.comparison import Comparison


def compared_names(study: Study, names: Sequence[str], baseline: str | None = None) -> list[str]:
    """Each scenario of a comparison once. A single one is set beside today's layout."""
    chosen = list(dict.fromkeys([*names, *filter(None, [baseline])]))
    is_alone = len(chosen) == 1 and chosen != [CURRENT] and study.data.current
    return [CURRENT, *chosen] if is_alone else chosen


def compare(study: Study, names: Sequence[str], baseline: str | None = None) -> Comparison:
    """Scenarios against a baseline: today's layout if it is among them, otherwise the first."""
    from hexbeat import comparison

    scenarios = [study.scenario(name) for name in compared_names(study, names, baseline)]
    return comparison.compare(study.data, scenarios, baseline, among=study.plans())


def export(
    study: Study,
    names: str | Sequence[str],
    out: Path | str,
    *,
    view: str = "districts",
    baseline: str | None = None,
    title: str | None = None,
) -> Path:
    """Write a scenario, or the comparison of several, in the format of `out`'s extension."""
    from hexbeat import exports

    scenarios = [study.scenario(name) for name in ([names] if isinstance(names, str) else names)]
    base = study.scenario(baseline) if baseline else None
    return exports.export(
        study.data, scenarios, out, view=view, baseline=base, among=study.plans(), title=title
    )
