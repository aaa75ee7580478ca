"""The types of vehicle in the records, and what each incident asks of each."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from districting import Incidents, Region
from districting.arrays import Bools, Floats, Ints
from districting.incidents import Labels, Responses
from simulation.records.memo import remembered
from simulation.traffic.trips import FEWEST_RECORDS

ALL_VEHICLES, OTHER = "All vehicles", "Other"
_MOSTLY = 0.8
_FEWEST_CALLS_A_VEHICLE = 3
_RARE_SHARE = 0.04
_MOST_TYPES = 6
LONGEST_TAKEN = 24 * 60


@dataclass(frozen=True, eq=False)
class VehicleTypes:
    """The type that is most often first at urgent calls comes first."""

    names: tuple[str, ...]
    of_vehicle: Ints
    """By the code of a vehicle's name. The last entry is for responses that name none."""
    notes: tuple[str, ...] = ()


class Demand(NamedTuple):
    """What each incident asks of one type; see `Fleet`."""

    vehicles: Ints
    scene_minutes: Floats
    paperwork_minutes: Floats
    turned_back: Bools | None = None


def names_vehicles(incidents: Incidents) -> bool:
    """Whether the records say who went, often enough to count the fleet."""
    if (responses := incidents.responses) is None:
        return False
    named = responses.vehicle.codes >= 0
    covered = len(np.unique(responses.incident[named]))
    vehicles = len(np.unique(responses.vehicle.codes[named]))
    attended = np.isfinite(np.fmax(incidents.dispatch_minutes, incidents.arrival_minutes)).sum()
    enough = max(FEWEST_RECORDS, _MOSTLY * (attended or len(incidents)))
    return bool(covered >= enough and named.sum() >= _FEWEST_CALLS_A_VEHICLE * vehicles)


def types_of(region: Region) -> VehicleTypes | None:
    """The types in all of the records, so that every period has the same ones."""
    if not region.stations:
        return None
    return remembered(region, ("types",), lambda: _find_types(region))


def _find_types(region: Region) -> VehicleTypes | None:
    """Each vehicle has the type that it has most often. Rare types are put together."""
    incidents, responses = region.incidents, region.incidents.responses
    if responses is None or not names_vehicles(incidents):
        return None
    labels, notes = _labels(responses, by_name=region.service == "fire")
    sent = pd.Series(labels[responses.vehicle.codes])
    counts = sent[sent != ""].value_counts()
    common = counts[counts >= max(_RARE_SHARE * len(sent), FEWEST_RECORDS)].index[:_MOST_TYPES]
    rare = ~sent.isin(common)
    if not len(common) or (len(common) == 1 and rare.sum() < FEWEST_RECORDS):
        return VehicleTypes((ALL_VEHICLES,), np.zeros(len(labels), dtype=np.int64))
    if together := [name for name in counts.index if name not in common]:
        more = f" and {len(together) - 8} more" if len(together) > 8 else ""
        notes.append(f"Rare types are put together as {OTHER}: {', '.join(together[:8])}{more}.")
    first = responses.arrival_minutes == incidents.arrival_minutes[responses.incident]
    firsts = sent[first & (incidents.priority[responses.incident] == 1)].value_counts()
    names = sorted(common, key=lambda name: -firsts.get(name, 0))
    names += [OTHER] if rare.any() and OTHER not in names else []
    rest = names.index(OTHER) if OTHER in names else 0
    of_vehicle = [names.index(label) if label in names else rest for label in labels]
    return VehicleTypes(tuple(names), np.array(of_vehicle), tuple(notes))


def _labels(responses: Responses, by_name: bool) -> tuple[np.ndarray, list[str]]:
    """The type of each vehicle, and at the end none, for responses that name no vehicle."""
    if (responses.vehicle_type.codes >= 0).any() or not by_name:
        return np.array([*usual_label(responses.vehicle, responses.vehicle_type), ""], object), []
    # A fire service's call signs start with their type, as in E32. Police ones need not.
    letters = [re.split(r"[\W\d_]", name)[0] or "Numbered" for name in responses.vehicle.names]
    note = "The records name no types, so vehicles go by the letters that their names start with."
    return np.array([*letters, ""], dtype=object), [note]


def usual_label(vehicle: Labels, other: Labels) -> list[str]:
    """For each vehicle, the text that `other` most often has; empty if it never has any."""
    known = (vehicle.codes >= 0) & (other.codes >= 0)
    pairs = pd.DataFrame({"vehicle": vehicle.codes[known], "other": other.codes[known]})
    commonest = pairs.value_counts().reset_index().drop_duplicates("vehicle")
    usual = dict(zip(commonest["vehicle"], commonest["other"], strict=True))
    return [other.names[usual[code]] if code in usual else "" for code in range(len(vehicle.names))]


def follows_up(incidents: Incidents, responses: Responses) -> Bools:
    """The responses that were asked for when somebody was there already."""
    return responses.dispatch_minutes > incidents.arrival_minutes[responses.incident]


def demands(incidents: Incidents, types: VehicleTypes | None) -> list[Demand]:
    """An incident asks each type for the vehicles that it got, for as long as it had them.

    A type that never arrived, or was called in later, is only taken for that time.
    """
    whole = Demand(incidents.vehicles, incidents.scene_minutes, incidents.paperwork_minutes)
    if types is None:
        return [whole]
    count, shape = len(types.names), (len(incidents), len(types.names))
    if (responses := incidents.responses) is None:
        return [whole] + [whole._replace(vehicles=np.zeros_like(whole.vehicles))] * (count - 1)
    place = responses.incident * count + types.of_vehicle[responses.vehicle.codes]

    def total(values: Floats | Bools) -> Floats:
        return np.bincount(place, values, len(incidents) * count).reshape(shape).astype(np.float64)

    def mean(minutes: Floats) -> Floats:
        known = (minutes >= 0) & (minutes <= LONGEST_TAKEN)
        counts = total(known)
        return total(np.where(known, minutes, 0)) / np.where(counts > 0, counts, np.nan)

    came = np.isfinite(responses.arrival_minutes) & ~follows_up(incidents, responses)
    sent, arrived = total(np.ones(len(place))), total(came)
    turned_back = (arrived == 0) & arrived.any(axis=1, keepdims=True)
    vehicles = np.where(arrived > 0, arrived, sent).astype(np.int64)
    leader, rows = ((vehicles > 0) & ~turned_back).argmax(axis=1), np.arange(len(incidents))
    # A file may count more vehicles than it names.
    vehicles[rows, leader] += (incidents.vehicles - sent.sum(axis=1).astype(np.int64)).clip(0)

    arrivals = pd.Series(np.where(came, responses.arrival_minutes, np.nan))
    first_arrival = arrivals.groupby(place).transform("min").to_numpy()
    on_scene = mean(np.where(came, responses.free_minutes - first_arrival, np.nan))
    taken = mean(responses.free_minutes - responses.dispatch_minutes)
    scene = np.where(turned_back, taken, on_scene)
    scene = np.where(np.isnan(scene), incidents.scene_minutes[:, None], scene)
    return [
        Demand(
            vehicles[:, kind],
            scene[:, kind],
            np.where(leader == kind, incidents.paperwork_minutes, 0.0),
            turned_back[:, kind] & (vehicles[:, kind] > 0),
        )
        for kind in range(count)
    ]
