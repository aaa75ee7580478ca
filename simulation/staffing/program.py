"""An integer program that picks when shifts start, and how many vehicles start each.

The pressure on a station falls by a factor of e with each standard deviation of workload that
its vehicles cover beyond the mean, as waiting times roughly do. The program minimises the
pressure over all stations and hours. Being convex, that is a sum of linear pieces.

It is solved in two steps, so that it stays quick for any number of stations: first the start
times, for the region's average day; then the vehicles, for every station and day.
"""

import warnings
from typing import NamedTuple

import cvxpy as cp
import numpy as np
from scipy import sparse

from districting import InputError
from districting.arrays import Floats, Ints
from districting.incidents import WEEK_HOURS
from simulation.settings import SimulationSettings
from simulation.staffing.workload import Workload

_LEAST_DEVIATION = 0.5
_PIECES = 8
_PIECES_FOR_THE_REGION = 16
_LARGEST_EXPONENT = 8.0
_SPARE_SHIFTS_A_STATION = 4
_STATIONS_ALWAYS_TRIED = 8
_SCIP = {
    # Limits on work, not on time, so that a busy machine finds the same roster.
    "limits/gap": 1e-3,
    "limits/nodes": 500,
    # The relaxations are tight or tiny: branching is far quicker than cutting.
    "separating/maxrounds": 0,
    "separating/maxroundsroot": 0,
    "presolving/maxrestarts": 0,
}


class _Need(NamedTuple):
    """By week-hour and station."""

    level: Floats
    """The vehicles that would put the same pressure on all stations and hours."""
    deviation: Floats

    def relief(self, vehicle: Floats) -> Floats:
        """How much pressure the so-manyth vehicle takes away."""
        exponent = (self.level - vehicle + 0.5) / self.deviation
        return np.exp(np.clip(exponent, -_LARGEST_EXPONENT, _LARGEST_EXPONENT))


