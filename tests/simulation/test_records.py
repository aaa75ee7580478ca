"""The fit and the self-check, on records whose true clock and fleet are known."""

import numpy as np
import pytest

from simulation.records.check import self_check
from simulation.records.choice import todays_fleet
from tests.builders import nearest_plan
from tests.simulation.services import HANDLING, KINDS, service, true_roster, with_wrong_stations

DAYS = 112


def within_a_tenth(truth):
    return pytest.approx(truth, rel=0.1)


@pytest.mark.parametrize("name", KINDS)
def test_the_fit_recovers_the_clock_the_fleet_and_other_duties(name):
    region, plan = service(name, DAYS)
    fleets = todays_fleet(region, plan).fleets
    assert len(fleets) == len(KINDS[name])
    for kind in KINDS[name]:
        (fleet,) = [fleet for fleet in fleets if len(fleets) == 1 or fleet.name == kind.name]
        clock = fleet.clock
        assert list(clock.handlings) == within_a_tenth(list(HANDLING))
        assert clock.factors.mean() * clock.by_priority(2)[0] == within_a_tenth(kind.pace)
        if name != "patrol":
            assert list(clock.priority_turnouts) == within_a_tenth([kind.turnout] * 2)
        assert fleet.other_duties_share == within_a_tenth(kind.other_duties)
        roster = true_roster(kind, plan)
        assert np.abs(fleet.on_duty - roster).sum() <= 0.1 * roster.sum()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", KINDS)
def test_the_true_layout_passes_the_self_check(name, seed):
    check = self_check(*service(name, DAYS, seed))
    assert check.distance == "explains"
    assert check.grade in ("good", "fair")


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name", KINDS)
def test_stations_in_wrong_places_are_graded_poor(name, seed):
    region = with_wrong_stations(service(name, DAYS)[0], seed)
    check = self_check(region, nearest_plan(region, region.station_cells))
    assert (check.distance, check.grade) == ("nothing", "poor")
