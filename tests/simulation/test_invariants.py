"""What must hold for any town, roster and rules."""

from dataclasses import replace
from typing import NamedTuple

import hypothesis
import numpy as np
import pytest
from hypothesis import strategies as st

from districting import Plan
from simulation import SimulationSettings, Staffing, Traffic, choose_traffic
from simulation.engine.replays import Replay
from simulation.engine.state import AT_INCIDENT, PAPERWORK
from simulation.service import Fleet, Service
from tests.simulation.plain_engine import PlainEngine
from tests.simulation.plain_patrols import PlainPatrols, patrols_stay_at_the_station
from tests.simulation.towns import engine_of, one_pool, outcome_of, town, with_incidents


def for_all(cases, examples):
    seeded = hypothesis.settings(
        max_examples=examples,
        derandomize=True,
        deadline=None,
        database=None,
        phases=[hypothesis.Phase.generate],  # a case is mostly a seed, which does not shrink
    )
    return lambda test: seeded(hypothesis.given(cases)(test))


class Case(NamedTuple):
    region: object
    roster: np.ndarray
    assignment: np.ndarray
    table: np.ndarray
    rules: dict

    def call(self, function, **changes):
        options = {"table": self.table, **self.rules, **changes}
        return function(self.region, self.roster, self.assignment, **options)


@st.composite
def cases(draw, paper=False):
    """Times are whole minutes, so that events often coincide. `paper` leaves out the street."""
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    stations, count = draw(st.integers(1, 4)), draw(st.sampled_from([1, 10, 40, 60]))
    cells = stations + draw(st.integers(0, 4))
    start = draw(st.sampled_from([0, 1000, 167 * 60]))
    region = town(
        random.integers(draw(st.integers(0, 1)), 35, (cells, cells)),
        start + np.sort(random.integers(0, draw(st.sampled_from([60, 300, 900])), count)),
        random.integers(0, cells, count),
        priority=random.integers(1, 4, count),
        vehicles=random.choice([1, 1, 2, 4], count),
        scene_minutes=random.integers(0, 50, count),
        paperwork_minutes=random.uniform(0, 90, count) * (random.random(count) < 0.6),
    )
    roster = random.integers(0, 5, (168 if draw(st.booleans()) else 1, stations))
    roster[:, 0] = np.maximum(roster[:, 0], 1)
    table = np.column_stack(
        [random.choice([1, 1.5, 2], 168), np.full(168, draw(st.sampled_from([0, 0.6])))]
    )
    rules = {
        "policy": st.sampled_from(["district", "district", "nearest"]),
        "backlog_minutes": st.sampled_from([60, 10, 0]),
        "exchange_priority": st.sampled_from([None, 2, 0]),
        "exchange_minutes": st.sampled_from([30, 15, 100]),
        "reserve": st.sampled_from([(), (0, 1), (1, 0, 2)]),
        "turnout_minutes": st.sampled_from([0, 2]),
        "unanswered_hours": st.sampled_from([6, 0.5]),
    }
    if not paper:
        rules |= {
            "patrol_share": st.sampled_from([0, 0.3, 1]),
            "patrol_priority": st.sampled_from([None, 1]),
            "start_from": st.sampled_from(["station", "station", "beat"]),
            "free_from": st.sampled_from(["station", "scene"]),
            "other_duties_share": st.sampled_from([0, 0.3]),
        }
    assignment = np.concatenate(
        [np.arange(stations), random.integers(0, stations, cells - stations)]
    )
    roster = np.broadcast_to(roster, (168, stations))
    return Case(region, roster, assignment, table, draw(st.fixed_dictionaries(rules)))


def assert_plain_rules_agree(region, plan, settings, service, rules=PlainEngine):
    replay = Replay(region, plan, settings, service)
    run, reached = replay.run(0), {}
    for fleet, engine, responses in zip(service.fleets, replay.engines, run.by_fleet, strict=True):
        plain = rules(region, plan, fleet, settings, run.handling, engine.new_world(0))
        for job in plain.run():
            assert_same(responses[job.incident], job.trips, job.station)
            if job.is_driven_to:
                reached.setdefault((job.incident, job.station), []).extend(job.trips)
    assert sorted(incident for incident, _ in reached) == np.flatnonzero(replay.timed).tolist()
    for (incident, station), trips in reached.items():
        assert_same(run.responses[incident], trips, station)


def assert_same(response, trips, own):
    helpers = sum(trip.station != own for trip in trips)
    assert (response["sent"], response["helpers"]) == (len(trips), helpers)
    if trips:
        first, last = (end(trips, key=lambda trip: trip.arrives) for end in (min, max))
        times = [response[name] for name in ("dispatched", "en_route", "arrival", "last_arrival")]
        expected = [min(t.sent for t in trips), first.sets_off, first.arrives, last.arrives]
        assert times == pytest.approx(expected, abs=1e-6)
        assert response["first_station"] == first.station


@for_all(cases(paper=True), 100)
def test_the_engine_sends_the_same_vehicles_as_the_plain_rules(case):
    plan, settings = Plan(case.assignment), SimulationSettings(**case.rules)
    staffing = Staffing(stations=plan.stations, on_duty=case.roster)
    traffic = choose_traffic(case.region, settings, case.table)
    fleet = one_pool(case.region.incidents, staffing, traffic)
    assert_plain_rules_agree(case.region, plan, settings, Service(traffic=traffic, fleets=(fleet,)))


