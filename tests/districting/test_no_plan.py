"""Where there is no plan, the message names the setting and a value that works."""

import re
from dataclasses import replace

import numpy as np
import pytest

from districting import PlanSettings, Problem, solve
from tests.builders import hex_region

REGION = hex_region(5, 6, seed=3, stations=[0, 14, 29])


def attempt(**settings):
    return solve(Problem(REGION, PlanSettings(**{"stations": 3, **settings})))


def refusal(**settings):
    result = attempt(**settings)
    assert (result.status, result.plan, result.bound) == ("infeasible", None, None)
    return result.message


def number_after(words, message):
    return float(re.search(re.escape(words) + r" ([\d.]*\d)", message)[1])


def test_a_short_drive_gives_the_least_limit_and_the_least_stations_that_cover():
    message = refusal(max_drive=3)
    minutes = number_after("a longest drive (d̄) of", message)
    stations = int(number_after("the number of stations (p) set to", message))
    assert attempt(max_drive=minutes).plan
    assert attempt(max_drive=minutes - 0.5).plan is None
    assert attempt(max_drive=3, stations=stations).plan
    assert attempt(max_drive=3, stations=stations - 1).plan is None


def test_cells_that_no_site_reaches_are_named():
    far = np.flatnonzero(REGION.drive[[0, 14, 29]].min(axis=0) > 4)
    message = refusal(moves=0, max_drive=4)
    assert f"reaches cells {REGION.cell_ids[far[0]]}, {REGION.cell_ids[far[1]]}" in message


def test_an_h3_cell_is_named_by_its_place():
    settings = PlanSettings(stations=3, required=("2",), barred=("2",))
    message = solve(Problem(replace(REGION, resolution=8), settings)).message
    assert "the cell at latitude 0.0000, longitude 10.0050 (2)" in message


@pytest.mark.parametrize(
    ("settings", "cause", "remedy"),
    [
        ({"stations": 5, "moves": 1}, "at least 2 must stand", "(δ) set to 2"),
        ({"stations": 31}, "candidate sites number 30", "(p) set to 30"),
        ({"stations": 1, "required": ("1", "2")}, "2 must stay or open", "(p) set to 2"),
        ({"support": 3, "support_minutes": 60}, "at least 4 stations", "(q) set to 2"),
        ({"support": 1, "support_minutes": 0.1}, "No site has enough", "nearby meaning within 1"),
        ({"required": ("4",), "barred": ("4",)}, "required and barred in cell 4", "no barred"),
        ({"tied": (("2", "1"), ("2", "3"))}, "one station only", "no cells tied"),
        ({"tied": (("2", "1"),), "required": ("2",)}, "own cell", "no cells tied"),
        ({"stations": 25, "balance": 0.9}, "workload band of 90%", "no workload band"),
        ({"barred": REGION.cell_ids}, "No cell may hold", "no barred sites"),
    ],
)
def test_cause_and_remedy(settings, cause, remedy):
    message = refusal(**settings)
    assert cause in message
    assert remedy in message


def test_two_faults_need_two_changes():
    message = refusal(support=3, support_minutes=60, required=("4",), barred=("4",))
    assert "No single change" in message
    assert "(q) set to 2" in message
    assert "district shape" not in message


def test_a_shape_that_cannot_be_drawn_is_named():
    # Cell 3 must be served from cell 1, across the station in cell 2.
    region = hex_region(1, 4)
    settings = PlanSettings(stations=2, required=("2",), tied=(("3", "1"),))
    assert "district shape C0" in solve(Problem(region, settings)).message
