"""What must hold for any town, roster and rules."""

from typing import NamedTuple

import hypothesis
import numpy as np
import pytest
from hypothesis import strategies as st

from districting import Plan
from simulation import SimulationSettings
from simulation.engine.state import AT_INCIDENT, PAPERWORK
from tests.simulation.plain_engine import PlainEngine
from tests.simulation.towns import engine_of, outcome_of, town, with_incidents


def for_all(cases, examples):
    seeded = hypothesis.settings(
        max_examples=examples, derandomize=True, deadline=None, database=None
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
def cases(draw, patrols=True):
    """Times are whole minutes, so that events often coincide."""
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
        "patrol_share": st.sampled_from([0, 0.3, 1] if patrols else [0]),
        "patrol_priority": st.sampled_from([None, 1]),
    }
    assignment = np.concatenate(
        [np.arange(stations), random.integers(0, stations, cells - stations)]
    )
    roster = np.broadcast_to(roster, (168, stations))
    return Case(region, roster, assignment, table, draw(st.fixed_dictionaries(rules)))


@for_all(cases(patrols=False), 150)
def test_the_engine_sends_the_same_vehicles_as_the_plain_rules(case):
    world = case.call(engine_of).run(0)
    settings = SimulationSettings(**case.rules)
    plain = PlainEngine(
        case.region, Plan(case.assignment), case.roster, case.table, settings, world.luck
    )
    for job, response in zip(plain.run(), world.responses, strict=True):
        helpers = sum(trip.station != job.station for trip in job.trips)
        assert (response["sent"], response["helpers"]) == (len(job.trips), helpers)
        if job.trips:
            times = (response["dispatched"], response["arrival"])
            assert times == pytest.approx((job.trips[0].sent, job.first.arrives), abs=1e-6)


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
