from dataclasses import replace
from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from districting import InputError, Plan
from simulation import (
    SimulationSettings,
    Traffic,
    choose_traffic,
    fit_traffic,
    simulate,
    traffic_from_routes,
    traffic_from_table,
)
from tests.simulation.towns import outcome_of, town, with_incidents

HOURS = np.arange(168)
FACTORS, SPREADS = 1 + HOURS / 200, 0.1 + HOURS / 1000
DAYS = np.repeat(["Monday", "Tue", "wed", "THU", "Fri", "Sat", "Sunday"], 24)


def shuffled(**columns):
    return pd.DataFrame(columns).sample(frac=1, random_state=0).astype(str)


def without_header(frame):
    """As a reader sees a file whose first line is already data."""
    return pd.DataFrame(frame.to_numpy()[1:], columns=list(frame.iloc[0]))


@pytest.mark.parametrize(
    "table",
    [
        np.column_stack([FACTORS, SPREADS]),
        shuffled(Spread=SPREADS, week_hour=HOURS, Factor=FACTORS),
        shuffled(**{"Week hour": HOURS + 1, "r": FACTORS, "sigma": SPREADS}),
        shuffled(hour=HOURS, sd=SPREADS, r=FACTORS),
        shuffled(day=DAYS, hour=[f"{h % 24:02}:00" for h in HOURS], a=FACTORS, b=SPREADS),
        shuffled(
            weekday=HOURS // 24 + 1, hour=HOURS % 24, factor=FACTORS, relative_sd=SPREADS / FACTORS
        ),
        pd.DataFrame({"factor": FACTORS, "spread": SPREADS}).map(
            lambda x: str(x).replace(".", ",")
        ),
        without_header(pd.DataFrame({"factor": FACTORS, "spread": SPREADS}).astype(str)),
    ],
)
def test_a_table_is_read_in_any_usual_layout(table):
    traffic = traffic_from_table(table)
    assert traffic.factors == pytest.approx(FACTORS)
    assert traffic.spreads == pytest.approx(SPREADS)


def test_a_table_of_one_day_repeats():
    assert traffic_from_table(FACTORS[:24]).factors == pytest.approx(FACTORS[HOURS % 24])