def random_fleet(random, case, plan):
    count, cells = len(case.region.incidents), len(case.region)
    by_priority = {
        "priority_factors": (0.7, 1.4),
        "drive_spreads": (0, 1.5),
        **dict.fromkeys(["handlings", "priority_turnouts", "start_ups"], (0, 4)),
        **dict.fromkeys(["handling_spreads", "turnout_spreads", "start_up_spreads"], (0, 1)),
    }
    traffic = Traffic(
        factors=case.table[:, 0],
        spreads=case.table[:, 1],
        cell_delays=random.uniform(-4, 3, cells),
        independent_turnout=random.random() < 0.5,
        **{name: tuple(random.uniform(*ends, 3)) for name, ends in by_priority.items()},
    )
    return Fleet(
        name="A type",
        staffing=Staffing(stations=plan.stations, on_duty=random.permutation(case.roster, axis=1)),
        traffic=traffic,
        vehicles=random.choice([0, 1, 1, 1, 3], count),
        scene_minutes=random.uniform(0, 40, count),
        paperwork_minutes=random.uniform(0, 60, count) * (random.random(count) < 0.3),
        turned_back=random.random(count) < 0.15,
        start_from=random.choice([None, "station", "beat"]),
        other_duties_share=random.choice([0, 0.3]),
    )


@for_all(st.tuples(cases(paper=True), st.integers(0, 2**32)), 60)
def test_so_it_does_with_the_whole_clock_several_types_beats_and_other_duties(drawn):
    case, random = drawn[0], np.random.default_rng(drawn[1])
    region = with_incidents(
        replace(case.region, drive=case.region.drive + random.random(case.region.drive.shape)),
        self_initiated=random.random(len(case.region.incidents)) < 0.15,
    )
    places = {"start_from": ["station", "beat"], "free_from": ["station", "scene", "scene"]}
    rules = case.rules | {name: str(random.choice(choices)) for name, choices in places.items()}
    plan = Plan(case.assignment)
    fleets = tuple(random_fleet(random, case, plan) for _ in range(random.integers(1, 3)))
    service = Service(traffic=fleets[0].traffic, fleets=fleets)
    assert_plain_rules_agree(region, plan, SimulationSettings(**rules), service)


@for_all(st.tuples(cases(paper=True), st.integers(0, 2**32)), 40)
def test_so_it_does_with_patrols_which_skip_the_turnout_and_nothing_else(drawn):
    case, random = drawn[0], np.random.default_rng(drawn[1])
    plan = Plan(case.assignment)
    region = replace(case.region, drive=case.region.drive + random.random(case.region.drive.shape))
    settings = SimulationSettings(
        **case.rules,
        patrol_share=random.choice([0.3, 0.5, 1]),
        patrol_priority=random.choice([None, 2]),
        free_from=str(random.choice(["station", "scene"])),
    )
    fleet = replace(random_fleet(random, case, plan), start_from=None)
    service = Service(traffic=fleet.traffic, fleets=(fleet,))
    with patrols_stay_at_the_station():
        assert_plain_rules_agree(region, plan, settings, service, PlainPatrols)


@for_all(cases(), 150)
def test_vehicles_are_conserved(case):
    world = case.call(engine_of).run(0)
    stations = world.stations
    assert (world.trips["incident"] == -1).all()
    assert (stations["away"] == stations["patrolling"]).all()
    assert (stations["patrols_out"] == stations["patrolling"]).all()

    hours = np.arange(world.rules["start"][0] // 60, world.rules["end"][0] // 60, dtype=int) % 168
    counted = world.minutes.sum(axis=2) / 60
    assert (world.minutes >= 0).all()
    assert not np.delete(counted, hours, axis=0).any()
    # Only vehicles of an earlier, larger shift that are finishing a trip come on top.
    assert (counted[hours] >= case.roster[hours] - 1e-9).all()
    assert (counted[hours] <= np.maximum.accumulate(case.roster[hours]) + 1e-9).all()


@for_all(cases(), 100)
def test_incidents_are_conserved(case):
    world, outcome = case.call(engine_of).run(0), case.call(outcome_of)
    calls, responses = world.calls, world.responses
    answered = responses["sent"] > 0
    delays = (responses["dispatched"] - calls["time"])[answered]
    assert (world.queues["oldest"] == -1).all()
    assert (responses["sent"] <= calls["vehicles"]).all()
    assert ((delays >= 0) & (delays <= case.rules["unanswered_hours"] * 60)).all()
    for table in [*map(outcome.table, ("priority", "district", "hour")), outcome.by_cell()]:
        assert table["incidents"].sum() == len(calls)
        assert table["unanswered"].sum() == (~answered).sum()


@for_all(cases(), 60)
def test_work_is_conserved(case):
    # A last call, a week later and without work, leaves time to finish everything.
    incidents = case.region.incidents
    last = np.arange(len(incidents)) == len(incidents) - 1
    region = with_incidents(
        case.region,
        time=incidents.time + last * np.timedelta64(7, "D"),
        scene_minutes=incidents.scene_minutes * ~last,
        paperwork_minutes=incidents.paperwork_minutes * ~last,
        vehicles=np.ones(len(incidents), dtype=np.int64),
    )
    world = case._replace(region=region).call(engine_of).run(0)
    answered = world.calls[world.responses["sent"] > 0]
    paperwork = world.minutes[..., PAPERWORK].sum() + world.stations["backlog"].sum()
    assert world.minutes[..., AT_INCIDENT].sum() == pytest.approx(answered["scene"].sum())
    assert paperwork == pytest.approx(answered["paperwork"].sum())


@for_all(cases(), 25)
def test_the_same_seed_gives_the_same_result_on_any_number_of_threads(case):
    one, *others = (case.call(outcome_of, runs=9, threads=n).to_parts()[0] for n in (1, 2, 5))
    for other in others:
        np.testing.assert_equal(other, one)
