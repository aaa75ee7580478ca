import numpy as np
import pytest
import shapely

from hexbeat.model.study_data import Backdrop
from hexbeat.results.exports.map_names import place_names
from hexbeat.results.exports.paper import drawing
from hexbeat.results.maps.frame import Frame

FRAME = Frame(300, 200, 10, 53, 12)


def named(streets, taken=()):
    lines = [
        shapely.LineString(FRAME.positions(np.array(line, float))) for line in streets.values()
    ]
    backdrop = Backdrop(streets=np.array(lines), street_names=tuple(streets))
    with drawing():
        return {name.text: name for name in place_names(backdrop, FRAME, taken)}


def test_a_name_lies_along_its_street_and_reads_from_the_left():
    (name,) = named({"High Street": [(250, 50), (150, 150)]}).values()
    assert (name.x, name.y, name.degrees) == pytest.approx((200, 100, 45), abs=0.1)


def test_names_keep_clear_of_stations_and_each_other_and_need_room():
    streets = {
        "Main Street": [(0, 100), (300, 100)],
        "Cross Street": [(150, 0), (150, 200)],
        "Short Lane": [(20, 20), (30, 20)],
        "Far Road": [(400, 20), (900, 20)],
    }
    station = shapely.box(140, 90, 160, 110)
    main, cross = named(streets, [station]).values()
    assert (main.text, cross.text) == ("Main Street", "Cross Street")
    assert not shapely.intersects([station, cross.box], main.box).any()
    assert not station.intersects(cross.box)
