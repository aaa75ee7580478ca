"""A scenario's figures beside the baseline's: simulated ones, and those that need no simulation."""

from dataclasses import replace

import numpy as np

from districting import Plan, Region
from districting.arrays import Floats
from hexbeat.common.figures import measure_label
from hexbeat.common.words import Words, words_for
from hexbeat.results.comparison.figure import Figure, least_change
from hexbeat.results.comparison.settings import ComparisonSettings
from simulation import MEASURES, Difference, Estimate, Outcome, difference, difference_table
from simulation.by_days import by_days, response_by_days
from simulation.intervals import possible_range
from simulation.measures import Measure
from simulation.periods import Sampled, blocks_of, days_of, mean_of, ratio_of

RESPONSE = "response_minutes"
DRIVE, LONGEST_DRIVE = "drive_minutes", "longest_drive_minutes"
LIGHTEST, HEAVIEST = "workload_lowest", "workload_highest"


def simulated_figures(
    outcome: Outcome, baseline: Outcome | None, settings: ComparisonSettings, words: Words
) -> dict[str, Figure]:
    """By the keys of `simulation.MEASURES`."""
    figures = {}
    for key, measure in MEASURES.items():
        if key == "at_station_hours" and not words.has_stations:
            continue
        label, rival = words.say(measure_label(key, outcome.target_minutes)), baseline
        if (
            key == "within_target_share"
            and rival
            and rival.target_minutes != outcome.target_minutes
        ):
            rival = None
        ours, theirs = by_days(outcome, key), by_days(rival, key) if rival else None
        if ours and (theirs or not rival):
            figures[key] = Figure.of(
                label, measure.unit, ours, theirs, settings, lower_is_better=measure.lower_is_better
            )
        else:
            change = difference(outcome, rival, key) if rival else None
            labelled = replace(measure, label=label)
            figures[key] = _over_runs(labelled, outcome.estimate(key), change, settings)
    return figures


def priority_figures(
    outcome: Outcome, baseline: Outcome | None, settings: ComparisonSettings
) -> dict[str, Figure]:
    """The mean response time of each priority that has incidents, the most urgent first.
    Empty where there is only one such, or the baseline has others."""
    names, counts = outcome.priority_names, outcome.group_incidents[outcome.groups("priority")[0]]
    if np.count_nonzero(counts) < 2 or (baseline and baseline.priority_names != names):
        return {}
    figures = {}
    for at in np.flatnonzero(counts).tolist():
        ours = response_by_days(outcome, at + 1)
        theirs = response_by_days(baseline, at + 1) if baseline else None
        if ours and (theirs or not baseline):
            figures[names[at]] = Figure.of(names[at], "minutes", ours, theirs, settings)
        else:
            figures[names[at]] = _priority_over_runs(outcome, baseline, at, settings)
    return figures


def _priority_over_runs(
    outcome: Outcome, baseline: Outcome | None, at: int, settings: ComparisonSettings
) -> Figure:
    columns = [RESPONSE, f"{RESPONSE}_low", f"{RESPONSE}_high"]
    value, change = Estimate(*outcome.table("priority")[columns].iloc[at]), None
    if baseline:
        mean, low, high = difference_table(outcome, baseline, "priority")[columns].iloc[at]
        paired = difference(outcome, baseline, RESPONSE).paired
        change = Difference(mean, low, high, baseline=value.mean - mean, paired=paired)
    return _over_runs(Measure(outcome.priority_names[at], "minutes"), value, change, settings)


def _over_runs(
    measure: Measure, value: Estimate, change: Difference | None, settings: ComparisonSettings
) -> Figure:
    """For outcomes without records, whose intervals say nothing of other periods."""
    return Figure(
        label=measure.label,
        unit=measure.unit,
        lower_is_better=measure.lower_is_better,
        value=value.within(possible_range(measure.unit)),
        change=change,
        least=least_change(settings, measure.unit, change.baseline if change else 0),
        in_doubt=True,
    )


def plan_figures(
    region: Region, plan: Plan, baseline: Plan | None, settings: ComparisonSettings
) -> dict[str, Figure]:
    """Drives and workloads."""
    words = words_for(region)
    labels = {
        DRIVE: (f"Mean drive from the {words.district}'s {words.station}", "minutes"),
        LONGEST_DRIVE: (f"Longest drive from a {words.station}", "minutes"),
        LIGHTEST: ("Lightest workload, of the mean", "share of the mean"),
        HEAVIEST: ("Heaviest workload, of the mean", "share of the mean"),
    }
    ours, theirs = _planned(region, plan), _planned(region, baseline) if baseline else {}
    return {
        key: Figure.of(
            *labels[key], ours[key], theirs.get(key), settings, lower_is_better=key != LIGHTEST
        )
        for key in labels
    }


def _planned(region: Region, plan: Plan) -> dict[str, Sampled]:
    cells, blocks = region.incident_cells, blocks_of(days_of(region.incidents.time))
    drives = region.drive[plan.assignment, np.arange(len(region))]
    drive = mean_of(drives[cells], blocks)
    work, district = _work(region), plan.districts[cells]
    totals = np.bincount(district, work, len(plan.stations))

    def workload(at: int) -> Sampled:
        share = ratio_of(work * (district == at), work, blocks).times(len(totals))
        return share if totals.any() else drive.times(0).at(1)

    return {
        DRIVE: drive,
        LONGEST_DRIVE: drive.times(0).at(float(drives.max())),
        LIGHTEST: workload(int(totals.argmin())),
        HEAVIEST: workload(int(totals.argmax())),
    }


def _work(region: Region) -> Floats:
    """Vehicle-minutes on scene and on paperwork, as in the optimiser's band."""
    incidents = region.incidents
    return incidents.vehicles * incidents.scene_minutes + incidents.paperwork_minutes
