"""The maps that a comparison adds: minutes gained and lost, and how often each site is chosen."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from districting.arrays import Ints
from hexbeat.comparison.entries import Entry
from hexbeat.maps import Map, change_map
from hexbeat.maps.classes import spread
from hexbeat.maps.content import Key
from hexbeat.maps.style import DEMAND_RAMP, NO_VALUE
from hexbeat.study_data import StudyData

# Blue against orange, which stay apart with any colour blindness.
_GAINS = ("#cfe3f0", "#7fb4d8", "#2b74b0")
_LOSSES = ("#fbdcb6", "#f0a058", "#c2501a")
_LITTLE = "#f8f8f5"
_MINUTES = (0.25, 1, 2)
_SHARES = {0.1: "Under 1 time in 10", 0.5: "Under half the time", 0.9: "Most times"}


def gain_map(data: StudyData, entry: Entry, baseline: Entry) -> Map:
    """The change in each cell's mean response time, or in its drive unless both are simulated.
    All such maps have one scale."""
    cells = np.arange(len(data.region))
    before, after = (
        data.region.drive[e.scenario.plan.assignment, cells] for e in (baseline, entry)
    )
    title, what = "Change in the drive", "Drive"
    if entry.scenario.outcome and baseline.scenario.outcome:
        title, what = "Change in response time", "Mean response"
        before, after = (
            each.by_cell()["response_minutes"].to_numpy()
            for each in (baseline.scenario.outcome, entry.scenario.outcome)
        )
    keys = _gain_keys()
    change = after - before
    steps = np.searchsorted(_MINUTES, np.abs(change), side="right")
    classes = len(_MINUTES) + np.where(change < 0, -steps, steps)
    if (unknown := np.isnan(change)).any():
        classes[unknown] = len(keys)
        keys.append(Key("No incidents", NO_VALUE))
    details = [
        "" if none else f"{what}: {old:.1f} min before, {new:.1f} after"
        for old, new, none in zip(before, after, unknown, strict=True)
    ]
    return _over_changes(data, entry, baseline, title, keys, classes, details)


def _gain_keys() -> list[Key]:
    def time(minutes: float) -> str:
        return f"{60 * minutes:g} s" if minutes < 1 else f"{minutes:g} min"

    sizes = [f"{time(low)} to {time(high)}" for low, high in pairwise(_MINUTES)]
    sizes.append(f"Over {time(_MINUTES[-1])}")
    gains = [Key(f"{size} sooner", colour) for size, colour in zip(sizes, _GAINS, strict=True)]
    losses = [Key(f"{size} later", colour) for size, colour in zip(sizes, _LOSSES, strict=True)]
    return [*reversed(gains), Key("Little change", _LITTLE), *losses]


def site_map(data: StudyData, entry: Entry, baseline: Entry) -> Map:
    """How often each cell got a station when the plan was optimised on other samples of days."""
    assert entry.sites is not None
    samples = len(entry.sites.plans)
    counts = entry.sites.counts(len(data.region))
    labels = [*_SHARES.values(), "9 times in 10 or more"]
    keys = [Key("Never", _LITTLE), *map(Key, labels, spread(DEMAND_RAMP[1:], len(labels)))]
    classes = np.searchsorted(list(_SHARES), counts / max(samples, 1), side="right") + 1
    details = [f"Chosen in {count} of {samples} samples" for count in counts]
    title = "How often a site is chosen"
    return _over_changes(data, entry, baseline, title, keys, classes * (counts > 0), details)


def _over_changes(
    data: StudyData,
    entry: Entry,
    baseline: Entry,
    title: str,
    keys: list[Key],
    classes: Ints,
    details: list[str],
) -> Map:
    """The map of changes in other colours, so that it keeps the former sites and the moves."""
    changes = change_map(data, entry.districts, baseline.districts)
    return replace(
        changes,
        fills=[keys[at].colour for at in classes],
        tips=[f"{tip}\n{line}".strip() for tip, line in zip(changes.tips, details, strict=True)],
        legend_title=title,
        keys=keys + [key for key in changes.keys if key.symbol],
    )
