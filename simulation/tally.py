"""From the records of one run to its measures."""

from dataclasses import dataclass

import numpy as np

from districting import Plan
from districting.arrays import Floats, Ints
from districting.kernels import kernel
from simulation.engine.replays import Replay, Run
from simulation.engine.state import AT_STATION, CALLED, PATROL, Records
from simulation.incident_records import (
    ANSWERED,
    DELAY,
    DRIVING,
    HANDLING,
    HELPERS,
    IN_TIME,
    RESPONSE,
    SENT,
    Singles,
    runs_to_keep,
)
from simulation.intervals import ratio
from simulation.measures import MEASURES, group_rows
from simulation.percentiles import Percentiles, split_by
from simulation.recorded import RecordCheck

COMPLETE, ALL_ARRIVED, _SUMS = range(DRIVING + 1, DRIVING + 4)
"""Groups add up these besides the figures that are kept of each incident."""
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
    by_incident: Singles
    """The figures that add up to `IncidentRecords`."""
    clock: Singles | None
    """Dispatch, en route, first arrival and the arrival of all, by incident."""
    by_type: Floats
    """A row for each fleet if there are several, a column for each of `TYPE_MEASURES`."""


class Tally:
    """Measures any number of runs of one plan, from any thread."""

    def __init__(self, replay: Replay, plan: Plan, target_minutes: float) -> None:
        incidents, calls = replay.period.incidents, replay.calls
        self._replay, self._target = replay, float(target_minutes)
        self._rows = group_rows(len(incidents.priority_names), len(plan.stations))
        labels = {
            "priority": calls["priority"],
            "district": calls["station"],
            "hour": incidents.week_hour % 24,
        }
        groups = [np.arange(len(incidents))]
        for by, rows in self._rows.items():
            groups += split_by(labels[by], rows.stop - rows.start)
        self._percentiles = Percentiles(groups)
        self._first_rows = np.array([rows.start for rows in self._rows.values()], dtype=np.int64)
        self.incidents = np.array([len(group) for group in groups], dtype=np.int64)
        self._timed, self._needed = (
            np.array([values.take(group).sum() for group in groups], dtype=np.float64)
            for values in (replay.timed, calls["vehicles"].copy())
        )
        self.check = RecordCheck(incidents)

    def measure(self, number: int) -> RunMeasures:
        """Do a run, and measure it."""
        run, calls = self._replay.run(number), self._replay.calls
        sums, cells = np.zeros((len(self._timed), _SUMS)), np.zeros((len(self._replay.period), 2))
        response, travel, by_incident = _add_up(
            calls, run.responses, run.handling, self._target, self._first_rows, sums, cells
        )
        sums[0] = sums[self._rows["priority"]].sum(axis=0)
        percentiles = self._percentiles.of(response)
        states = self._state_minutes(minutes := run.minutes.sum(axis=0))
        columns = {
            "response_minutes": ratio(sums[:, RESPONSE], sums[:, ANSWERED]),
            "response_median_minutes": percentiles[:, 0],
            "response_p90_minutes": percentiles[:, 1],
            "within_target_share": ratio(sums[:, IN_TIME], self._timed),
            "dispatch_minutes": ratio(sums[:, DELAY], sums[:, ANSWERED]),
            "unanswered": self._timed - sums[:, ANSWERED],
            "unsent_share": 1 - ratio(sums[:, SENT], self._needed),
            "exchange_share": ratio(sums[:, HELPERS], sums[:, SENT]),
            "driving_hours": sums[:, DRIVING] / 60,
            "at_station_hours": states[:, AT_STATION] / 60,
            "busy_share": _busy_share(states),
            "handling_minutes": ratio(sums[:, HANDLING], sums[:, ANSWERED]),
            "all_arrived_minutes": ratio(sums[:, ALL_ARRIVED], sums[:, COMPLETE]),
        }
        return RunMeasures(
            table=np.column_stack([columns[key] for key in MEASURES]),
            cell_response=ratio(cells[:, 1], cells[:, 0]),
            cell_answered=cells[:, 0],
            state_minutes=minutes,
            simulated_percentiles=self.check.percentiles(travel, response),
            by_incident=by_incident,
            clock=_clock(calls, run.responses) if number < runs_to_keep(len(calls)) else None,
            by_type=self._by_type(run),
        )

    def _by_type(self, run: Run) -> Floats:
        table = np.full((len(run.by_fleet) if len(run.by_fleet) > 1 else 0, 3), np.nan)
        for fleet, row in enumerate(table):
            calls, responses = self._replay.asked[fleet], run.by_fleet[fleet]
            came = (responses["sent"] > 0) & (calls["kind"] == CALLED)
            if came.any():
                row[0] = (responses["arrival"] - calls["time"]).mean(where=came)
                row[1] = (responses["first_station"] != calls["station"]).mean(where=came)
            row[2] = _busy_share(run.minutes[fleet].sum(axis=(0, 1)))
        return table

    def _state_minutes(self, minutes: Floats) -> Floats:
        """Vehicle-minutes in each state for each group. Priorities have no vehicles: NaN."""
        states = np.full((len(self.incidents), minutes.shape[2]), np.nan)
        states[self._rows["district"]] = minutes.sum(axis=0)
        states[self._rows["hour"]] = minutes.reshape(7, 24, *minutes.shape[1:]).sum(axis=(0, 2))
        states[0] = states[self._rows["district"]].sum(axis=0)
        return states


