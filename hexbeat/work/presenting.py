"""Comparing and exporting a study's scenarios by their names."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from districting import InputError
from districting.progress import Progress, silent
from hexbeat.model.scenario import CURRENT
from hexbeat.studies import Study
from hexbeat.studies.memo import Memo

if TYPE_CHECKING:
    from hexbeat.results.comparison import Comparison, ComparisonSettings

_CHECKS = "checks"
_PREFERENCE = "comparison"

_so_far: Memo[Comparison] = Memo(3)


def compared_names(study: Study, names: Sequence[str], baseline: str | None = None) -> list[str]:
    """Each scenario of a comparison once. A single one is set beside today's layout."""
    chosen = list(dict.fromkeys([*names, *filter(None, [baseline])]))
    is_alone = len(chosen) == 1 and chosen != [CURRENT] and study.data.current
    return [CURRENT, *chosen] if is_alone else chosen


def comparison_settings(study: Study) -> ComparisonSettings:
    """Those kept with the study, less any priority or area that it no longer has."""
    from hexbeat.results.comparison import ComparisonSettings

    try:
        kept = ComparisonSettings(**study.preferences.get(_PREFERENCE, {}))
    except (InputError, TypeError):
        return ComparisonSettings()
    priorities = (None, *study.data.region.incidents.priority_names)
    areas = area_names(study) if kept.growth_areas else ()
    return kept.replace(
        standards=tuple(each for each in kept.standards if each.priority in priorities),
        growth_areas=tuple(name for name in kept.growth_areas if name in areas),
    )


def keep_comparison_settings(study: Study, settings: ComparisonSettings) -> None:
    """Make them the study's, so that the dashboard, commands and reports judge alike."""
    study.remember(**{_PREFERENCE: settings.model_dump(mode="json", exclude_defaults=True) or None})


def area_names(study: Study) -> tuple[str, ...]:
    """The study's neighbourhoods, or else today's districts."""
    from hexbeat.results.plans import districts_of

    data = study.data
    if data.neighbourhoods:
        return tuple(dict.fromkeys(data.neighbourhoods.names))
    return districts_of(data, data.current).names if data.current else ()


def compare(
    study: Study,
    names: Sequence[str],
    baseline: str | None = None,
    *,
    settings: ComparisonSettings | None = None,
    sites: bool = False,
    checks: bool = True,
    progress: Progress = silent,
) -> Comparison:
    """Scenarios against a baseline: today's layout if it is among them, otherwise the first.

    `settings` are by default those kept with the study. `sites` also optimises each plan again
    on samples of the days. Without `checks`, nothing slow is run, and the comparison is `pending`
    unless the study has their results already.
    """
    from hexbeat.results import comparison

    return comparison.compare(
        study.data,
        [study.scenario(name) for name in compared_names(study, names, baseline)],
        baseline,
        among=study.plans(),
        settings=settings or comparison_settings(study),
        checks=comparison.Checks(
            folder=study.folder / _CHECKS, run=checks, sites=sites, progress=progress
        ),
        notes=reading.choices if (reading := study.reading) else (),
    )


def comparison_so_far(study: Study, names: Sequence[str]) -> Comparison:
    """`compare` against the first, without running any check. A page asks again at every click."""
    scenarios = [
        (each.name, each.saved, each.stale_plan, each.stale_outcome) for each in study.scenarios()
    ]
    checked = sorted((study.folder / _CHECKS).glob("*.json"))
    key = (study.folder, study.version, comparison_settings(study), *names, *scenarios, *checked)
    return _so_far.get(key, lambda: compare(study, names, names[0], checks=False))


def export(
    study: Study,
    names: str | Sequence[str],
    out: Path | str,
    *,
    view: str = "districts",
    baseline: str | None = None,
    title: str | None = None,
    brief: bool = False,
    run_order: bool = False,
    changes: bool = False,
    settings: ComparisonSettings | None = None,
    progress: Progress = silent,
) -> Path:
    """Write a scenario, or the comparison of several, in the format of `out`'s extension.
    `brief` gives the one page for a chief, on which a single scenario stands beside today's."""
    from hexbeat.results import exports
    from hexbeat.results.exports.formats import COMPARING_VIEWS
    from hexbeat.results.exports.writing import check_format

    suffix = check_format(Path(out).suffix, brief=brief, for_dispatch=run_order or changes)
    has_verdict = exports.FORMATS[suffix].group != "gis"
    chosen = [names] if isinstance(names, str) else list(names)
    if brief or view in COMPARING_VIEWS:
        chosen = compared_names(study, chosen, baseline)
    scenarios = [study.scenario(name) for name in chosen]
    compared = None
    if chosen and len({*chosen, *filter(None, [baseline])}) > 1:
        sites = view == "sites"
        compared = compare(
            study,
            chosen,
            baseline,
            settings=settings,
            sites=sites,
            checks=has_verdict,
            progress=progress,
        )
    return exports.export(
        study.data,
        scenarios,
        out,
        view=view,
        among=study.plans(),
        title=title,
        brief=brief,
        run_order=run_order,
        changes=changes,
        comparison=compared,
    )
