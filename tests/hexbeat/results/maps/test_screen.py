import json
from dataclasses import replace

import h3
import numpy as np
import pyproj
import pytest
import shapely

from hexbeat.common.text import WORD_JOINER
from hexbeat.model.study_data import Backdrop
from hexbeat.results import maps
from hexbeat.results.maps.frame import Frame
from hexbeat.results.maps.linework import move_arrows, screen_roads
from hexbeat.results.plans import districts_of, name_districts
from tests.builders import nearest_plan
from tests.hexbeat.outcomes import AWKWARD, TODAY, city, town


def drawn(data, **options):
    shown = maps.district_map(data, districts_of(data, data.current))
    spec = json.loads(maps.to_deck(shown, **options).to_json())
    return spec, {layer["id"]: layer for layer in spec["layers"]}


def test_no_other_host_is_named_unless_tiles_are_asked_for():
    spec, layers = drawn(town())
    assert spec["mapStyle"].startswith("data:")
    assert "//" not in json.dumps(spec)
    assert {"land", "major-roads", "borders", "stations", "names"} <= set(layers)
    assert drawn(town(), tiles=True)[0]["mapStyle"].startswith("https://")


def test_cells_with_no_place_on_earth_get_no_tiles():
    data = replace(town(), region=replace(town().region, georeferenced=False))
    assert drawn(data, tiles=True)[0]["mapStyle"].startswith("data:")


def test_an_instances_cells_are_polygons_in_their_place():
    cells = drawn(town())[1]["cells-0"]
    assert cells["@@type"] == "PolygonLayer"
    corners = np.array([cell["p"] for cell in cells["data"]]).reshape(100, 6, 2)
    assert corners.mean(axis=1) == pytest.approx(town().region.centres, abs=1e-5)


def test_h3_cells_go_by_their_index():
    ids = tuple(h3.grid_disk(h3.latlng_to_cell(60, 20, 8), 6)[:100])
    cells = drawn(replace(town(), region=replace(town().region, cell_ids=ids, resolution=8)))[1][
        "cells-0"
    ]
    assert (cells["@@type"], cells["getHexagon"]) == ("H3HexagonLayer", "@@=id")
    assert tuple(cell["id"] for cell in cells["data"]) == ids


def test_a_click_gives_the_cells_id():
    layers = drawn(town(), revision=3)[1]
    (pickable,) = (layer for layer in layers.values() if layer.get("pickable"))
    assert maps.clicked_cells({"objects": {pickable["id"]: pickable["data"][6:8]}}) == ["7", "8"]
    assert maps.clicked_cells({}) == []


def test_names_are_data_and_the_tooltip_is_text():
    data = town((*AWKWARD[:4], "@@=x"))
    shown = maps.district_map(data, districts_of(data, data.current))
    assert "html" not in maps.to_deck(shown)._tooltip
    spec, layers = drawn(data, width=2400, height=2000)
    assert {label["t"] for label in layers["names"]["data"]} == {*AWKWARD[:4], WORD_JOINER + "@@=x"}
    assert '"@@=x' not in json.dumps(spec)


def test_names_give_way_to_tags_on_a_crowded_map():
    labels = drawn(city())[1]["names"]["data"]
    assert sorted(int(label["t"]) for label in labels) == list(range(1, 43))


@pytest.mark.parametrize("size", [(800, 300), (300, 800)])
def test_the_frame_holds_every_cell_at_the_scale_that_it_states(size):
    region = town().region
    frame = Frame.around(region, *size)
    pixels = frame.pixels(shapely.get_coordinates(region.shapes))
    assert (pixels > 0).all()
    assert (pixels < size).all()
    assert (np.ptp(pixels, axis=0) / size).max() > 0.9
    ends = region.centres[[0, -1]]
    metres = pyproj.Geod(ellps="WGS84").line_length(*ends.T)
    length = np.linalg.norm(np.diff(frame.pixels(ends), axis=0))
    assert length * frame.metres_a_pixel == pytest.approx(metres, rel=0.005)


def test_an_arrow_points_from_the_former_site_to_the_new_one():
    data = town()
    moved = nearest_plan(data.region, [*TODAY[1:], 77])
    before, after = name_districts(data, [data.current, moved])
    frame = Frame.around(data.region, 800, 600)
    line, head = map(frame.pixels, move_arrows(maps.change_map(data, after, before), frame, 10))
    assert line == pytest.approx(frame.pixels(data.region.centres[[0, 77]]))
    assert head[1] == pytest.approx(line.mean(axis=0))
    assert ((head[[0, 2]] - head[1]) @ (line[1] - line[0]) < 0).all()


def test_a_large_road_network_is_thinned_and_major_roads_stay():
    lines = shapely.linestrings(np.random.default_rng(0).random((20_000, 2, 2)))
    major, minor = screen_roads(Backdrop(major_roads=lines[:500], minor_roads=lines[500:]))
    assert len(major) == 500
    assert 1000 < len(minor) < 15_000