def _busy_share(states: Floats) -> Floats:
    return 1 - ratio(states[..., AT_STATION] + states[..., PATROL], states.sum(axis=-1))


@kernel
def _clock(calls: Records, responses: Records) -> Singles:
    clock = np.empty((4, len(calls)), dtype=np.float32)
    for incident in range(len(calls)):
        call, response = calls[incident], responses[incident]
        called = call.time if response.sent > 0 else np.nan
        clock[0, incident] = response.dispatched - called
        clock[1, incident] = response.en_route - called
        clock[2, incident] = response.arrival - called
        all_arrived = response.last_arrival if response.sent == call.vehicles else np.nan
        clock[3, incident] = all_arrived - called
    return clock


@kernel
def _add_up(
    calls: Records,
    responses: Records,
    handling: Floats,
    target: float,
    first_rows: Ints,
    sums: Floats,
    cells: Floats,
) -> tuple[Floats, Floats, Singles]:
    """Add each incident to its groups and cell. Gives the minutes to the first arrival from each
    call and from each dispatch, NaN for an incident without one, and the figures by incident."""
    from_call, from_dispatch = np.full(len(calls), np.nan), np.full(len(calls), np.nan)
    own = np.zeros((DRIVING + 1, len(calls)), dtype=np.float32)
    for incident in range(len(calls)):
        call, response = calls[incident], responses[incident]
        rows = (
            first_rows[0] + call.priority,
            first_rows[1] + call.station,
            first_rows[2] + int(call.time / 60) % 24,
        )
        for row in rows:
            sums[row, DRIVING] += response.driving
        if response.sent == 0 or call.vehicles == 0:
            continue
        minutes, delay = response.arrival - call.time, response.dispatched - call.time
        in_time, complete = minutes <= target + _ROUNDING_MINUTES, response.sent == call.vehicles
        from_call[incident] = minutes
        from_dispatch[incident] = response.arrival - response.dispatched
        cells[call.cell, 0] += 1
        cells[call.cell, 1] += minutes
        for row in rows:
            sums[row, ANSWERED] += 1
            sums[row, DELAY] += delay
            sums[row, RESPONSE] += minutes
            sums[row, IN_TIME] += in_time
            sums[row, SENT] += response.sent
            sums[row, HELPERS] += response.helpers
            sums[row, HANDLING] += handling[incident]
            sums[row, COMPLETE] += complete
            sums[row, ALL_ARRIVED] += complete * (response.last_arrival - call.time)
        own[ANSWERED, incident], own[IN_TIME, incident] = 1, in_time
        own[RESPONSE, incident], own[DELAY, incident] = minutes, delay
        own[SENT, incident], own[HELPERS, incident] = response.sent, response.helpers
        own[HANDLING, incident], own[DRIVING, incident] = handling[incident], response.driving
    return from_call, from_dispatch, own
