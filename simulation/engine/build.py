"""From a region, a plan and settings to the arrays that the engine works on."""

from dataclasses import dataclass

import numpy as np

from districting import Plan, Region
from districting.arrays import Floats, Ints
from districting.incidents import WEEK_HOURS
from simulation.engine import state
from simulation.engine.loop import replay
from simulation.engine.state import NONE, Records, World
from simulation.measures import STATES
from simulation.settings import SimulationSettings
from simulation.timeline import Timeline
from simulation.traffic import Traffic

_WAYPOINTS = 2**15


@dataclass(frozen=True)
class Engine:
    """A plan that is ready to be run any number of times, from any thread."""

    fixed: dict[str, Records]
    """The fields of a `World` that all runs share."""
    seed: int

    @property
    def calls(self) -> Records:
        return self.fixed["calls"]

    def run(self, number: int) -> World:
        """The world after a run. Its draws depend on the seed and its number alone."""
        world = self.new_world(number)
        replay(world)
        return world

    def new_world(self, number: int) -> World:
        """The world before a run."""
        random = np.random.default_rng([self.seed, number])
        most_on_duty = self.fixed["roster"].max(axis=0)
        stations, vehicles = len(most_on_duty), int(most_on_duty.sum())
        rules = self.fixed["rules"]
        patrols = int(most_on_duty.max()) if rules["patrol_share"][0] else 0
        luck = random.standard_normal((len(self.calls), 2), dtype=np.float32)
        draws = random.integers(_WAYPOINTS, size=(stations, patrols))
        return World(
            **self.fixed,
            luck=luck,
            waypoints=random.random(_WAYPOINTS if patrols else 0),
            clock=_records(1, state.CLOCK),
            responses=_records(len(self.calls), state.RESPONSE),
            queues=_records(len(self.fixed["priorities"]), state.QUEUE, oldest=NONE, newest=NONE),
            stations=_records(
                stations,
                state.STATION,
                settled=rules["start"],
                under_limit_at=np.inf,
                backlog_done_at=np.inf,
            ),
            trips=_records(
                vehicles, state.TRIP, incident=NONE, next_unused=np.arange(1, vehicles + 1)
            ),
            legs=_records(draws.shape, state.LEG, draw=draws),
            timers=_records(2 << (vehicles + stations).bit_length(), state.TIMER, due=np.inf),
            minutes=np.zeros((WEEK_HOURS, stations, len(STATES))),
        )


def build_engine(
    region: Region,
    plan: Plan,
    timeline: Timeline,
    traffic: Traffic,
    roster: Ints,
    settings: SimulationSettings,
) -> Engine:
    """`roster` has the vehicles on duty by week-hour and station."""
    outward = _table(region.drive[plan.stations].T)
    fixed = {
        "rules": _rules(timeline, settings),
        "priorities": _priorities(len(region.incidents.priority_names), traffic, settings),
        "calls": _calls(region, plan, timeline),
        "outward": outward,
        "homeward": _table(region.drive[:, plan.stations]),
        "by_nearness": np.argsort(outward, axis=1, kind="stable").astype(np.int64),
        "drive": _table(region.drive) if settings.patrol_share else np.zeros((0, 0)),
        "beats": _beats(plan),
        "roster": np.array(roster, dtype=np.int64, order="C"),
        "traffic": _table(traffic.to_table()),
    }
    return Engine(fixed, settings.seed)


def _table(values: Floats) -> Floats:
    """The one kind of array that the kernel is compiled for."""
    return np.require(values, np.float64, ["C", "W", "E"])


def _records(shape: int | tuple[int, ...], kind: np.dtype[np.void], **fields: object) -> Records:
    records = np.zeros(shape, dtype=kind)
    for name, values in fields.items():
        records[name] = values
    return records


def _rules(timeline: Timeline, settings: SimulationSettings) -> Records:
    return _records(
        1,
        state.RULES,
        start=timeline.first_hour * 60,
        end=timeline.end_hour * 60,
        backlog_limit=settings.backlog_minutes,
        patience=settings.unanswered_hours * 60,
        exchange_minutes=settings.exchange_minutes,
        patrol_minutes=settings.patrol_minutes,
        patrol_share=settings.patrol_share,
        nearest_policy=settings.policy == "nearest",
    )


def _priorities(count: int, traffic: Traffic, settings: SimulationSettings) -> Records:
    levels = np.arange(1, count + 1)
    paces, turnouts, turnout_spreads = traffic.by_priority(count)
    reserve = np.array(settings.reserve or (0,))
    return _records(
        count,
        state.PRIORITY,
        pace=paces,
        turnout=turnouts,
        turnout_spread=turnout_spreads,
        reserve=reserve[np.minimum(levels, len(reserve)) - 1],
        exchange=settings.exchange_priority is None or levels <= settings.exchange_priority,
        patrol=settings.patrol_priority is None or levels <= settings.patrol_priority,
    )


def _calls(region: Region, plan: Plan, timeline: Timeline) -> Records:
    incidents = region.incidents
    return _records(
        len(incidents),
        state.CALL,
        time=timeline.minutes,
        scene=incidents.scene_minutes,
        paperwork=incidents.paperwork_minutes,
        cell=region.incident_cells,
        station=plan.districts[region.incident_cells],
        priority=incidents.priority - 1,
        vehicles=incidents.vehicles,
    )


def _beats(plan: Plan) -> Ints:
    sizes = np.bincount(plan.districts)
    beats = np.zeros((len(sizes), 2 + sizes.max()), dtype=np.int64)
    beats[:, 0], beats[:, 1] = sizes, plan.stations
    for station, size in enumerate(sizes):
        beats[station, 2 : 2 + size] = np.flatnonzero(plan.districts == station)
    return beats
