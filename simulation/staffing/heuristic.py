"""The paper's heuristic: fixed shifts, staffed by their peak workload."""

import heapq

import numpy as np
from scipy.special import ndtri

from districting.arrays import Ints
from districting.incidents import WEEK_HOURS
from simulation.settings import SimulationSettings
from simulation.staffing.workload import Workload


def staff_by_heuristic(
    workload: Workload, shifts: int, minimum: int, settings: SimulationSettings
) -> Ints:
    """Vehicles that start a shift, by week-hour and station; `shifts` of them in all."""
    length, first = settings.shift_hours, settings.first_shift_hour
    needed = workload.mean + ndtri(settings.service_level) * workload.deviation  # equation (18)
    by_shift = np.roll(needed, -first, axis=0).reshape(WEEK_HOURS // length, length, -1)
    peaks = by_shift.max(axis=1)

    vehicles = np.full(peaks.shape, minimum, dtype=np.int64)
    covered = [(minimum - float(peak), shift) for shift, peak in np.ndenumerate(peaks)]
    heapq.heapify(covered)
    for _ in range(shifts - vehicles.sum()):
        surplus, shift = covered[0]  # the largest uncovered peak
        vehicles[shift] += 1
        heapq.heapreplace(covered, (surplus + 1, shift))

    starting = np.zeros(needed.shape, dtype=np.int64)
    starting[::length] = vehicles
    return np.roll(starting, first, axis=0)
