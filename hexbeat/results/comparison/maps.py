"""The maps that a comparison adds: minutes gained and lost, and how often each site is chosen."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from districting import Region
from districting.arrays import Floats, Ints
from hexbeat.model.study_data import StudyData
from hexbeat.results.comparison.entries import Entry
from hexbeat.results.comparison.wording import shift
from hexbeat.results.maps import Map, change_map
from hexbeat.results.maps.classes import spread
from hexbeat.results.maps.content import Key
from hexbeat.results.maps.style import DEMAND_RAMP

# Blue against orange, which stay apart with any colour blindness.
_GAINS = ("#cfe3f0", "#7fb4d8", "#2b74b0")
_LOSSES = ("#fbdcb6", "#f0a058", "#c2501a")
_LITTLE = "#f8f8f5"
_MINUTES = (0.25, 1, 2)
_STEADY_INCIDENTS = 30
_SHARES = {0.1: "Under 1 time in 10", 0.5: "Under half the time", 0.9: "Most times"}


def gain_map(data: StudyData, entry: Entry, baseline: Entry) -> Map:
    """The change in each cell's mean response time, or in its drive unless both are simulated.
    All such maps have one scale."""
    region, cells = data.region, np.arange(len(data.region))
    before, after = (region.drive[e.scenario.plan.assignment, cells] for e in (baseline, entry))
    title, what, change = "Change in the drive", "Drive", after - before
    if entry.scenario.outcome and baseline.scenario.outcome:
        title, what = "Change in response time", "Mean response"
        theirs, ours = baseline.scenario.outcome.by_cell(), entry.scenario.outcome.by_cell()
        before, after = (each["response_minutes"].to_numpy() for each in (theirs, ours))
        change = _steadied(region, after - before, ours["incidents"].to_numpy(), change)
    steps = np.searchsorted(_MINUTES, np.abs(change), side="right")
    classes = len(_MINUTES) + np.where(change < 0, -steps, steps)
    details = [
        f"Expected: {shift(expected)}"
        + ("" if math.isnan(new - old) else f"\n{what}: {old:.1f} min before, {new:.1f} after")
        for expected, old, new in zip(change.tolist(), before.tolist(), after.tolist(), strict=True)
    ]
    return _over_changes(data, entry, baseline, title, _gain_keys(), classes, details)


def _steadied(region: Region, change: Floats, incidents: Ints, drive_change: Floats) -> Floats:
    """A cell with few incidents would stand out by chance, and one with none be blank. So each
    leans on what the change in its drive explains, and on the rest as its neighbours have it."""
    weights, change = np.where(np.isnan(change), 0, incidents), np.nan_to_num(change)
    explained = weights @ drive_change**2
    slope = np.clip(weights @ (change * drive_change) / explained, 0, 2) if explained else 0
    rest = weights * (change - slope * drive_change)
    # Padding is -1, which picks the 0 that is appended.
    sums, counts = (np.append(each, 0)[region.neighbours].sum(axis=1) for each in (rest, weights))
    around = (sums + rest) / (counts + weights + _STEADY_INCIDENTS)
    return slope * drive_change + (rest + _STEADY_INCIDENTS * around) / (
        weights + _STEADY_INCIDENTS
    )


def _gain_keys() -> list[Key]:
    def time(minutes: float) -> str:
        return f"{60 * minutes:g} s" if minutes < 1 else f"{minutes:g} min"

    sizes = [
        f"{time(low).removesuffix(' min')} to {time(high)}" for low, high in pairwise(_MINUTES)
    ]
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
