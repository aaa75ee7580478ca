"""From a region, a plan, a fleet and settings to the arrays that the engine works on."""

from dataclasses import dataclass

import numpy as np

from districting import Plan, Region
from districting.arrays import Floats, Ints
from districting.incidents import WEEK_HOURS
from simulation.engine import state
from simulation.engine.loop import replay
from simulation.engine.state import NONE, Records, World
from simulation.measures import STATES
from simulation.service import Fleet
from simulation.settings import SimulationSettings
from simulation.timeline import Timeline
from simulation.traffic.model import Traffic, padded

_WAYPOINTS = 2**15


@dataclass(frozen=True)
class Engine:
    """One fleet on a plan, ready to be run any number of times, from any thread."""

    fixed: dict[str, Records]
    """The fields of a `World` that all runs share."""
    seed: int
    fleet_number: int
    draws_an_incident: int
    duty_share: float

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
        random = np.random.default_rng([self.seed, number, self.fleet_number])
        most_on_duty = self.fixed["roster"].max(axis=0)
        stations, vehicles = len(most_on_duty), int(most_on_duty.sum())
        rules = self.fixed["rules"][0]
        patrols = int(most_on_duty.max()) if rules["patrol_share"] else 0
        luck = random.standard_normal((len(self.calls), self.draws_an_incident), dtype=np.float32)
        draws = random.integers(_WAYPOINTS, size=(stations, patrols))
        return World(
            **self.fixed,
            luck=luck,
            waypoints=random.random(_WAYPOINTS if patrols or rules["start_in_beat"] else 0),
            duties=self._duties(random),
            clock=records(1, state.CLOCK),
            responses=records(len(self.calls), state.RESPONSE),
            queues=records(len(self.fixed["priorities"]), state.QUEUE, oldest=NONE, newest=NONE),
            stations=records(
                stations,
                state.STATION,
                settled=rules["start"],
                under_limit_at=np.inf,
                backlog_done_at=np.inf,
            ),
            trips=records(
                vehicles, state.TRIP, incident=NONE, next_unused=np.arange(1, vehicles + 1)
            ),
            on_way_back=np.zeros((stations, most_on_duty.max()), dtype=np.int64),
            legs=records(draws.shape, state.LEG, draw=draws),
            timers=records(2 << (vehicles + stations).bit_length(), state.TIMER, due=np.inf),
            minutes=np.zeros((WEEK_HOURS, stations, len(STATES))),
        )

    def _duties(self, random: np.random.Generator) -> Records:
        """They fall due at random, as often as fills their share of the hours on duty."""
        if not self.duty_share:
            return records(0, state.DUE)
        rules = self.fixed["rules"][0]
        hours = np.arange(rules["start"] // 60, rules["end"] // 60, dtype=np.int64)
        on_duty = self.fixed["roster"][hours % WEEK_HOURS]
        counts = random.poisson(on_duty * self.duty_share * 60 / rules["duty_minutes"])
        hour, station = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), len(counts[0]))
        times = (hours[hour] + random.random(len(hour))) * 60
        order = times.argsort()
        return records(len(order), state.DUE, time=times[order], station=station[order])


