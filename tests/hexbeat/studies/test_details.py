"""What format 2 keeps besides format 1: vehicles, labels, street names and the service."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from districting.incidents import Labels, Responses
from hexbeat import work
from hexbeat.model.study_data import Backdrop, Neighbourhoods
from hexbeat.studies import Study
from tests.hexbeat.towns import QUICK, add_plan, make_study, town


@pytest.fixture
def incidents():
    """Four: with two vehicles, none, one and none."""
    responses = Responses(
        incident=np.array([0, 0, 2]),
        vehicle=Labels(np.array([0, 1, 0]), ("E1", "007")),
        vehicle_type=Labels(np.array([0, -1, 0]), ("Engine",)),
        station=Labels(np.full(3, -1), ()),
        dispatch_minutes=np.array([1.0, 1.5, 2.0]),
        en_route_minutes=np.array([2.0, np.nan, 3.0]),
        arrival_minutes=np.array([5.0, 6.0, 7.0]),
        free_minutes=np.array([20.0, 30.0, 40.0]),
    )
    return replace(
        town(incidents=4).region.incidents,
        area=Labels(np.array([1, 0, -1, 1]), ("2E47", "007")),
        self_initiated=np.array([False, True, False, False]),
        responses=responses,
    )


def test_selected_incidents_keep_their_own_vehicles(incidents):
    later = incidents.select(np.array([False, True, True, True]))
    assert later.area.codes.tolist() == [0, -1, 1]
    assert later.responses.incident.tolist() == [1]
    assert later.responses.free_minutes.tolist() == [40]


def test_details_come_back_as_they_were_saved(tmp_path, incidents):
    plain = town(incidents=4)
    street = shapely.linestrings([[[10, 53], [10, 54]]])
    data = replace(
        plain,
        region=replace(plain.region, incidents=incidents, service="fire", cell_kind="areas"),
        backdrop=Backdrop(streets=street, street_names=("High Street",)),
        neighbourhoods=Neighbourhoods(("Docks",), plain.region.shapes[:1]),
        misplaced_share=0.25,
    )
    back = Study(make_study(tmp_path / "study", data).folder).data
    saved = back.region.incidents
    assert (back.region.service, back.region.cell_kind) == ("fire", "areas")
    assert (saved.area.names, saved.area.codes.tolist()) == (("2E47", "007"), [1, 0, -1, 1])
    assert (saved.call_type, saved.self_initiated.tolist()) == (None, [False, True, False, False])
    for name, column in vars(incidents.responses).items():
        kept = getattr(saved.responses, name)
        np.testing.assert_equal(*(getattr(each, "__dict__", each) for each in (kept, column)))
    assert (back.backdrop.street_names, back.backdrop.streets[0]) == (("High Street",), street[0])
    assert (back.neighbourhoods.names, back.misplaced_share) == (("Docks",), 0.25)


def test_another_service_makes_outcomes_stale_but_not_plans(tmp_path):
    study = make_study(tmp_path / "study")
    add_plan(study, "plan")
    work.simulate(study, "plan", QUICK)
    work.store(study, replace(study.data, region=replace(study.data.region, service="fire")))
    scenario = study.scenario("plan")
    assert (scenario.stale_plan, scenario.stale_outcome) == (False, True)
