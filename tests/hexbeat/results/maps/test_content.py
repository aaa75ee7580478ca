import re
from dataclasses import replace

import numpy as np
import pytest

from districting import InputError
from hexbeat.results import maps
from hexbeat.results.maps.credits import credit_lines
from hexbeat.results.plans import districts_of, name_districts
from tests.builders import hex_region, nearest_plan
from tests.hexbeat.outcomes import AWKWARD, CREDIT, TODAY, city, pair, town


def cell_labels(shown):
    labels = {key.colour: key.label for key in shown.keys}
    return [labels[fill] for fill in shown.fills]


def numbers(label):
    return [float(number) for number in re.findall(r"[\d.]+", label.replace(",", ""))]


def test_each_cell_has_the_colour_and_name_of_its_district():
    data = town()
    shown = maps.district_map(data, districts_of(data, data.current))
    names = [data.current.names[station] for station in data.current.assignment]
    assert cell_labels(shown) == names == [tip.splitlines()[0] for tip in shown.tips]


@pytest.mark.parametrize("incidents", [1, 30, 50_000])
def test_each_cell_lies_in_its_class_of_demand(incidents):
    data = replace(town(), region=hex_region(incidents=incidents))
    counts = np.bincount(data.region.incident_cells, minlength=36)
    for count, label in zip(counts, cell_labels(maps.demand_map(data)), strict=True):
        ends = numbers(label) or [0]
        assert ends[0] <= count <= ends[-1]


def test_each_cell_lies_in_its_class_of_response_time():
    data, today, _ = pair()
    shown = maps.response_map(data, districts_of(data, today.plan), today.outcome)
    cells = today.outcome.by_cell()
    for minutes, label in zip(cells["response_minutes"], cell_labels(shown), strict=True):
        if np.isnan(minutes):
            assert label == "No incidents simulated"
        else:
            ends = [0] * label.startswith("Under") + numbers(label) + [np.inf]
            assert ends[0] <= minutes < ends[1]


def test_a_cell_that_is_never_answered_does_not_look_like_a_quiet_one():
    data, today, _ = pair()
    cells = today.outcome.cells.copy()
    busiest = cells[:, 0].argmax()
    cells[busiest, 2:] = np.nan
    shown = maps.response_map(
        data, districts_of(data, today.plan), replace(today.outcome, cells=cells)
    )
    assert cell_labels(shown)[busiest] == "Never answered"


def test_maps_side_by_side_share_a_scale():
    data, today, spread = pair()
    both = name_districts(data, [today.plan, spread.plan])
    assert maps.drive_map(data, both[0]).keys != maps.drive_map(data, both[1]).keys
    first, second = (maps.drive_map(data, each, beside=both) for each in both)
    assert first.keys == second.keys


def test_changes_are_strong_before_and_after_and_a_move_is_traced():
    data = town()
    before, after = name_districts(
        data, [data.current, nearest_plan(data.region, [*TODAY[1:], 77])]
    )
    changed = after.changed_from(before)
    for districts in (before, after):
        shown = maps.change_map(data, districts, before, beside=[after])
        assert np.isin(shown.fills, districts.colours).tolist() == changed.tolist()
    assert shown.former_sites == ((0, 77),)
    assert ["Before: " in tip for tip in shown.tips] == changed.tolist()


def test_a_copy_of_the_baseline_shows_no_change():
    data, today, spread = pair()
    baseline, copy, other = name_districts(data, [today.plan, today.plan, spread.plan])
    shown = maps.change_map(data, copy, baseline, beside=[copy, other])
    assert not np.isin(shown.fills, copy.colours).any()


def test_marks_in_use_are_drawn_and_explained():
    data = town()
    districts = districts_of(data, data.current)
    shown = maps.district_map(
        data, districts, marks=maps.Marks(barred=["5", "6"], tied=[("7", "1")])
    )
    assert [key.label for key in shown.keys[5:]] == ["Tied to its district", "Barred site"]
    crosses = np.array(shown.signs[1].lines)
    assert crosses.mean(axis=1) == pytest.approx(data.region.centres[[4, 5]])
    with pytest.raises(InputError, match="not in this region"):
        maps.district_map(data, districts, marks=maps.Marks(kept=["0"]))


def test_the_legend_escapes_names_and_carries_the_credits():
    data = town(AWKWARD)
    html = maps.legend_html(maps.district_map(data, districts_of(data, data.current)))
    assert "<b>" not in html
    assert all(text in html for text in ("&lt;b&gt;x&lt;/b&gt;", "Wache Süd", CREDIT))


def test_a_long_list_of_districts_is_folded_and_marks_are_not():
    data = city()
    shown = maps.district_map(data, districts_of(data, data.current), marks=maps.Marks(kept=["1"]))
    visible, folded = maps.legend_html(shown).split("<details>")
    assert "Kept site" in visible
    assert folded.count("Fire and Rescue Station") == 42


def test_small_print_owns_up_to_synthetic_data_and_estimates():
    data = town()
    region = replace(data.region, drive_source="straight line", georeferenced=False)
    text = " ".join(credit_lines(replace(data, origin="demo", region=region)))
    assert all(words in text for words in ("Synthetic", "straight-line", "not to scale", CREDIT))
