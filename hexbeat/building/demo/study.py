"""The synthetic city as a study, and its incidents as a file."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from districting import Plan, Region
from districting.arrays import Floats
from districting.geography.driving import estimate_minutes
from districting.geography.layout import nearest_station_plan
from districting.progress import Progress, part_of, silent
from hexbeat.building.assembly import assemble
from hexbeat.building.demo.areas import neighbourhoods, reporting_areas
from hexbeat.building.demo.calls import make_incidents
from hexbeat.building.demo.land import PLANE, QUARTERS, as_xy, make_land
from hexbeat.building.demo.records import with_recorded_times
from hexbeat.building.demo.street_names import with_names
from hexbeat.building.demo.streets import make_roads
from hexbeat.building.inputs import Inputs
from hexbeat.model.study_data import StudyData
from hexbeat.reading.geodata.content import Boundary, Places, RoadMap
from hexbeat.studies.choices import Choices

DEMO_NAME = "Demo city (synthetic)"

_SEED = 7
_RESOLUTION = 8
_REACH = (1.6, 1.0, 1.0, 0.8, 1.3, 0.8, 0.8, 1.0)
"""How far each station's district reaches by habit. The oldest has kept the most ground."""
_NOTES = (
    "Everything in this study is synthetic: the city, its roads, stations and incidents are "
    "generated.",
    "Today's layout is centred on the older quarters, and was drawn before the south-east was "
    "built.",
)


def demo_study_data(
    *, seed: int = _SEED, choices: Choices | None = None, progress: Progress = silent
) -> StudyData:
    """A city on a river, with a year of incidents and a layout that it has outgrown."""
    random = np.random.default_rng(seed)
    progress(0.0, "Laying out the demo city")
    land = make_land(random)
    roads = with_names(make_roads(land, random))
    progress(0.35, "Generating a year of incidents")
    incidents = make_incidents(land, roads, random)
    older = [quarter for quarter in QUARTERS if quarter.has_station]
    sites = as_xy([quarter.middle for quarter in older]) + random.normal(0, 250, (len(older), 2))
    choices = choices or Choices()
    inputs = Inputs(
        areas=reporting_areas(land, roads, DEMO_NAME) if choices.cells == "areas" else None,
        neighbourhoods=neighbourhoods(land, DEMO_NAME),
        roads=RoadMap(name=DEMO_NAME, roads=roads, water=PLANE.unflatten(land.water)),
        boundary=Boundary(name=DEMO_NAME, area=PLANE.unflatten(land.outline)),
        stations=Places(
            name=DEMO_NAME,
            names=tuple(quarter.name for quarter in older),
            points=PLANE.degrees(sites),
        ),
    )
    data = assemble(
        incidents,
        inputs,
        resolution=_RESOLUTION,
        choices=choices,
        progress=part_of(progress, 0.45, 1),
    )
    current = _dated_plan(data.region, sites)
    # The last note says that no districts were given.
    notes = (*_NOTES, *data.notes[:-1])
    region = with_recorded_times(data.region, current, random)
    return replace(
        data, region=region, current=current, origin="demo", notes=notes, borders_invented=False
    )


def _dated_plan(region: Region, sites: Floats) -> Plan:
    """Connected districts, drawn more with a ruler and by habit than by driving time."""
    xy = PLANE.metres(region.centres)
    drawn = np.zeros_like(region.drive)
    reach = np.array(_REACH)[:, None]
    by_ruler = estimate_minutes(cdist(sites, xy))
    drawn[region.station_cells] = (3 * by_ruler + region.drive[region.station_cells]) / reach
    return nearest_station_plan(replace(region, drive=drawn))


@lru_cache(maxsize=2)
def demo_incidents_csv(*, seed: int = _SEED, rows: int | None = None) -> bytes:
    """The demo's incidents, or only its first `rows`, as a template for a planner's own."""
    incidents = demo_study_data(seed=seed).region.incidents

    def after(minutes: Floats) -> np.ndarray:
        return incidents.time + np.round(minutes * 60).astype("timedelta64[s]")

    table = pd.DataFrame(
        {
            "incident_id": [f"SYNTHETIC-{number + 1:05}" for number in range(len(incidents))],
            "call_time": incidents.time,
            "latitude": incidents.lat,
            "longitude": incidents.lon,
            "priority": np.array(incidents.priority_names)[incidents.priority - 1],
            "vehicles": incidents.vehicles,
            "dispatch_time": after(incidents.dispatch_minutes),
            "arrival_time": after(incidents.arrival_minutes),
            "on_scene_minutes": incidents.scene_minutes.astype(np.int64),
            "paperwork_minutes": incidents.paperwork_minutes.astype(np.int64),
        }
    )
    return table[:rows].to_csv(index=False, lineterminator="\r\n").encode()
