import io
import re
from dataclasses import replace

import openpyxl
import pytest
from matplotlib.text import Text

from districting import InputError
from hexbeat.results.comparison import ComparisonSettings, Standard, compare
from hexbeat.results.exports import export_bytes
from hexbeat.results.exports.brief import Brief
from hexbeat.results.exports.brief_page import lay_out_brief
from hexbeat.results.exports.paper import drawing
from hexbeat.results.exports.subject import Subject
from hexbeat.results.exports.views import make_sheet
from hexbeat.results.maps.frame import Frame
from tests.builders import hex_region
from tests.hexbeat.outcomes import AWKWARD, pair, planned, study_of
from tests.hexbeat.results.exports.test_report import Report


def subject_of(*scenarios, **settings):
    data = pair(AWKWARD)[0]
    comparison = compare(data, scenarios, settings=ComparisonSettings(**settings))
    return Subject.of(data, scenarios, comparison=comparison)


def page_of(subject):
    with drawing():
        figure = lay_out_brief(Brief.of(subject))
    return figure.axes[0].findobj(lambda each: isinstance(each, Text) and each.get_text())


def test_every_form_gives_the_same_verdict_without_symbols():
    data, *both = pair(AWKWARD)
    subject = subject_of(*both)
    comparison, entry = subject.comparison, subject.comparison.featured
    html = Report(data, both, brief=True, comparison=comparison)
    book = openpyxl.load_workbook(
        io.BytesIO(export_bytes(data, both, ".xlsx", comparison=comparison))
    )
    forms = {
        "page": " ".join(each.get_text() for each in page_of(subject)),
        "html": html.text,
        "workbook": " ".join(row[2] for row in book["Verdict"].values),
        "terminal": " ".join(comparison.to_text().split()),
    }
    verdict = comparison.verdict
    for line in (
        verdict.lead,
        verdict.recommendation,
        entry.actions[0],
        *entry.losses,
        *entry.outlook,
    ):
        assert [name for name, text in forms.items() if line not in text] == []
    sheet = make_sheet(subject, "gains")
    assert (sheet.recommendation, sheet.subtitle) == (verdict.recommendation, comparison.headline)
    assert not re.search(r"[δσα]|\bC[0-3]\b|interval|percentile|\bcell|seed|\bnan\b", forms["page"])
    assert not html.tags & {"b", "i", "script"}
    assert "All measures" not in html.text


def test_much_to_say_still_fits_one_page():
    _, today, spread = pair(AWKWARD)
    standards = [Standard(priority="1", minutes=limit, share=0.9) for limit in range(4, 24)]
    subject = subject_of(
        today, replace(spread, name="A long name " * 16), standards=standards, growth=0
    )
    texts = page_of(subject)
    small_print = min(each.get_position()[1] for each in texts if "Based on" in each.get_text())
    last = next(each for each in texts if "has not been checked" in each.get_text())
    assert last.get_position()[1] < small_print - 6 < 842
    assert last.get_fontsize() >= 6


def test_the_maps_close_in_on_a_small_change_and_name_its_station():
    data = study_of(hex_region(14, 14), range(0, 196, 9), [f"Fire hall #{n}" for n in range(22)])
    both = [planned(data, "current"), planned(data, "fewer", range(0, 189, 9))]
    other = planned(data, "far fewer", range(0, 99, 9))
    subject = Subject.of(data, [*both, other])
    today = Brief.of(subject).maps[0]
    frame, whole = today.frame(146), Frame.around(data.region, 212, 146)
    ((x, y),) = frame.pixels(data.region.centres[[189]])
    assert (frame.zoom > whole.zoom, 0 < x < 212, 0 < y < 146) == (True, True, True)
    texts = [each.get_text() for each in page_of(subject)]
    assert {"21", "Close Fire hall #21."} <= set(texts)
    assert "“far fewer”: Closes 11 stations" in " ".join(texts)


def test_a_brief_needs_two_scenarios_and_a_format_for_reading():
    data, today, spread = pair()
    with pytest.raises(InputError, match="Name two scenarios"):
        export_bytes(data, today, ".pdf", brief=True)
    with pytest.raises(InputError, match=r"End the name in \.pdf or \.html"):
        export_bytes(data, [today, spread], ".gpkg", brief=True)
