"""What became of each incident: flat records, from which any other statistic can be derived."""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from districting import Region
from districting.arrays import Bools, Floats, Ints
from simulation.intervals import ratio

Singles = NDArray[np.float32]

MOST_ROWS = 300_000
"""The clock is kept for as many runs as fit in this many rows, and at least for one."""
ANSWERED, RESPONSE, DELAY, IN_TIME, SENT, HELPERS, HANDLING, DRIVING = range(8)
"""The rows of a run's figures by incident, which add up over runs."""


@dataclass(frozen=True, kw_only=True, eq=False)
class IncidentRecords:
    """An entry for each replayed incident that has a response time, in order of time.

    Minutes run from the call, and are NaN where the incident went unanswered.
    """

    incident: NDArray[np.int32]
    """Its position among the incidents of the simulated period."""
    day: NDArray[np.int32]
    """Days since 1970, in local time."""
    priority: NDArray[np.int32]
    cell: NDArray[np.int32]
    needed: NDArray[np.int32]

    response_minutes: Singles
    """This and the next two are means over the runs in which it was answered."""
    dispatch_minutes: Singles
    handling_minutes: Singles
    unanswered_share: Singles
    """This and the next four are means over all runs."""
    within_target_share: Singles
    sent: Singles
    helpers: Singles
    driving_minutes: Singles

    dispatch: Singles
    """This and the next three go by run, for the first runs, and by incident."""
    en_route: Singles
    """When the vehicle that came first set off."""
    arrival: Singles
    all_arrived: Singles
    """NaN too where a vehicle that was needed was never sent."""

    def __post_init__(self) -> None:
        if {np.shape(getattr(self, field.name))[-1] for field in fields(self)} != {len(self)}:
            raise ValueError("records of different lengths")

    def __len__(self) -> int:
        return len(self.incident)


def runs_to_keep(incidents: int) -> int:
    return max(MOST_ROWS // incidents, 1)


def gather_records(
    period: Region, timed: Bools, needed: Ints, means: Floats, clocks: list[Singles]
) -> IncidentRecords:
    """The records of the `timed` incidents, from their figures' means and the kept clocks."""
    incidents, kept = period.incidents, np.stack(clocks, axis=1)
    if not timed.all():
        means, kept = means.compress(timed, axis=1), kept.compress(timed, axis=2)
    dispatch, en_route, arrival, all_arrived = kept
    return IncidentRecords(
        incident=np.flatnonzero(timed).astype(np.int32),
        day=incidents.time[timed].astype("datetime64[D]").astype(np.int32),
        priority=incidents.priority[timed].astype(np.int32),
        cell=period.incident_cells[timed].astype(np.int32),
        needed=needed[timed].astype(np.int32),
        response_minutes=ratio(means[RESPONSE], means[ANSWERED]).astype(np.float32),
        dispatch_minutes=ratio(means[DELAY], means[ANSWERED]).astype(np.float32),
        handling_minutes=ratio(means[HANDLING], means[ANSWERED]).astype(np.float32),
        unanswered_share=(1 - means[ANSWERED]).astype(np.float32),
        within_target_share=means[IN_TIME].astype(np.float32),
        sent=means[SENT].astype(np.float32),
        helpers=means[HELPERS].astype(np.float32),
        driving_minutes=means[DRIVING].astype(np.float32),
        dispatch=dispatch,
        en_route=en_route,
        arrival=arrival,
        all_arrived=all_arrived,
    )
