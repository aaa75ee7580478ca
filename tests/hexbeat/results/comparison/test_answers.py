"""What to do, who loses, whether the work is fair, and whether standards are met."""

import re
from dataclasses import replace

import numpy as np
import pytest
import shapely
from pyproj import Geod

from districting import InputError, Plan
from hexbeat.common.words import words_for
from hexbeat.model.study_data import Neighbourhoods
from hexbeat.results.comparison import Standard, compare
from hexbeat.results.comparison.maps import gain_map
from hexbeat.results.comparison.settings import read_standards
from hexbeat.results.comparison.wording import district_called
from hexbeat.results.plans import district_table
from tests.builders import hex_region
from tests.hexbeat.outcomes import TODAY, pair, planned, simulated, study_of
from tests.hexbeat.results.comparison.made_up import NO_GROWTH, compared, records, taking


def actions(data, stations):
    return compare(data, [planned(data, "current"), planned(data, "b", stations)]).others[0].actions


def island_town():
    """A few incidents on an island, far from the mainland but with a station of its own."""
    region = hex_region(6, 6, incidents=3000)
    cells = np.where(region.incident_cells == 35, 0, region.incident_cells)
    cells[::300] = 35
    drive = region.drive.copy()
    drive[:35, 35] = drive[35, :35] = 8
    lon, lat = region.centres[cells].T
    incidents = replace(region.incidents, lon=lon, lat=lat)
    region = replace(region, drive=drive, incident_cells=cells, incidents=incidents)
    shapes = np.array([shapely.union_all(region.shapes[:35]), region.shapes[35]])
    data = study_of(region, (7, 22, 35), ["Station 1", "Station 2", "48"])
    return replace(data, neighbourhoods=Neighbourhoods(("Mainland", "Gull Island"), shapes))


def test_closing_an_islands_station_names_the_station_and_the_islands_loss():
    data = island_town()
    both = [planned(data, "current"), planned(data, "fewer", (7, 22))]
    both = [simulated(data, each, vehicles=45, minimum_vehicles=10) for each in both]
    result = compare(data, both, settings=NO_GROWTH)
    assert result.best is None
    assert "The plan closes Station 48. Worst hit is Gull Island" in result.headline
    found = result.to_json()["scenarios"][1]
    assert found["actions"][0] == "Close Station 48."
    assert "What “fewer” does\n- Close Station 48." in result.to_text()
    worst = found["worst_hit"]
    assert (worst["name"], worst["incidents"]) == ("Gull Island", 10)
    assert (worst["before"], worst["after"]) == pytest.approx((0.5, 8), rel=0.1)
    shown = gain_map(data, result.others[0], result.baseline)
    assert {key.colour: key.label for key in shown.keys}[shown.fills[35]] == "Over 2 min later"

    by_district = compare(replace(data, neighbourhoods=None), both, settings=NO_GROWTH)
    assert "Worst hit is the district of Station 48" in by_district.headline


def test_areas_add_up_to_the_whole():
    _, today, spread = pair()
    (entry,) = compared(today, spread).others
    counts, before = np.array([(area.incidents, area.before) for area in entry.areas]).T
    assert counts.sum() == today.outcome.incidents
    assert before @ counts / counts.sum() == pytest.approx(
        today.outcome.estimate("response_minutes").mean, rel=1e-3
    )


def test_one_unlucky_incident_does_not_hide_a_sure_loss():
    data = pair()[0]
    district = data.current.districts[records().cell]
    loss = 1.0 * (district == 0)
    loss[np.flatnonzero(district == 1)[0]] = 2 * (district == 1).sum()
    (entry,) = compared(taking("A", 10), taking("B", 10 + loss)).others
    assert [entry.areas[0].name, entry.worst_hit.name] == ["Station 2", "Station 1"]


def test_a_place_with_one_unlucky_incident_is_not_named_worst_off():
    data = island_town()
    cells = data.region.incident_cells.copy()
    cells[np.flatnonzero(cells == 35)[1:]] = 0
    lon, lat = data.region.centres[cells].T
    incidents = replace(data.region.incidents, lon=lon, lat=lat)
    data = replace(data, region=replace(data.region, incident_cells=cells, incidents=incidents))
    today = planned(data, "current")
    (entry,) = compare(data, [today, planned(data, "moved", (7, 22, 28))]).others
    assert [(area.name, area.incidents) for area in entry.areas if area.after > area.before] == [
        ("Gull Island", 1)
    ]
    assert entry.losses[0] == "No neighbourhood surely loses enough to matter."


def test_a_move_and_an_opening_name_the_street_corner_or_else_the_way():
    data = pair()[0]
    assert actions(data, [*TODAY[:4], 90])[0] == (
        "Move Station 5 to a site 3.4 km north of its present site."
    )
    x, y = data.region.centres[77]
    streets = shapely.linestrings(
        [[(x - 1, y), (x, y), (x + 1, y)], [(x, y - 1), (x, y), (x, y + 1)]]
    )
    backdrop = replace(data.backdrop, streets=streets, street_names=("High Street", "Mill Lane"))
    opening = actions(replace(data, backdrop=backdrop), [*TODAY, 77])[0]
    assert opening.startswith("Open a station (New station 1) at High Street and Mill Lane, ")


