"""Limits on time and gap, Stop, progress, and the published optima."""

import threading
from dataclasses import replace

import numpy as np
import pytest

from districting import InputError, PlanSettings, Problem, check, solve
from districting.solver.incumbent import Incumbent
from hexbeat.reading.geodata import read_instance
from tests.builders import SHARED_DATA, hex_region, nearest_plan, needs_shared_data

REGION = hex_region(16, 16, incidents=5000)
ENDLESS = Problem(REGION, PlanSettings(stations=9, balance=0.02))


def test_stop_keeps_the_best_plan_and_ends_the_threads():
    seen = []
    result = solve(
        ENDLESS, on_progress=seen.append, should_stop=lambda: any(each.plan for each in seen)
    )
    assert result.status == "feasible"
    assert check(ENDLESS, result.plan) == []
    assert 0 < result.bound < result.objective <= seen[-1].objective
    for thread in threading.enumerate():
        if thread.name == "hexbeat-search":
            thread.join(60)
            assert not thread.is_alive()


def test_out_of_time_without_a_plan_is_unknown():
    result = solve(Problem(REGION, ENDLESS.settings.replace(balance=0)), time_limit=0.01)
    assert (result.status, result.plan) == ("unknown", None)
    assert "there may be one" in result.message


def test_a_gap_ends_the_search_early():
    result = solve(ENDLESS, gap=0.2)
    assert result.status == "feasible"
    assert 0 < result.gap <= 0.2


def test_a_start_is_kept_if_it_is_valid_and_ignored_if_not():
    problem = Problem(REGION, PlanSettings(stations=3, constraints="C0"))
    start = nearest_plan(REGION, [0, 1, 2])
    assert solve(problem, start=start, should_stop=lambda: True).objective <= problem.cost(start)
    too_many = nearest_plan(REGION, np.arange(0, 256, 9))
    assert len(solve(problem, start=too_many).plan.stations) == 3


def test_a_plan_that_fails_the_check_is_never_given_out(monkeypatch):
    offer = Incumbent.offer
    monkeypatch.setattr(Incumbent, "offer", lambda self, _: offer(self, np.arange(len(REGION))))
    with pytest.raises(RuntimeError, match="fails the check"):
        solve(Problem(REGION, PlanSettings(stations=3)))


@pytest.mark.parametrize(("cells", "stations"), [(1, 1), (2, 2), (6, 1), (6, 6)])
def test_the_smallest_regions(cells, stations):
    problem = Problem(hex_region(1, cells), PlanSettings(stations=stations, constraints="C3"))
    result = solve(problem)
    assert (result.status, len(result.plan.stations)) == ("optimal", stations)


def test_cells_without_demand_go_to_a_near_station():
    region = replace(REGION, incident_cells=REGION.incident_cells % 40)
    plan = solve(Problem(region, PlanSettings(stations=4, constraints="C0"))).plan
    minutes = region.drive[plan.assignment, np.arange(len(region))]
    assert (minutes == region.drive[plan.stations].min(axis=0)).all()


def test_priority_weights_and_traffic_move_the_station():
    region = hex_region(1, 7, incidents=3)
    hours = np.array([0, 1, 2], dtype="timedelta64[h]")
    incidents = replace(
        region.incidents,
        time=np.datetime64("2024-01-01T00:00:00") + hours,
        priority=np.array([1, 2, 2]),
        vehicles=np.ones(3, dtype=int),
        priority_names=("High", "Low"),
    )
    cells = np.arange(7)
    drive = np.abs(cells[:, None] - cells) + 0.5
    region = replace(region, incidents=incidents, incident_cells=np.array([0, 6, 6]), drive=drive)

    def station(traffic=None, **settings):
        return solve(Problem(region, PlanSettings(stations=1, **settings), traffic)).plan.stations

    assert station() == [6]
    assert station(priority_weights=(3, 1)) == [0]
    assert station(traffic=np.r_[3.0, np.ones(167)]) == [0]


@pytest.mark.parametrize("effort", [{"threads": 0}, {"gap": -1}, {"time_limit": 0}])
def test_senseless_effort_is_refused(effort):
    with pytest.raises(InputError):
        solve(ENDLESS, **effort)


@pytest.fixture(scope="module")
def hamburg():
    return read_instance(SHARED_DATA / "hamburg" / "0510").region


@needs_shared_data
@pytest.mark.parametrize(
    ("settings", "published"),
    [
        ({"stations": 9, "constraints": "C0"}, 888_372.48),
        ({"stations": 9, "constraints": "C1"}, 888_372.48),
        ({"stations": 9, "constraints": "C2"}, 888_380.07),
        ({"stations": 9, "constraints": "C3"}, 890_392.69),
        ({"stations": 21, "constraints": "C3"}, 573_805.05),
        ({"stations": 10, "constraints": "C0", "max_drive": 20}, 861_160.90),
        ({"stations": 10, "max_drive": 18, "support": 1, "support_minutes": 18}, 893_248.37),
    ],
)
def test_published_optima(hamburg, settings, published):
    result = solve(Problem(hamburg, PlanSettings(base_weight=1, **settings)))
    assert result.status == "optimal"
    assert result.objective == pytest.approx(published, abs=0.005)