def test_a_table_without_a_spread_gets_the_stated_default():
    region = replace(town([[1]], [0]), resolution=8)
    traffic = choose_traffic(region, SimulationSettings(), FACTORS)
    assert traffic.spreads == pytest.approx(0.2 * FACTORS)
    assert "20%" in " ".join(traffic.notes)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (np.ones((100, 2)), "100 rows"),
        (np.ones((0, 2)), "0 rows"),
        (np.ones((168, 3)), "3 columns"),
        (np.ones((168, 2, 2)), "rows and columns"),
        (np.where(HOURS == 31, 0.0, 1.0), "Tue 07:00 is 0"),
        (np.full(168, 120.0), "between 0 and 50"),
        (np.column_stack([FACTORS, -SPREADS]), "spread for Mon 00:00 is -0.1"),
        (pd.DataFrame({"factor": ["1"] * 167 + ["n/a"]}), "Row 168 .* 'n/a'"),
        (pd.DataFrame({"week_hour": HOURS // 2, "factor": 1}), "no row for Thu 12:00"),
        (pd.DataFrame({"week_hour": HOURS + 5, "factor": 1}), "0 to 167"),
        (pd.DataFrame({"day": "Lundi", "hour": HOURS % 24, "factor": 1}), "'Lundi'"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(table, message):
    with pytest.raises(InputError, match=message):
        traffic_from_table(table)


def routes(**changes):
    """Two routes of 10 and 30 minutes, forecast at 14 and 30 at best, and 15 and 45 as a rule."""
    columns = {"week_hour": np.repeat(HOURS, 2), "base": [10, 30] * 168}
    columns |= {"optimistic": [14, 30] * 168, "best_guess": [15, 45] * 168}
    return pd.DataFrame(columns | changes)


def test_routes_give_factor_and_spread_by_the_papers_equations():
    traffic = traffic_from_routes(routes())
    assert traffic.factors == pytest.approx((44 + 60) / (2 * 40))
    assert traffic.spreads == pytest.approx((60 / 40 - 44 / 40) / (2 * 1.645))


def test_routes_for_one_day_stand_for_all_days():
    table = routes(base=np.repeat(HOURS + 1, 2))[:48].rename(columns={"week_hour": "hour"})
    assert traffic_from_routes(table).factors == pytest.approx(26 / (HOURS % 24 + 1))


def test_routes_between_cells_take_the_regions_times():
    table = routes(**{"from": ["c0", "c1"] * 168, "to": ["c1", "c0"] * 168}).drop(columns="base")
    region = town([[1, 10], [30, 1]], [0])
    assert traffic_from_routes(table, region).factors == pytest.approx(1.3)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (routes()[:-4], "no row for 2 hours, .* Sun 22:00"),
        (routes().drop(columns="optimistic"), "needs the columns"),
        (routes().drop(columns="base"), "Add a column base"),
        (routes(optimistic=50), "swapped"),
        (routes(base=0), "0 or less"),
    ],
)
def test_bad_routes_are_refused_with_their_cause(table, message):
    with pytest.raises(InputError, match=message):
        traffic_from_routes(table)


def recorded_town(count=20_000, spoilt=0.0):
    """Trips take 1.5 minutes plus the base time times 1.6 by day and 1.2 by night, give or take
    20%; those of priority 2 drive 30% longer."""
    random = np.random.default_rng(0)
    drive = np.tile(np.linspace(0.5, 9, 12), (12, 1))
    minutes, cells = np.sort(random.uniform(0, 28 * 1440, count)), random.integers(0, 12, count)
    priority = random.integers(1, 3, count)
    factor = np.where(minutes % 1440 >= 720, 1.6, 1.2) * np.where(priority == 2, 1.3, 1)
    travel = 1.5 + drive[0, cells] * factor * random.normal(1, 0.2, count)
    nonsense = random.choice([np.nan, np.nan, 0, -700, 1e5, 1440, 90], count)
    travel = np.where(random.random(count) < spoilt, nonsense, travel)
    times = {"dispatch_minutes": 2.0, "arrival_minutes": 2 + travel}
    return town(drive, minutes, cells, stations=[0], priority=priority, **times)


@pytest.mark.parametrize("spoilt", [0, 0.15])
def test_the_fit_finds_turnout_and_traffic_despite_gaps_and_absurd_records(spoilt):
    traffic = fit_traffic(recorded_town(spoilt=spoilt))
    by_half_day = traffic.factors.reshape(7, 2, 12).mean(axis=(0, 2))
    assert traffic.turnout_minutes == pytest.approx(1.5, abs=0.1)
    assert by_half_day == pytest.approx([1.2, 1.6], abs=0.06)
    assert traffic.priority_factors == pytest.approx((1, 1.3), abs=0.03)
    assert traffic.spreads / traffic.factors == pytest.approx(0.2, abs=0.035)


def test_scatter_in_turnout_is_not_put_down_to_driving_and_the_simulation_gives_it_back():
    # Turnout is 2 minutes with τ = 0.4, and 6 minutes with τ = 0.6 for priority 2.
    random, count = np.random.default_rng(1), 12_000
    drive = np.tile(np.linspace(0.5, 4, 12), (12, 1))
    cells, lesser = random.integers(0, 12, count), random.integers(0, 2, count)
    luck = random.standard_normal(count)
    turnout = np.where(lesser, 6 * np.exp(0.6 * luck), 2 * np.exp(0.4 * luck))
    times = {"dispatch_minutes": 0.0, "arrival_minutes": turnout + drive[0, cells] * (1 + luck / 5)}
    region = town(drive, np.arange(count) * 30, cells, stations=[0], priority=lesser + 1, **times)
    outcome = outcome_of(region, 9, [0] * 12, runs=3)
    traffic, table = outcome.traffic, outcome.beside_recorded()
    assert traffic.priority_turnouts == pytest.approx((2, 6), rel=0.06)
    assert traffic.turnout_spreads == pytest.approx((0.4, 0.6), abs=0.05)
    assert traffic.spreads / traffic.factors == pytest.approx(0.2, abs=0.06)
    assert "minutes for priority 2" in traffic.notes[-1]
    for figure in ("median", "p90"):
        recorded = table[f"recorded_{figure}"].to_numpy()
        assert table[f"simulated_{figure}"].to_numpy() == pytest.approx(recorded, rel=0.03)


def test_help_from_a_farther_station_is_not_put_down_to_traffic():
    # Calls come in pairs. The station's one vehicle takes 4 minutes, and its neighbour's 12.
    pairs = 300
    minutes = np.repeat(np.arange(pairs) * 120, 2) + np.tile([0, 5], pairs)
    times = {"dispatch_minutes": 0.0, "arrival_minutes": np.tile([4, 12], pairs)}
    region = town([[4, 12], [12, 4]], minutes, stations=[0, 1], **times)
    outcome = outcome_of(region, 1)
    assert outcome.traffic.to_table() == pytest.approx(np.tile([1, 0], (168, 1)))
    assert "300 that began while it was busier" in outcome.traffic.notes[0]
    times = outcome.beside_recorded().iloc[0]
    assert (times["simulated_median"], times["simulated_p90"]) == pytest.approx((8, 12))


def test_no_turnout_is_made_up_where_all_trips_are_equally_long():
    region = town([[4]], np.arange(99), stations=[0], dispatch_minutes=1, arrival_minutes=7)
    traffic = fit_traffic(region)
    assert (traffic.turnout_minutes, traffic.factors[0], traffic.spreads[0]) == (0, 1.5, 0)


def test_an_outcome_says_when_the_number_of_vehicles_is_assumed():
    region, plan = recorded_town(300), Plan(np.zeros(12, dtype=int))
    for vehicles, warns in ((None, True), (5, False)):
        outcome = simulate(region, plan, SimulationSettings(runs=1, vehicles=vehicles))
        assert any("No number of vehicles was given" in note for note in outcome.notes) == warns
        assert ("fleet" in outcome.assumed) == warns


def test_a_given_turnout_is_kept_and_the_rest_fitted_around_it():
    region = recorded_town(2000)
    free, fixed = fit_traffic(region), fit_traffic(region, turnout_minutes=0)
    assert fixed.turnout_minutes == 0
    assert fixed.factors.mean() > free.factors.mean() + 0.15


def test_the_fit_sees_only_the_period_to_staff_on():
    region = recorded_town(4000)
    later = region.incidents.time >= np.datetime64("2024-01-15")
    slower = with_incidents(region, arrival_minutes=region.incidents.arrival_minutes + 9 * later)
    settings = SimulationSettings(staff_end=datetime(2024, 1, 15), start=datetime(2024, 1, 15))
    assert choose_traffic(slower, settings).turnout_minutes == pytest.approx(1.5, abs=0.2)


@pytest.mark.parametrize(
    ("region", "cause"),
    [(recorded_town(30), "there are 30"), (replace(recorded_town(99), stations=()), "stations")],
)
def test_records_that_cannot_be_fitted_are_refused_if_asked_for_and_else_noted(region, cause):
    with pytest.raises(InputError, match=cause):
        choose_traffic(region, SimulationSettings(traffic="recorded"))
    traffic = choose_traffic(region, SimulationSettings())
    assert (traffic.factors == 1).all()
    assert cause in " ".join(traffic.notes)


def test_the_source_is_the_table_then_the_records_then_none():
    region, table = replace(recorded_town(500), resolution=8), np.array([[3.0, 0.3]])
    assert choose_traffic(region, SimulationSettings(), table).factors[0] == 3
    assert choose_traffic(region, SimulationSettings()).turnout_minutes > 1
    none = choose_traffic(region, SimulationSettings(traffic="none"), table)
    assert (none.factors[0], none.spreads[0], none.turnout_minutes) == (1, 0.2, 0)
    with pytest.raises(InputError, match="this study has none"):
        choose_traffic(region, SimulationSettings(traffic="table"))


def test_an_instance_has_no_spread_unless_one_is_set():
    region, table = town([[1]], [0]), np.array([[2.0, 0.1]])
    assert not choose_traffic(region, SimulationSettings()).spreads.any()
    assert choose_traffic(region, SimulationSettings(traffic_spread=0.3), table).spreads[0] == 0.6


def test_traffic_checks_itself():
    with pytest.raises(InputError, match="each of the 168"):
        Traffic(factors=np.ones(24), spreads=np.zeros(24))
    with pytest.raises(InputError, match="turnout"):
        Traffic(factors=FACTORS, spreads=SPREADS, turnout_minutes=np.nan)