def test_a_site_with_no_street_is_told_from_a_town_and_the_nearest_station():
    data = pair()[0]
    towns = shapely.points(data.region.centres[[12, 99]])
    data = replace(data, backdrop=replace(data.backdrop, towns=towns, town_names=("Eye", "Far")))
    assert re.fullmatch(
        r"Move Station \d to a site near Eye, 0\.\d km east of Station 4\.",
        actions(data, [*TODAY[1:], 12])[0],
    )


def test_up_to_three_stations_are_named_and_their_borders_come_first():
    data, today, spread = pair()
    assert "The plan moves 5 stations." in compared(today, spread).headline
    plan = planned(data, "b", [*TODAY[:4], 77])
    assignment = plan.plan.assignment.copy()
    assignment[(assignment == 11) & (np.arange(100) != 11)] = 0
    (entry,) = compared(today, replace(plan, plan=Plan(assignment))).others
    assert entry.gist.startswith("Moves Station 5; ")
    follow = ["Station 5" in line for line in entry.steps.borders]
    assert follow == sorted(follow, reverse=True) != follow[::-1]


def test_handovers_count_what_changes_hands():
    data = pair()[0]
    assignment = data.current.assignment.copy()
    given = np.flatnonzero(assignment == 20)[-3:]
    assignment[given] = 11
    redrawn = replace(planned(data, "b", TODAY), plan=Plan(assignment))
    (entry,) = compare(data, [planned(data, "current"), redrawn]).others
    incidents = np.isin(data.region.incident_cells, given).sum()
    ground = shapely.union_all(data.region.shapes[given])
    size = abs(Geod(ellps="WGS84").geometry_area_perimeter(ground)[0]) / 1e6
    assert entry.actions == (
        f"Give {size:.1f} square km with {incidents} incidents from Station 5 to Station 4.",
    )


def test_beats_have_no_stations_to_move():
    data = pair()[0]
    beats = replace(data, region=replace(data.region, service="patrol"))
    assert all(action.startswith("Give ") for action in actions(beats, [*TODAY[:4], 30]))
    assert actions(beats, [*TODAY, 77])[0].startswith("Form Beat 1 around ")
    assert [district_called(name, words_for(beats.region)) for name in ("7", "NORTH")] == [
        "Beat 7",
        "Beat NORTH",
    ]


def test_workloads_and_the_longest_drive_are_in_every_comparison():
    data, today, spread = pair()
    result = compare(data, [replace(spread, outcome=None), replace(today, outcome=None)], "spread")
    for entry, found in zip(result.entries, result.to_json()["scenarios"], strict=True):
        table = district_table(data, entry.districts)
        keys = ("workload_lowest", "workload_highest", "longest_drive_minutes")
        lowest, highest, longest = (found["measures"][key]["value"] for key in keys)
        shares = table["Workload (% of mean)"] / 100
        assert (lowest, highest) == pytest.approx((shares.min(), shares.max()), abs=0.005)
        assert longest == pytest.approx(table["Longest drive (min)"].max(), abs=0.05)
    assert "Work is shared less evenly" in result.headline


def test_each_standard_has_its_own_clock_share_and_priority():
    def with_clock(name, travel):
        scenario, ones = taking(name, 3 + travel), np.ones_like(records().arrival)
        clock = {"dispatch": ones, "en_route": 3 * ones, "all_arrived": 9 * ones}
        kept = replace(scenario.outcome.records, **clock)
        return replace(scenario, outcome=replace(scenario.outcome, records=kept))

    standards = (
        Standard(priority="1", minutes=4, share=0.9, clock="en-route"),
        Standard(priority="2", minutes=4, share=0.9, clock="en-route"),
        Standard(priority="1", minutes=5, share=0.9, clock="dispatch"),
        Standard(priority="1", minutes=8, share=0.9, until="all"),
        Standard(priority="1", minutes=7),
    )
    after = with_clock("B", np.where(records().priority == 1, 3.5, 4.5))
    result = compared(with_clock("A", 2.5), after, standards=standards)
    assert [each.met for each in result.baseline.standards] == [True, True, True, False, True]
    assert [each.met for each in result.others[0].standards] == [True, False, False, False, True]
    assert result.standards()["B"].tolist()[-2:] == ["0.0%, missed", "6.50 min, met"]
    assert "no longer met (Priority 2: 90% within 4 minutes of setting off)" in result.headline


def test_the_recommendation_owns_up_to_a_standard_that_is_lost_or_won():
    slow = np.arange(len(records())) % 5 == 0
    steady, quick = taking("A", 10), taking("B", np.where(slow, 12, 8))
    standards = [Standard(minutes=11, share=0.9)]
    advice = (compared(*both, standards=standards) for both in ((steady, quick), (quick, steady)))
    assert [each.recommendation for each in advice] == [
        "Adopt “B” if you can accept a missed standard.",
        "Keep “B”, though “A” meets a standard that is otherwise missed.",
    ]


def test_standards_are_read_from_text_or_refused_with_the_remedy():
    assert read_standards("priority=A, B,minutes=4,share=90%,clock=dispatch", "1") == (
        Standard(priority="A, B", minutes=4, share=0.9, clock="dispatch"),
    )
    assert [each.priority for each in read_standards("NFPA-1710", "E")] == ["E", "E"]
    with pytest.raises(InputError, match="write it as priority=1"):
        read_standards("4 minutes", "1")
    with pytest.raises(InputError, match="Choose from: 1, 2, 3"):
        compared(*pair()[1:], standards=[Standard(priority="9", minutes=4)])
