"""From the records of one run to its measures."""

from dataclasses import dataclass

import numpy as np

from districting import Plan, Region
from districting.arrays import Floats, Ints
from districting.kernels import kernel
from simulation.engine.state import AT_STATION, PATROL, Records, World
from simulation.intervals import ratio
from simulation.measures import MEASURES, group_rows
from simulation.percentiles import Percentiles, split_by
from simulation.recorded import RecordCheck

_ANSWERED, _DELAY, _RESPONSE, _IN_TIME, _NEEDED, _SENT, _HELPERS, _DRIVING = range(8)
_ROUNDING_MINUTES = 1e-6


@dataclass(frozen=True, eq=False)
class RunMeasures:
    """All that is kept of a run."""

    table: Floats
    """A row for the region and for each group, a column for each of `MEASURES`."""
    cell_response: Floats
    cell_answered: Floats
    state_minutes: Floats
    simulated_percentiles: Floats


class Tally:
    """Measures any number of runs of one plan, from any thread."""

    def __init__(self, region: Region, plan: Plan, target_minutes: float) -> None:
        incidents = region.incidents
        self._cells, self._target = len(region), float(target_minutes)
        self._rows = group_rows(len(incidents.priority_names), len(plan.stations))
        labels = {
            "priority": incidents.priority - 1,
            "district": plan.districts[region.incident_cells],
            "hour": incidents.week_hour % 24,
        }
        groups = [np.arange(len(incidents))]
        for by, rows in self._rows.items():
            groups += split_by(labels[by], rows.stop - rows.start)
        self._percentiles = Percentiles(groups)
        self._first_rows = np.array([rows.start for rows in self._rows.values()], dtype=np.int64)
        self.incidents = np.array([len(group) for group in groups], dtype=np.int64)
        self.check = RecordCheck(incidents)

    def measure(self, world: World) -> RunMeasures:
        sums, cells = np.zeros((len(self.incidents), 8)), np.zeros((self._cells, 2))
        response, travel = _add_up(
            world.calls, world.responses, self._target, self._first_rows, sums, cells
        )
        sums[0] = sums[self._rows["priority"]].sum(axis=0)
        percentiles = self._percentiles.of(response)
        states = self._state_minutes(world.minutes)
        unoccupied = states[:, AT_STATION] + states[:, PATROL]
        columns = {
            "response_minutes": ratio(sums[:, _RESPONSE], sums[:, _ANSWERED]),
            "response_median_minutes": percentiles[:, 0],
            "response_p90_minutes": percentiles[:, 1],
            "within_target_share": ratio(sums[:, _IN_TIME], self.incidents.astype(np.float64)),
            "dispatch_minutes": ratio(sums[:, _DELAY], sums[:, _ANSWERED]),
            "unanswered": self.incidents - sums[:, _ANSWERED],
            "unsent_share": 1 - ratio(sums[:, _SENT], sums[:, _NEEDED]),
            "exchange_share": ratio(sums[:, _HELPERS], sums[:, _SENT]),
            "driving_hours": sums[:, _DRIVING] / 60,
            "at_station_hours": states[:, AT_STATION] / 60,
            "busy_share": 1 - ratio(unoccupied, states.sum(axis=1)),
        }
        return RunMeasures(
            table=np.column_stack([columns[key] for key in MEASURES]),
            cell_response=ratio(cells[:, 1], cells[:, 0]),
            cell_answered=cells[:, 0],
            state_minutes=world.minutes,
            simulated_percentiles=self.check.percentiles(travel, response),
        )

    def _state_minutes(self, minutes: Floats) -> Floats:
        """Vehicle-minutes in each state for each group. Priorities have no vehicles: NaN."""
        states = np.full((len(self.incidents), minutes.shape[2]), np.nan)
        states[self._rows["district"]] = minutes.sum(axis=0)
        states[self._rows["hour"]] = minutes.reshape(7, 24, *minutes.shape[1:]).sum(axis=(0, 2))
        states[0] = states[self._rows["district"]].sum(axis=0)
        return states


@kernel
def _add_up(
    calls: Records, responses: Records, target: float, first_rows: Ints, sums: Floats, cells: Floats
) -> tuple[Floats, Floats]:
    """Add each incident to its groups and cell. Gives the minutes to the first arrival from each
    call, and from each dispatch; NaN for an unanswered incident."""
    from_call, from_dispatch = np.full(len(calls), np.nan), np.full(len(calls), np.nan)
    for incident in range(len(calls)):
        call, response = calls[incident], responses[incident]
        rows = (
            first_rows[0] + call.priority,
            first_rows[1] + call.station,
            first_rows[2] + int(call.time / 60) % 24,
        )
        for row in rows:
            sums[row, _NEEDED] += call.vehicles
        if response.sent == 0:
            continue
        minutes = response.arrival - call.time
        from_call[incident] = minutes
        from_dispatch[incident] = response.arrival - response.dispatched
        cells[call.cell, 0] += 1
        cells[call.cell, 1] += minutes
        for row in rows:
            sums[row, _ANSWERED] += 1
            sums[row, _DELAY] += response.dispatched - call.time
            sums[row, _RESPONSE] += minutes
            sums[row, _IN_TIME] += minutes <= target + _ROUNDING_MINUTES
            sums[row, _SENT] += response.sent
            sums[row, _HELPERS] += response.helpers
            sums[row, _DRIVING] += response.driving
    return from_call, from_dispatch
