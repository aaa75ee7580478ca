"""Carrollton's patrol beats, from the city's files to the table that dispatch loads."""

import io
import re
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pandas as pd

from districting.geography.layout import parts_of
from hexbeat import work
from hexbeat.background import jobs
from tests.browser.harness import eventually
from tests.builders import SHARED_DATA, needs_shared_data

TOWN = SHARED_DATA / "carrollton"


def calls_times_minutes(region, plan):
    return region.drive[plan.assignment[region.incident_cells], region.incident_cells].sum()


def of_stations(window):
    """The lines on the screen that speak of stations."""
    window.rest()
    return re.findall(r"(?im)^.*\bstations?\b.*$", window.page.locator("body").inner_text())


@needs_shared_data
def test_carrollton_gets_twelve_even_beats_that_dispatch_can_load(window, library):
    window.visit()
    window.press("Start a new study")
    window.enter("Name of the study", "Carrollton")
    window.press("Start")
    window.upload("incidents", TOWN / "calls_synthetic_times.csv.gz")
    window.see("Add your own areas")
    for kind, name in ("areas", "reporting_areas.zip"), ("roads", "streets.zip"):
        window.upload(kind, TOWN / name)
        window.rest()
    window.see("Column of the areas' ids")
    window.choose("Kind of service", "Police, on patrol in beats")
    study = library.open(parse_qs(urlsplit(window.page.url).query)["study"][0])
    eventually(lambda: study.draft.choices.service == "patrol", "the choice")
    eventually(lambda: "roads" in study.draft.sources, "the roads")
    window.rest()
    window.press("Build the study")
    window.see("When they happen")
    region = study.data.region
    assert (len(region), len(region.incidents), len(region.stations)) == (325, 129_082, 12)
    assert of_stations(window) == []

    window.go("Districts")
    window.unfold("Weights and effort")
    window.enter("Good enough within, %", 2)
    window.enter("Name of the new scenario", "Even")
    window.press("Optimise")
    eventually(lambda: "Even" in study.names() and not jobs.running(study), "the plan")
    even = study.scenario("Even")
    calls = np.bincount(even.plan.districts[region.incident_cells])
    assert (len(calls), parts_of(region, even.plan.assignment).max() + 1) == (12, 12)
    assert abs(calls / calls.mean() - 1).max() <= 0.05
    assert (even.outcome.staffing.on_duty == 1).all()
    assert of_stations(window) == []

    for page in "Simulation", "Export":
        window.go(page)
        assert of_stations(window) == []
    order = pd.read_csv(io.BytesIO(window.download("Run order")[1]), dtype=str, index_col="cell")
    assert order.loc["2E47", "first_due"].startswith("Beat ")
    published = work.import_plan(study, "published", TOWN / "published_plan.csv").plan
    assert calls_times_minutes(region, even.plan) <= calls_times_minutes(region, published)