def build_engine(
    region: Region,
    plan: Plan,
    timeline: Timeline,
    calls: Records,
    fleet: Fleet,
    settings: SimulationSettings,
    fleet_number: int = 0,
) -> Engine:
    """The fleet answers the `calls`. In their beats, vehicles haunt all the region's incidents."""
    traffic, rules = fleet.traffic, _rules(timeline, fleet, settings)
    outward = _table(region.drive[plan.stations].T)
    haunts, haunt_starts = _haunts(plan, region.incident_cells)
    on_the_move = rules["on_the_street"][0] or settings.patrol_share
    fixed = {
        "rules": rules,
        "priorities": _priorities(len(region.incidents.priority_names), traffic, settings),
        "calls": calls,
        "outward": outward,
        "homeward": _table(region.drive[:, plan.stations]),
        "by_nearness": np.argsort(outward, axis=1, kind="stable").astype(np.int64),
        "drive": _table(region.drive) if on_the_move else np.zeros((0, 0)),
        "cell_delays": _table(
            np.zeros(len(region)) if traffic.cell_delays is None else traffic.cell_delays
        ),
        "beats": _beats(plan),
        "haunts": haunts,
        "haunt_starts": haunt_starts,
        "roster": np.array(fleet.staffing.on_duty, dtype=np.int64, order="C"),
        "traffic": _table(traffic.to_table() * settings.drive_factor),
    }
    draws = 3 if traffic.independent_turnout else 2
    return Engine(fixed, settings.seed, fleet_number, draws, fleet.other_duties_share)


def records(shape: int | tuple[int, ...], kind: np.dtype[np.void], /, **fields: object) -> Records:
    """Records with these fields, and zeros in the others."""
    made = np.zeros(shape, dtype=kind)
    for name, values in fields.items():
        made[name] = values
    return made


def _table(values: Floats) -> Floats:
    """The one kind of array that the kernel is compiled for."""
    return np.require(values, np.float64, ["C", "W", "E"])


def _rules(timeline: Timeline, fleet: Fleet, settings: SimulationSettings) -> Records:
    start_in_beat = (fleet.start_from or settings.start_from) == "beat"
    free_on_scene = settings.free_from == "scene"
    return records(
        1,
        state.RULES,
        start=timeline.first_hour * 60,
        end=timeline.end_hour * 60,
        backlog_limit=settings.backlog_minutes,
        patience=settings.unanswered_hours * 60,
        exchange_minutes=settings.exchange_minutes,
        patrol_minutes=settings.patrol_minutes,
        patrol_share=0 if start_in_beat else settings.patrol_share,
        duty_minutes=settings.other_duty_minutes,
        nearest_policy=settings.policy == "nearest",
        start_in_beat=start_in_beat,
        free_on_scene=free_on_scene,
        on_the_street=start_in_beat or free_on_scene,
    )


def _priorities(count: int, traffic: Traffic, settings: SimulationSettings) -> Records:
    levels = np.arange(1, count + 1)
    paces, turnouts, turnout_spreads = traffic.by_priority(count)
    reserve = np.array(settings.reserve or (0,))
    return records(
        count,
        state.PRIORITY,
        pace=paces,
        drive_spread=padded(traffic.drive_spreads, count, 1),
        turnout=turnouts,
        turnout_spread=turnout_spreads,
        start_up=padded(traffic.start_ups, count, 0),
        start_up_spread=padded(traffic.start_up_spreads, count, 0),
        reserve=reserve[np.minimum(levels, len(reserve)) - 1],
        exchange=settings.exchange_priority is None or levels <= settings.exchange_priority,
        patrol=settings.patrol_priority is None or levels <= settings.patrol_priority,
    )


def _beats(plan: Plan) -> Ints:
    sizes = np.bincount(plan.districts)
    beats = np.zeros((len(sizes), 2 + sizes.max()), dtype=np.int64)
    beats[:, 0], beats[:, 1] = sizes, plan.stations
    for station, size in enumerate(sizes):
        beats[station, 2 : 2 + size] = np.flatnonzero(plan.districts == station)
    return beats


def _haunts(plan: Plan, incident_cells: Ints) -> tuple[Ints, Ints]:
    """Each cell once for each of its incidents, by district; or else the district's station."""
    demand = np.bincount(incident_cells, minlength=len(plan.districts))
    demand[plan.stations] += np.bincount(plan.districts, demand) == 0
    cells = np.argsort(plan.districts, kind="stable")
    starts = np.cumsum([0, *np.bincount(plan.districts, demand)])
    return np.repeat(cells, demand[cells]).astype(np.int64), starts.astype(np.int64)
