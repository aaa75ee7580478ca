"""Small synthetic studies, and the files that a planner would build one from."""

import json
import time
from datetime import datetime, timedelta

import numpy as np

from districting import PlanSettings
from hexbeat import work
from hexbeat.background.sweeps import running
from hexbeat.model.scenario import Scenario
from hexbeat.model.study_data import StudyData
from hexbeat.studies import Study
from simulation import SimulationSettings
from tests.builders import hex_region, nearest_plan

QUICK = SimulationSettings(runs=2)
SLOW = PlanSettings(stations=8, constraints="C1", balance=0.05)
AWKWARD_NAMES = ["<b>x</b>", "=1+1", "$a$", "../x", "Wache Süd", "CON", "a/b\\c", "A", "a", "a\nb"]
SECRET = "Jane Roe of 12 Elm Street"
STATIONS = {"West": (9.985, 53.55), "East": (10.015, 53.55)}


def town(rows=6, columns=6, *, seed=0, stations=(7, 10, 26), incidents=300):
    region = hex_region(rows, columns, seed=seed, stations=stations, incidents=incidents)
    data = StudyData(region=region, notes=("Synthetic.",))
    return work.updating.with_layout(data, nearest_plan(region, stations)) if stations else data


def make_study(folder, data=None):
    study = Study.create(folder)
    work.store(study, data or town())
    return study


def add_plan(study, name, stations=(0, 17, 32), **more):
    return study.save(Scenario(name=name, plan=nearest_plan(study.data.region, stations), **more))


def incidents_csv(
    rows=300, *, seed=0, month=3, header="Received,Latitude,Longitude,Priority,Caller"
):
    """Calls around two centres, with a column that no study needs."""
    random = np.random.default_rng(seed)
    days, hours = random.integers(0, 27, rows), random.normal(15, 4, rows) % 24
    lon = random.choice([9.985, 10.015], rows) + random.uniform(-0.015, 0.015, rows)
    lat = 53.55 + random.uniform(-0.012, 0.012, rows)
    lines = [
        f"{datetime(2024, month, 1) + timedelta(days=int(day), hours=hour):%Y-%m-%d %H:%M:%S},"
        f"{y:.5f},{x:.5f},{random.integers(1, 4)},{SECRET}"
        for day, hour, x, y in zip(days, hours, lon, lat, strict=True)
    ]
    return "\n".join([header, *lines, ""]).encode()


def stations_geojson(stations=STATIONS):
    features = [
        {
            "type": "Feature",
            "properties": {"name": name, "chief": SECRET},
            "geometry": {"type": "Point", "coordinates": position},
        }
        for name, position in stations.items()
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def write(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def contents(folder):
    """Every file but the locks, by its place in the folder."""
    files = (path for path in folder.rglob("*") if path.is_file() and path.suffix != ".lock")
    return {
        str(path.relative_to(folder)): path.read_bytes() for path in files if path.name != ".lock"
    }


def eventually(condition, seconds=300):
    """The first true value. The limit allows for a worker that has to compile."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return value


def slow_study(folder):
    """With `SLOW`, a plan comes at once and the proof takes minutes."""
    return make_study(folder, town(14, 14, stations=(), incidents=20_000))


def run_cases_here(monkeypatch):
    """Makes sweeps run in this process. Returns the list of each run case's number of stations."""
    ran = []

    def here(inputs, cases, processes):
        for case in cases:
            ran.append(case.settings.stations)
            yield case, running.run_case(inputs, case)

    monkeypatch.setattr(running, "_here", here)
    return ran
