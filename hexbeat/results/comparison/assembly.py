"""From scenarios to their comparison."""

from collections.abc import Sequence
from dataclasses import replace

from districting import InputError, Plan
from hexbeat.common.text import listed, quoted
from hexbeat.model.scenario import CURRENT, Scenario
from hexbeat.model.study_data import StudyData
from hexbeat.results.comparison import trust
from hexbeat.results.comparison.alternatives import alternatives_for
from hexbeat.results.comparison.areas import Layer, layer_of
from hexbeat.results.comparison.caveats import caveats
from hexbeat.results.comparison.checks import Checks
from hexbeat.results.comparison.comparison import Comparison
from hexbeat.results.comparison.contest import Contest
from hexbeat.results.comparison.entries import Entry, as_simulated, make_entry
from hexbeat.results.comparison.losses import losses
from hexbeat.results.comparison.settings import ComparisonSettings
from hexbeat.results.comparison.sites import can_resample
from hexbeat.results.comparison.verdict import verdict
from hexbeat.results.plans import districts_of, name_districts
from simulation import MEASURES


def compare(
    data: StudyData,
    scenarios: Sequence[Scenario],
    baseline: Scenario | str | None = None,
    *,
    among: Sequence[Plan] = (),
    settings: ComparisonSettings | None = None,
    checks: Checks | None = None,
    notes: Sequence[str] = (),
) -> Comparison:
    """Compare scenarios with a baseline: by default today's layout if it is one of them,
    otherwise the first. `among` is as for `name_districts`. Unless `checks` says otherwise, the
    simulated ones are simulated again with other assumptions and with more demand. `notes` are
    caveats of your own."""
    settings, checks = settings or ComparisonSettings(), checks or Checks()
    base = _pick_baseline(scenarios, baseline)
    others = list({each.name: each for each in scenarios if each.name != base.name}.values())
    if not others:
        raise InputError("A comparison needs two different scenarios. Choose another one as well.")
    chosen = [as_simulated(each, data.region) for each in (base, *others)]
    named = name_districts(data, [each.plan for each in chosen], among=among)
    layer = layer_of(data, districts_of(data, data.current) if data.current else named[0])
    priorities = data.region.incidents.priority_names
    settings = settings.replace(
        standards=[each.among(priorities) for each in settings.standards],
        growth_areas=[layer.spelt(name) for name in settings.growth_areas],
    )

    entries = [make_entry(data, chosen[0], named[0], None, layer, settings)]
    for scenario, districts in zip(chosen[1:], named[1:], strict=True):
        entries.append(make_entry(data, scenario, districts, entries[0], layer, settings))
    entries, pending = _checked(data, entries, layer, settings, checks)
    entries[1:] = [_judged(data, e, entries[0], layer, settings, pending) for e in entries[1:]]
    fit, fit_sentence = trust.self_check(chosen)
    found = verdict(entries, settings, fit, pending)
    return Comparison(
        entries=tuple(entries),
        headline=found.headline,
        caveats=(
            *caveats(chosen),
            *trust.todays_borders(data, chosen),
            *trust.limits(chosen),
            *notes,
        ),
        best=found.best.scenario.name if found.best else None,
        verdict=found,
        fit=fit,
        fit_sentence=fit_sentence,
        settings=settings,
        area_kind=layer.kind,
        cell_ids=data.region.cell_ids,
        pending=pending,
    )


def _checked(
    data: StudyData,
    entries: list[Entry],
    layer: Layer,
    settings: ComparisonSettings,
    checks: Checks,
) -> tuple[list[Entry], bool]:
    """The entries with what the slow checks found, and whether any of those is still to run."""
    fresh = [entry.scenario for entry in entries if _can_replay(entry.scenario)]
    alternatives = []
    if len(fresh) > 1 and fresh[0] is entries[0].scenario:
        alternatives = alternatives_for(data, fresh, layer, settings)
    trials = checks.trials(data, fresh, alternatives)
    optimised = [each.scenario for each in entries[1:] if can_resample(data.region, each.scenario)]
    sites = {
        scenario.name: checks.site_choices(data, scenario, settings.resamples, (at, len(optimised)))
        for at, scenario in enumerate(optimised)
    }
    return [
        replace(entry, trials=(trials or {}).get(name, ()), sites=sites.get(name))
        for entry in entries
        for name in [entry.scenario.name]
    ], trials is None


def _can_replay(scenario: Scenario) -> bool:
    has_records = scenario.outcome is not None and scenario.outcome.records is not None
    return has_records and scenario.simulation is not None and not scenario.stale_outcome


def _judged(
    data: StudyData,
    entry: Entry,
    baseline: Entry,
    layer: Layer,
    settings: ComparisonSettings,
    pending: bool,
) -> Entry:
    """With its sentences, and with no figure called better that the verdict would not call so."""
    outlook, tried = trust.sites_chosen(data, entry, baseline), []
    if entry.scenario.outcome and baseline.scenario.outcome:
        contest = Contest(entry, baseline, settings, pending)
        tried = trust.assumptions_tried(contest) + trust.hindsight(entry.scenario)
        outlook = trust.growth_tried(contest) + outlook
        if contest.finding == "depends":
            doubted = {
                key: replace(figure, in_doubt=True) if key in MEASURES else figure
                for key, figure in entry.figures.items()
            }
            priorities = {n: replace(each, in_doubt=True) for n, each in entry.priorities.items()}
            entry = replace(entry, figures=doubted, priorities=priorities)
    return replace(
        entry,
        losses=losses(entry, baseline, layer.kind),
        tried=tuple(tried),
        outlook=tuple(outlook),
    )


def _pick_baseline(scenarios: Sequence[Scenario], baseline: Scenario | str | None) -> Scenario:
    if isinstance(baseline, Scenario):
        return baseline
    by_name = {scenario.name: scenario for scenario in scenarios}
    if not by_name:
        raise InputError("There is no scenario to compare. Choose at least two.")
    if baseline is None:
        return by_name.get(CURRENT, scenarios[0])
    if baseline not in by_name:
        raise InputError(
            f"The baseline {quoted(baseline)} is not one of the scenarios compared. "
            f"Choose from {listed([quoted(name) for name in by_name])}."
        )
    return by_name[baseline]
