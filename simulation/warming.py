"""Compiling the kernels ahead of their first use."""

import numpy as np

from districting import Incidents, Plan, Region
from simulation.runs import simulate
from simulation.settings import SimulationSettings


def warm_up() -> None:
    """Compile the kernels, or load them if this machine has compiled them before."""
    zero, one = np.zeros(1), np.ones(1, dtype=np.int64)
    incident = Incidents(
        time=np.zeros(1, dtype="datetime64[s]"),
        lon=zero,
        lat=zero,
        priority=one,
        vehicles=one,
        scene_minutes=zero,
        paperwork_minutes=zero,
        dispatch_minutes=zero,
        arrival_minutes=zero,
    )
    region = Region(
        cell_ids=("1",),
        centres=np.zeros((1, 2)),
        shapes=np.empty(1, dtype=object),
        drive=np.ones((1, 1)),
        distance=np.zeros((1, 1)),
        neighbours=np.full((1, 6), -1),
        sites=np.ones(1, dtype=np.bool_),
        incidents=incident,
        incident_cells=one - 1,
    )
    simulate(region, Plan(one - 1), SimulationSettings(runs=1))
