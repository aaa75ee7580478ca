"""A plan that is exported and imported again is the same plan."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from districting import Plan
from hexbeat.building.demo import demo_study_data
from hexbeat.model.scenario import Scenario
from hexbeat.reading.geodata import read_instance, read_plan
from hexbeat.results.exports import export
from hexbeat.results.plans import districts_of
from tests.builders import SHARED_DATA, nearest_plan, needs_shared_data
from tests.hexbeat.outcomes import AWKWARD, town

NAMES = (*AWKWARD, "007", "NA", "-", 'a, "b"; c')
STUDIES = {
    "polygons": town,
    "h3": cache(demo_study_data),
    "hamburg": cache(lambda: read_instance(SHARED_DATA / "hamburg" / "0510")),
}


def ragged_plan(region):
    """New sites, with districts in several parts, with holes, and of a single cell."""
    random = np.random.default_rng(3)
    stations = random.choice(len(region), len(NAMES), replace=False)
    assignment = nearest_plan(region, stations[1:]).assignment.copy()
    strays = random.choice(len(region), len(region) // 10)
    assignment[strays] = random.choice(stations[1:], len(strays))
    assignment[stations] = stations
    return Plan(assignment, dict(zip(stations.tolist(), NAMES, strict=True)))


@pytest.mark.parametrize("suffix", [".geojson", ".gpkg", ".zip", ".csv", ".xlsx"])
@pytest.mark.parametrize(
    "study", ["polygons", "h3", pytest.param("hamburg", marks=needs_shared_data)]
)
def test_cells_stations_and_names_come_back(study, suffix, tmp_path):
    data = STUDIES[study]()
    plan = ragged_plan(data.region)
    path = export(data, Scenario(name="a", plan=plan), tmp_path / f"plan{suffix}")
    again = read_plan(path, data.region)
    assert again.plan.assignment.tolist() == plan.assignment.tolist()
    assert dict(again.plan.names) == plan.names


@pytest.mark.parametrize("suffix", [".geojson", ".gpkg", ".zip", ".csv", ".xlsx"])
def test_a_plan_with_one_unnamed_station_comes_back(suffix, tmp_path):
    data = replace(town(), current=None)
    plan = nearest_plan(data.region, [37])
    path = export(data, Scenario(name="a", plan=plan), tmp_path / f"plan{suffix}")
    again = read_plan(path, data.region).plan
    assert again.assignment.tolist() == plan.assignment.tolist()
    assert districts_of(data, again).names == districts_of(data, plan).names
