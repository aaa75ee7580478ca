"""Where each vehicle is at home, from where it goes and how long it takes to get there."""

import re

import numpy as np

from districting import Plan, Region
from districting.arrays import Floats, Ints
from simulation.records.sent import Sent, by_vehicle
from simulation.records.vehicle_types import usual_label
from simulation.tables import plain

_MOST_TRIPS = 400
_FURTHEST = 8
"""A trip of more than so many usual ones says no more about the home than one of that length."""
_OWN_DISTRICT = 1.5
"""The logarithm of how much likelier a vehicle is to take a call in its own district."""
_NAME_EVIDENCE = 12.0
_NAMES_AGREE = 0.6
_ROAMS_AS_FAR = 0.75
_ROAMS_CORRELATION = 0.3


def find_homes(region: Region, today: Plan, sent: Sent, by_district: bool) -> tuple[Ints, bool]:
    """For each response, the position of its vehicle's home among today's stations; and whether
    these vehicles roam, so that they have no home to speak of.

    A station that the records name counts. A number in the vehicle's name, as in E32, only tips
    the balance, and only where the trips bear out that most names are given so.
    """
    drive, vehicles = region.drive[today.stations], by_vehicle(sent)
    counts = [len(own.cell) for own in vehicles]
    samples = [
        own.select(np.arange(0, n, 1 + n // _MOST_TRIPS))
        for own, n in zip(vehicles, counts, strict=True)
    ]
    pull = _pull(drive, today, sent, by_district)
    by_place = np.array([pull[:, own.cell].sum(axis=1) for own in samples])
    evidence = by_place + [_by_minutes(drive, own) for own in samples]

    stations = {station.cell: station.name for station in region.stations}
    names = [stations[int(cell)] for cell in today.stations]
    responses = region.incidents.responses
    assert responses is not None
    codes = [int(own.vehicle[0]) for own in vehicles]
    by_name = _matches([responses.vehicle.names[code] for code in codes], names)
    agree = (by_name == evidence.argmax(axis=1))[by_name >= 0]
    if len(agree) > 2 and agree.mean() >= _NAMES_AGREE:
        evidence += _NAME_EVIDENCE * (by_name[:, None] == np.arange(len(names)))
    labels = usual_label(responses.vehicle, responses.station)
    stated = _matches([labels[code] for code in codes], names)
    homes = np.repeat(np.where(stated >= 0, stated, evidence.argmax(axis=1)), counts)
    likeliest = np.repeat(np.where(stated >= 0, stated, by_place.argmax(axis=1)), counts)
    return homes, region.service != "patrol" and _roam(drive, sent, likeliest)


def _pull(drive: Floats, today: Plan, sent: Sent, by_district: bool) -> Floats:
    """By station and cell, the logarithm of how likely a vehicle from there is to go there."""
    if by_district:
        pull = _OWN_DISTRICT * (today.districts == np.arange(len(drive))[:, None])
    else:
        usual = max(float(np.median(drive.min(axis=0)[sent.cell])), 0.5)
        pull = -np.minimum(drive / usual, _FURTHEST)
    demand = np.bincount(sent.cell, minlength=drive.shape[1])
    return pull - np.log(np.exp(pull) @ demand)[:, None]


def _by_minutes(drive: Floats, own: Sent) -> Floats:
    """For each station, the evidence of a line from its base times to the vehicle's minutes."""
    own = own.select(np.isfinite(own.minutes))
    if len(own.cell) < 10:
        return np.zeros(len(drive))
    correlation = correlations(drive[:, own.cell], within_priority(own.minutes, own.priority))
    return -len(own.cell) / 2 * np.log1p(-(correlation.clip(0, 0.99) ** 2))


def within_priority(minutes: Floats, priority: Ints) -> Floats:
    """Minutes in standard deviations from their priority's mean, without extremes."""
    scores = np.zeros(len(minutes))
    for level in np.unique(priority):
        own = minutes[priority == level]
        own = own.clip(*np.quantile(own, [0.02, 0.98]))
        scores[priority == level] = (own - own.mean()) / max(float(own.std()), 1e-6)
    return scores


def correlations(rows: Floats, scores: Floats) -> Floats:
    """Of each row with the scores, whose mean is 0."""
    apart = rows - rows.mean(axis=1, keepdims=True)
    return apart @ scores / np.sqrt((apart**2).sum(axis=1) * (scores @ scores) + 1e-12)


def _roam(drive: Floats, sent: Sent, homes: Ints) -> bool:
    """They go about as far from home as anyone would, and that distance says little of the time."""
    timed = np.isfinite(sent.minutes)
    if len(drive) < 3 or not timed.any():
        return False
    bases = drive[homes, sent.cell]
    anyone = drive[np.random.default_rng(0).permutation(homes), sent.cell]
    scores = within_priority(sent.minutes[timed], sent.priority[timed])
    explains = correlations(bases[None, timed], scores)[0] >= _ROAMS_CORRELATION
    return bool(np.median(bases) >= _ROAMS_AS_FAR * np.median(anyone) and not explains)


def _matches(labels: list[str], names: list[str]) -> Ints:
    """For each label, the one station that has this name, or else its number; -1 if none has."""
    found = np.full(len(labels), -1)
    for key in (_number, plain):
        keys = [key(name) for name in names]
        only = {k: station for station, k in enumerate(keys) if k and keys.count(k) == 1}
        found = np.array(
            [only.get(key(text), old) for text, old in zip(labels, found, strict=True)]
        )
    return found


def _number(text: str) -> str:
    return digits[0].lstrip("0") if (digits := re.search(r"\d+", text)) else ""
