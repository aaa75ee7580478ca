"""Chooses the maps and the words for an image."""

from dataclasses import dataclass, replace

from districting import InputError
from hexbeat.common import figures
from hexbeat.common.text import counted, listed, quoted
from hexbeat.model.scenario import Scenario
from hexbeat.model.study_data import StudyData
from hexbeat.results import maps
from hexbeat.results.comparison import Comparison
from hexbeat.results.comparison.maps import gain_map, site_map
from hexbeat.results.exports.assumptions import period
from hexbeat.results.exports.formats import COMPARING_VIEWS, VIEWS
from hexbeat.results.exports.subject import Subject
from hexbeat.results.plans import Districts


@dataclass(frozen=True)
class Panel:
    """A map with its own caption, if it is one of several."""

    map: maps.Map
    title: str = ""
    lines: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """Everything in one image."""

    panels: tuple[Panel, ...]
    title: str = ""
    recommendation: str = ""
    subtitle: str = ""
    notes: tuple[str, ...] = ()


def make_sheet(subject: Subject, view: str) -> Sheet:
    """The subject in one of `VIEWS`."""
    if view not in (views := VIEWS | COMPARING_VIEWS):
        raise InputError(f"There is no map called {view!r}. Choose one of: {', '.join(views)}.")
    incidents = subject.data.region.incidents
    source = f"Based on {counted(len(incidents), 'incident')}, {period(incidents)}."
    replayed = {each.outcome.incidents for each in subject.scenarios if each.outcome}
    if replayed - {len(incidents)}:
        source += f" Simulated: {listed([f'{count:,}' for count in sorted(replayed)])} of them."
    if view in COMPARING_VIEWS:
        if subject.comparison is None:
            raise InputError(f"The map {view!r} needs a comparison. Export two scenarios together.")
        return Sheet(
            panels=_against_baseline(subject.data, subject.comparison, view),
            title=subject.title,
            recommendation=subject.comparison.recommendation,
            subtitle=subject.comparison.headline,
            notes=(*subject.comparison.caveats, source),
        )
    shown = [_map(subject, view, *pair) for pair in subject.pairs]
    if subject.comparison is None:
        scenario = subject.scenarios[0]
        stale = ("The study's data has changed since this was worked out.",) * scenario.stale
        return Sheet(
            panels=(Panel(shown[0]),),
            title=subject.title,
            subtitle=subject.changes if view == "changes" else summary(subject.data, scenario),
            notes=(*stale, source),
        )
    panels = [
        Panel(each, entry.scenario.name, (summary(subject.data, entry.scenario), entry.gist))
        for each, entry in zip(shown, subject.comparison.entries, strict=True)
    ]
    role = (
        "Today's layout, the baseline."
        if subject.scenarios[0].origin == "current"
        else "The baseline."
    )
    panels[0] = replace(panels[0], lines=(panels[0].lines[0], role))
    return Sheet(
        panels=tuple(panels),
        title=subject.title,
        recommendation=subject.comparison.recommendation,
        subtitle=subject.comparison.headline,
        notes=(*subject.comparison.caveats, source),
    )


def _against_baseline(data: StudyData, comparison: Comparison, view: str) -> tuple[Panel, ...]:
    baseline, entries = comparison.baseline, comparison.others
    if view == "gains":
        return tuple(Panel(gain_map(data, e, baseline), e.scenario.name, e.losses) for e in entries)
    if not (resampled := [entry for entry in entries if entry.sites]):
        raise InputError(
            "A map of chosen sites needs a plan that was optimised on the study's present data, "
            "and incidents of several days. Optimise one, and compare it with the baseline."
        )
    return tuple(
        Panel(site_map(data, e, baseline), e.scenario.name, e.outlook[-1:]) for e in resampled
    )


def summary(data: StudyData, scenario: Scenario) -> str:
    """A scenario's main figures in a line."""
    stations = figures.plan_size(data.region, scenario.plan)
    if scenario.outcome is None:
        drive = figures.amount(figures.mean_drive(data.region, scenario.plan), "minutes")
        return f"{stations} · mean drive to an incident {drive} · not simulated"
    outcome = scenario.outcome
    response = figures.amount(outcome.estimate("response_minutes").mean, "minutes")
    share = figures.amount(outcome.estimate("within_target_share").mean, "share")
    return (
        f"{stations} · {counted(outcome.vehicles, 'vehicle')} · simulated mean response {response}"
        f" · {share} within {outcome.target_minutes:g} min"
    )


def _map(subject: Subject, view: str, scenario: Scenario, districts: Districts) -> maps.Map:
    data = subject.data
    if view == "demand":
        return maps.demand_map(data, districts)
    if view == "drive":
        return maps.drive_map(data, districts, beside=subject.districts)
    if view == "changes":
        if subject.before is None:
            raise InputError(
                "A map of changes needs something to compare with, and this study has no "
                "stations of today. Export two scenarios together."
            )
        return maps.change_map(data, districts, subject.before, beside=subject.districts)
    if view == "response":
        missing = [quoted(each.name) for each in subject.scenarios if each.outcome is None]
        if missing or scenario.outcome is None:
            raise InputError(
                f"A map of response times needs a simulation. Simulate {listed(missing)} first."
            )
        outcomes = [each.outcome for each in subject.scenarios if each.outcome]
        return maps.response_map(data, districts, scenario.outcome, beside=outcomes)
    return maps.district_map(data, districts)
