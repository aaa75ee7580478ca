import math

import pytest

from hexbeat.common import figures
from simulation import MEASURES
from tests.hexbeat.outcomes import pair


def test_amounts_carry_their_unit():
    assert figures.amount(8.254, "minutes") == "8.25 min"
    assert figures.amount(0.9312, "share") == "93.1%"
    assert figures.amount(22464.4, "hours") == "22,464 h"
    assert figures.amount(math.nan, "minutes") == figures.MISSING


def test_changes_carry_their_sign():
    assert figures.change(-0.8, "minutes") == "−0.80 min"
    assert figures.change(0.012, "share") == "+1.2 points"
    assert figures.change(-1e-12, "minutes") == "0.00 min"
    assert figures.relative(-0.091) == "−9.1%"
    assert figures.relative(math.inf) == figures.MISSING


def test_small_differences_get_the_decimals_that_show_them():
    assert figures.change(0.0003, "share") == "+0.03 points"
    assert figures.interval(0.0026, 0.0032, "share") == "0.26 to 0.32"
    assert figures.change_within(-8e-4, -9e-4, -6e-4, "relative") == "−0.08% (−0.09 to −0.06)"
    assert figures.change_within(0.25, 0.002, 0.5, "minutes") == "+0.250 min (+0.002 to +0.500)"
    assert figures.interval(math.nan, math.nan, "minutes") == figures.MISSING


def test_mean_drive_is_over_incidents():
    data, today, _ = pair()
    region = data.region
    drives = [region.drive[today.plan.assignment[cell], cell] for cell in region.incident_cells]
    assert figures.mean_drive(region, today.plan) == pytest.approx(sum(drives) / len(drives))


def test_the_table_has_every_measure_and_names_the_target():
    table = figures.measure_table(pair()[1].outcome)
    assert len(table) == len(MEASURES)
    assert table.loc["Reached within 10 minutes", "Value"].endswith("%")
