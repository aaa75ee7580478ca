from dataclasses import replace

import numpy as np

from districting import Plan
from hexbeat.model.study_data import StudyData
from hexbeat.results.plans import districts_of, name_districts
from tests.builders import hex_region, nearest_plan
from tests.hexbeat.outcomes import SPREAD, TODAY, city, study_of, town


def by_site(districts, what="names"):
    return dict(zip(districts.plan.stations.tolist(), getattr(districts, what), strict=True))


def test_a_station_that_moves_across_town_keeps_its_colour_but_not_its_bare_name():
    data = town()
    before, after = name_districts(
        data, [data.current, nearest_plan(data.region, [0, 99, 10, 11, 20])]
    )
    for what, addition in (("names", " (new site)"), ("tags", "*"), ("colours", "")):
        expected = by_site(before, what)
        expected[99] = expected.pop(1) + addition
        assert by_site(after, what) == expected
    assert (before.new_sites, after.new_sites) == (set(), {99})

    exported = Plan(after.plan.assignment, by_site(after))
    assert districts_of(data, exported).names == after.names


def test_beats_have_no_sites_to_move():
    data = town()
    data = replace(data, region=replace(data.region, service="patrol"))
    beats = districts_of(data, nearest_plan(data.region, [*SPREAD, 3]))
    assert not beats.new_sites
    assert set(beats.names) == {"Beat 1", *(station.name for station in data.region.stations)}


def test_an_added_station_is_new_and_a_closed_one_is_gone():
    data = town()
    added, closed = name_districts(
        data, [nearest_plan(data.region, [*TODAY, 77]), nearest_plan(data.region, TODAY[1:])]
    )
    assert by_site(added)[77] == "New station 1"
    assert by_site(added, "tags")[77] == "N1"
    assert closed.names == ("Station 2", "Station 3", "Station 4", "Station 5")


def test_without_stations_districts_are_numbered_from_the_north():
    data = StudyData(region=hex_region(10, 10))
    districts = districts_of(data, nearest_plan(data.region, [5, 55, 95]))
    assert districts.names == ("District 3", "District 2", "District 1")


def test_names_and_colours_do_not_depend_on_which_plans_are_shown():
    data = StudyData(region=hex_region(10, 10))
    random = np.random.default_rng(0)
    plans = [nearest_plan(data.region, random.choice(100, n, replace=False)) for n in (4, 7, 5, 9)]
    for together in name_districts(data, plans):
        alone = districts_of(replace(data), Plan(together.plan.assignment.copy()), among=plans)
        assert (alone.names, alone.colours) == (together.names, together.colours)


def test_names_follow_the_history_given_not_the_one_before():
    data = StudyData(region=hex_region(10, 10))
    south, both = nearest_plan(data.region, [5]), nearest_plan(data.region, [5, 95])
    assert districts_of(data, both, among=[south]).names == ("District 1", "District 2")
    assert districts_of(data, both).names == ("District 2", "District 1")


def test_a_plans_own_names_win():
    data = town()
    renamed = Plan(data.current.assignment, {0: "Harbour"})
    before, after = name_districts(data, [data.current, renamed])
    assert after.names == ("Harbour", *before.names[1:])
    assert after.colours == before.colours
    assert not after.changed_from(before).any()


def test_equal_names_and_tags_are_told_apart():
    data = study_of(hex_region(), [0, 5, 30, 35], ["North", "North", "Norton", "!!"])
    districts = districts_of(data, data.current)
    assert districts.names[:2] == ("North", "North (2)")
    assert len(set(districts.tags)) == 4


def test_a_tag_is_the_number_that_tells_a_name_apart():
    names = ["Station 2", "Station 5, Division 2", "Division 2, Station 7"]
    data = study_of(hex_region(), [0, 5, 30], names)
    assert districts_of(data, data.current).tags == ("2", "5", "7")


def test_order_puts_2_before_10():
    districts = districts_of(city(), city().current)
    assert [districts.tags[at] for at in districts.order] == [str(n) for n in range(1, 43)]


def test_changed_cells_are_those_with_another_station():
    data = town()
    assignment = data.current.assignment.copy()
    cells = np.flatnonzero(assignment == 20)[-3:]
    assignment[cells] = 0
    before, after = name_districts(data, [data.current, Plan(assignment)])
    assert np.flatnonzero(after.changed_from(before)).tolist() == cells.tolist()


def test_a_cell_that_keeps_its_station_has_not_changed_whatever_that_is_called():
    data = town()
    moved = nearest_plan(data.region, [*TODAY[1:], 77])
    added = nearest_plan(data.region, [*TODAY, 77])
    first, second = name_districts(data, [moved, added])
    assert by_site(first)[77] != by_site(second)[77]
    stays = (moved.assignment == 77) & (added.assignment == 77)
    assert stays.any()
    assert not second.changed_from(first)[stays].any()


def test_all_of_todays_names_are_used_before_new_ones():
    data = town()
    names = districts_of(data, nearest_plan(data.region, SPREAD)).names
    assert {name.removesuffix(" (new site)") for name in names} == {
        station.name for station in data.region.stations
    }
