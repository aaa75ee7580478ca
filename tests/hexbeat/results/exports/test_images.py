import io
import re
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pyproj
import pytest
from matplotlib.image import imread

from districting import InputError
from hexbeat.results.exports import VIEWS, export_bytes, views_for
from hexbeat.results.exports.images import image_bytes, lay_out
from hexbeat.results.exports.paper import drawing
from hexbeat.results.exports.subject import Subject
from hexbeat.results.exports.views import make_sheet
from hexbeat.results.maps.style import rgb
from hexbeat.results.plans import districts_of
from tests.hexbeat.outcomes import AWKWARD, CREDIT, SPREAD, city, pair, planned


def sheet_of(data, scenarios, view="districts"):
    return make_sheet(Subject.of(data, scenarios), view)


def texts_of(sheet):
    """Every text on the page, once it is known that none is clipped or covers another."""
    with drawing():
        figure = lay_out(sheet)
        boxes = [(text.get_text(), text.get_window_extent()) for text in figure.axes[0].texts]
    for text, box in boxes:
        assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max), text
    for (one, box), (other, other_box) in combinations(boxes, 2):
        assert not box.padded(-0.5).overlaps(other_box), (one, other)
    return [text for text, _ in boxes]


@pytest.mark.parametrize("view", VIEWS)
def test_a_map_has_title_legend_scale_and_credits(view):
    data, _, spread = pair()
    sheet = sheet_of(data, [spread], view)
    texts = texts_of(sheet)
    assert {"Scenario “spread”", "Station", sheet.panels[0].map.legend_title} <= set(texts)
    assert any(re.fullmatch(r"[\d.]+ km", text) for text in texts)
    assert CREDIT in " ".join(texts)


@pytest.mark.parametrize(
    ("count", "view"), [(1, "districts"), (1, "drive"), (2, "changes"), (4, "districts")]
)
def test_42_districts_and_long_names_fit(count, view):
    data = city()
    stations = data.current.stations
    others = [
        planned(data, f"A very long name, number {n} " * 4, stations[n:]) for n in range(1, count)
    ]
    texts = texts_of(sheet_of(data, [planned(data, "current"), *others], view))
    assert all(station.name in texts for station in data.region.stations)
    assert texts.count("42") >= 2  # on a map, and in the legend


def test_names_stay_text_even_where_matplotlib_is_set_to_use_tex():
    data, today, spread = pair(AWKWARD)
    scenarios = [today, replace(spread, name=r"$\nonsense{$ <i>")]
    with matplotlib.rc_context({"text.usetex": True}):
        assert set(AWKWARD) <= set(texts_of(sheet_of(data, scenarios)))
        svg = ElementTree.fromstring(export_bytes(data, scenarios, ".svg"))
    assert not {"b", "i"} & {element.tag.split("}")[1] for element in svg.iter()}
    assert any(element.get("id", "").startswith("DejaVuSans") for element in svg.iter())


def test_districts_cover_their_share_of_the_picture():
    data, _, spread = pair()
    pixels = (imread(io.BytesIO(image_bytes(sheet_of(data, [spread]), "png", 100))) * 255).round()
    districts = districts_of(data, spread.plan)
    areas = np.array([(pixels[..., :3] == rgb(c)).all(axis=2).sum() for c in districts.colours])
    assert areas.sum() > 0.2 * pixels[..., 0].size
    assert areas / areas.sum() == pytest.approx(np.bincount(spread.plan.districts) / 100, abs=0.015)


def test_the_scale_bar_measures_the_map():
    data, _, spread = pair()
    with drawing():
        axes = lay_out(sheet_of(data, [spread])).axes[0]
    (bar,) = (line for line in axes.lines if line.get_gid() == "scale-km")
    (label,) = (text.get_text() for text in axes.texts if text.get_text().endswith(" km"))
    (dots,) = (each.get_offsets() for each in axes.collections if len(each.get_offsets()) == 5)
    on_paper = np.linalg.norm(dots[0] - dots[-1]) / np.ptp(bar.get_xdata()) * float(label[:-3])
    metres = pyproj.Geod(ellps="WGS84").line_length(*data.region.centres[[SPREAD[0], SPREAD[-1]]].T)
    assert 1000 * on_paper == pytest.approx(metres, rel=0.005)


def test_a_sketch_has_no_scale_bar():
    data, _, spread = pair()
    sketch = replace(data, region=replace(data.region, georeferenced=False))
    assert not any(text.endswith(" km") for text in texts_of(sheet_of(sketch, [spread])))


def test_a_png_is_a4_at_300_dpi_and_a_pdf_is_one_a4_page():
    data, today, spread = pair()
    assert imread(io.BytesIO(export_bytes(data, spread, "png"))).shape[:2] == (2479, 3508)
    pdf = export_bytes(data, [today, spread], "pdf")
    assert re.findall(rb"/MediaBox \[ 0 0 (\d+) (\d+) \]", pdf) == [(b"842", b"595")]


def test_a_comparison_opens_with_its_verdict():
    data, today, spread = pair()
    text = " ".join(texts_of(sheet_of(data, [spread, today])))
    assert text.startswith("“spread” compared with today's layout As far as an unchecked")
    assert "In a simulation that is not checked" in text
    assert "“spread” is better than today's layout" in text


def test_a_view_that_cannot_be_drawn_is_not_offered_and_says_why():
    data = replace(pair()[0], current=None)
    scenario = planned(data, "a", SPREAD)
    assert list(views_for(data, [scenario])) == ["districts", "drive", "demand"]
    for view, remedy in {
        "response": "Simulate “a”",
        "changes": "two scenarios",
        "x": "Choose",
    }.items():
        with pytest.raises(InputError, match=remedy):
            export_bytes(data, scenario, ".png", view=view)
