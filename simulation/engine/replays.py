"""A whole service on a plan: calls are handled, and then each fleet answers its own."""

from dataclasses import dataclass

import numpy as np

from districting import Plan, Region
from districting.arrays import Floats, Ints
from simulation.engine import state
from simulation.engine.build import Engine, build_engine, records
from simulation.engine.loop import replay
from simulation.engine.state import CALLED, SELF_INITIATED, TURNED_BACK, Records
from simulation.service import Fleet, Service
from simulation.settings import SimulationSettings
from simulation.timeline import Timeline
from simulation.traffic.model import padded

_FURTHEST_DRAW = 3
"""Handling has a long tail, and beyond this many deviations a few draws would decide its mean."""
_HANDLING_STREAM = (0, 1)


@dataclass(frozen=True, eq=False)
class Run:
    """What became of the period's incidents. A response's times hold where `sent` is not 0."""

    handling: Floats
    responses: Records
    """Of all types together, without vehicles that were turned back."""
    by_fleet: tuple[Records, ...]
    minutes: Floats
    """Vehicle-minutes by fleet, week-hour, station and state."""


class Replay:
    """Ready to be run any number of times, from any thread."""

    def __init__(
        self, region: Region, plan: Plan, settings: SimulationSettings, service: Service
    ) -> None:
        settings = settings.for_region(region)
        self.period = region.during(settings.start, settings.end)
        self.timeline = Timeline.of(self.period.incidents)
        self._seed, self._traffic = settings.seed, service.traffic
        self._priorities = len(region.incidents.priority_names)
        self.calls = self._calls(plan)
        """Each incident with the vehicles of all types that must reach it."""
        self.asked = [self._asked_of(fleet, settings.scene_factor) for fleet in service.fleets]
        """The same for each fleet."""
        self.calls["vehicles"] = sum(c["vehicles"] * (c["kind"] == CALLED) for c in self.asked)
        self.timed = self.calls["vehicles"] > 0
        """The incidents that have a response time."""
        self._members = [np.flatnonzero(calls["vehicles"]) for calls in self.asked]
        self.engines = [
            build_engine(region, plan, self.timeline, _take(calls, members), fleet, settings, n)
            for n, (fleet, calls, members) in enumerate(
                zip(service.fleets, self.asked, self._members, strict=True)
            )
        ]

    def run(self, number: int) -> Run:
        """Its draws depend on the seed and its number alone."""
        handling = self._handling(number)
        pairs = zip(self.engines, self._members, strict=True)
        by_fleet, minutes = zip(*(self._answer(*p, handling, number) for p in pairs), strict=True)
        responses = by_fleet[0] if len(by_fleet) == 1 else self._together(by_fleet)
        return Run(handling, responses, by_fleet, np.stack(minutes))

    def _calls(self, plan: Plan) -> Records:
        incidents, cells = self.period.incidents, self.period.incident_cells
        own_work = incidents.self_initiated
        return records(
            len(incidents),
            state.CALL,
            time=self.timeline.minutes,
            cell=cells,
            station=plan.districts[cells],
            priority=incidents.priority - 1,
            kind=CALLED if own_work is None else np.where(own_work, SELF_INITIATED, CALLED),
        )

    def _asked_of(self, fleet: Fleet, scene_factor: float) -> Records:
        calls = _take(self.calls, np.arange(len(self.calls)))
        calls["vehicles"], calls["paperwork"] = fleet.vehicles, fleet.paperwork_minutes
        calls["scene"] = fleet.scene_minutes * scene_factor
        if fleet.turned_back is not None:
            calls["kind"][fleet.turned_back] = TURNED_BACK
        return calls

    def _handling(self, number: int) -> Floats:
        if not any(self._traffic.handlings):
            return np.zeros(len(self.calls))
        medians, spreads = (
            padded(values, self._priorities, 0)[self.calls["priority"]]
            for values in (self._traffic.handlings, self._traffic.handling_spreads)
        )
        random = np.random.default_rng([self._seed, number, *_HANDLING_STREAM])
        luck = random.standard_normal(len(medians)).clip(-_FURTHEST_DRAW, _FURTHEST_DRAW)
        return medians * np.exp(spreads * luck) * (self.calls["kind"] == CALLED)

    def _answer(
        self, engine: Engine, members: Ints, handling: Floats, number: int
    ) -> tuple[Records, Floats]:
        """One fleet's responses by incident, and its vehicle-minutes."""
        world, handled = engine.new_world(number), any(self._traffic.handlings)
        if handled:  # the engine meets each incident when, and in the order that, it is ready
            ready = engine.calls["time"] + handling[members]
            order = ready.argsort(kind="stable")
            world = world._replace(calls=_take(world.calls, order), luck=world.luck.take(order, 0))
            world.calls["time"], members = ready[order], members[order]
        replay(world)
        if not handled and len(members) == len(self.calls):
            return world.responses, world.minutes
        responses = records(len(self.calls), state.RESPONSE)
        _as_bytes(responses)[members] = _as_bytes(world.responses)
        return responses, world.minutes

    def _together(self, by_fleet: tuple[Records, ...]) -> Records:
        merged = records(len(self.calls), state.RESPONSE, dispatched=np.inf, arrival=np.inf)
        for calls, responses in zip(self.asked, by_fleet, strict=True):
            came = (responses["sent"] > 0) & (calls["kind"] == CALLED)
            first = came & (responses["arrival"] < merged["arrival"])
            for name in ("en_route", "arrival", "first_station"):
                np.copyto(merged[name], responses[name], where=first)
            for name, combine in _COMBINED.items():
                combine(merged[name], responses[name], out=merged[name], where=came)
            merged["driving"] += responses["driving"]
        return merged


_COMBINED: dict[str, np.ufunc] = {
    "dispatched": np.minimum,
    "last_arrival": np.maximum,
    "sent": np.add,
    "helpers": np.add,
}


def _as_bytes(rows: Records) -> Records:
    """NumPy copies records field by field, and the same bytes several times faster."""
    return rows.view(f"V{rows.itemsize}")


def _take(rows: Records, which: Ints) -> Records:
    return _as_bytes(rows).take(which).view(rows.dtype)