def staff_by_program(
    workload: Workload, shifts: int, minimum: int, settings: SimulationSettings
) -> Ints:
    """Vehicles that start a shift, by week-hour and station; `shifts` of them in all."""
    length, stations = settings.shift_hours, workload.mean.shape[1]
    need = _level_need(workload, shifts * length, minimum)
    starting = np.zeros(need.level.shape, dtype=np.int64)
    least = minimum * WEEK_HOURS // length  # the shifts that give one station its minimum
    if (spare := shifts - least * stations) <= 0:
        starting[settings.first_shift_hour % length :: length] = minimum
        return starting
    first, hours = _pick_start_hours(need, shifts, minimum, settings)
    starting[first::length] = minimum
    # Few spare shifts go to the busiest stations. The others would only give SCIP ties to try.
    count = max(spare // _SPARE_SHIFTS_A_STATION, _STATIONS_ALWAYS_TRIED)
    tried = np.sort((-need.relief(np.array(minimum + 1.0)).sum(axis=0)).argsort()[:count])
    need = _Need(need.level[:, tried], need.deviation[:, tried])
    starts = (np.arange(0, WEEK_HOURS, 24)[:, None] + hours).ravel()
    starting[np.ix_(starts, tried)] = _assign_vehicles(
        need, _coverage(starts, length), spare + least * len(tried), minimum
    )
    return starting


def _level_need(workload: Workload, vehicle_hours: int, minimum: int) -> _Need:
    """Find, by bisection, the safety margin that the vehicle-hours allow everywhere at once."""
    # Random arrivals vary at least this much, however steady the few weeks on record were.
    deviation = np.maximum(np.maximum(workload.deviation, np.sqrt(workload.mean)), _LEAST_DEVIATION)
    low, high = -1e6, 1e6
    for _ in range(50):
        margin = (low + high) / 2
        level = workload.mean + margin * deviation
        too_many = np.maximum(level, minimum).sum() > vehicle_hours
        low, high = (low, margin) if too_many else (margin, high)
    return _Need(level, deviation)


def _coverage(starts: Ints, length: int, period: int = WEEK_HOURS) -> Floats:
    """Whether the shift of each start (column) covers each hour (row)."""
    return ((np.arange(period)[:, None] - starts) % period < length).astype(np.float64)


def _pick_start_hours(
    need: _Need, shifts: int, minimum: int, settings: SimulationSettings
) -> tuple[int, Ints]:
    """One round of shifts that covers the day, and extra ones, for fractions of vehicles:
    when the round first starts, and all the starts."""
    length, stations = settings.shift_hours, need.level.shape[1]
    per_day = shifts / 7
    widths, relief = _regional_pieces(need, minimum)
    starting = cp.Variable(24, nonneg=True)
    used, round_starts = cp.Variable(24, boolean=True), cp.Variable(length, boolean=True)
    pieces = cp.Variable(widths.shape, nonneg=True)
    on_duty = _coverage(np.arange(24), length, 24) @ starting
    most = min(per_day, np.maximum(need.level, minimum + 1).sum(axis=1).max() * 2)
    _solve(
        (-pieces + widths).flatten(order="C") @ relief.ravel(),
        [
            pieces <= widths,
            on_duty >= minimum * stations + pieces.sum(axis=1),
            starting.sum() <= per_day,
            starting <= most * used,
            round_starts.sum() == 1,
            used >= round_starts[np.arange(24) % length],
            used.sum() <= 24 // length + settings.extra_shift_starts,
        ],
    )
    return int(_whole(round_starts).argmax()), np.flatnonzero(_whole(used))


def _regional_pieces(need: _Need, minimum: int) -> tuple[Floats, Floats]:
    """Widths and relief for each hour of the day, were vehicles to go where they relieve most."""
    edges = _edges(need.level, need.deviation, minimum)
    relief = need.relief((edges[:-1] + edges[1:] + 1) / 2)
    by_hour = [
        values.reshape(-1, 24, values.shape[-1]).swapaxes(0, 1).reshape(24, -1)
        for values in (np.diff(edges, axis=0) / 7, relief)
    ]
    # Pieces of like relief are merged.
    bands = np.geomspace(np.exp(-3), np.exp(3), _PIECES_FOR_THE_REGION - 1)
    band = np.arange(24)[:, None] * _PIECES_FOR_THE_REGION + np.digitize(by_hour[1], bands)
    widths, totals = (
        np.bincount(band.ravel(), weights.ravel(), 24 * _PIECES_FOR_THE_REGION).reshape(24, -1)
        for weights in (by_hour[0], by_hour[0] * by_hour[1])
    )
    return widths.astype(np.float64), totals / np.maximum(widths, 1e-12)


def _edges(level: Floats, deviation: Floats, minimum: int) -> Floats:
    """Whole numbers of vehicles, from the minimum to well above the level, on a new first axis."""
    steps = np.arange(1, _PIECES + 1)[:, None, None] - _PIECES // 2
    edges = np.maximum(np.round(level), minimum) + steps * np.ceil(deviation / 2)
    return np.concatenate([np.full((1, *level.shape), minimum), np.maximum(edges, minimum)])


def _assign_vehicles(need: _Need, coverage: Floats, shifts: int, minimum: int) -> Ints:
    """The vehicles of each start (row) at each station (column)."""
    # Hours that the same shifts cover have the same vehicles: they form one stretch.
    covers, stretch = np.unique(coverage, axis=0, return_inverse=True)
    members = (stretch == np.arange(len(covers))[:, None]).astype(np.float64)
    means = members / members.sum(axis=1, keepdims=True)
    edges = _edges(means @ need.level, means @ need.deviation, minimum)
    relief = members @ need.relief(((edges[:-1] + edges[1:] + 1) / 2)[:, stretch])
    widths = np.diff(edges, axis=0)
    kept = widths > 0
    place = np.broadcast_to(np.arange(edges[0].size).reshape(edges[0].shape), kept.shape)[kept]
    add_up = sparse.csr_array((np.ones(len(place)), (place, np.arange(len(place)))))

    stations = need.level.shape[1]
    starting = cp.Variable(coverage.shape[1] * stations, integer=True, nonneg=True)
    pieces = cp.Variable(len(place), bounds=[0, widths[kept]])
    on_duty = sparse.kron(sparse.csr_array(covers), sparse.eye_array(stations)) @ starting
    _solve(
        relief[kept] @ (widths[kept] - pieces),
        [on_duty >= minimum + add_up @ pieces, starting.sum() == shifts],
    )
    return _whole(starting).reshape(-1, stations)


def _whole(variable: cp.Variable) -> Ints:
    return np.asarray(variable.value).round().astype(np.int64)


def _solve(pressure: cp.Expression, constraints: list[cp.Constraint]) -> None:
    problem = cp.Problem(cp.Minimize(pressure), constraints)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Solution may be inaccurate")  # at one of the limits
        problem.solve(solver=cp.SCIP, scip_params=dict(_SCIP))
    if pressure.value is None:
        raise InputError(
            f"The staffing program found no roster ({problem.status}). Allow fewer extra shift "
            "starts, or choose the heuristic."
        )
