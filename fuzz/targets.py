"""For each reader: sound input to start from, and what must hold for whatever it accepts."""

import gzip
import io
import json
import tempfile
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import Protocol

import geopandas
import numpy as np
import pandas as pd

from districting import Incidents, PlanSettings, Region, check
from fuzz.mutations import damage, zipped
from hexbeat import work
from hexbeat.model.scenario import Scenario
from hexbeat.model.study_data import StudyData
from hexbeat.reading import ColumnMapping, read_incidents
from hexbeat.reading.geodata import read_instance
from hexbeat.studies import Library
from simulation import SimulationSettings
from tests.builders import hex_region, nearest_plan
from tests.hexbeat.reading.synthetic import LAYOUTS, PLACES, make_calls, read_layout, table_of


class Target(Protocol):
    def write(self, folder: Path, random: Random) -> None:
        """Put damaged input into an empty folder."""

    def read(self, folder: Path) -> None: ...


def _csv(table: pd.DataFrame, separator: str) -> bytes:
    return table.to_csv(index=False, sep=separator).encode()


def _xlsx(table: pd.DataFrame, separator: str) -> bytes:
    table.to_excel(stream := io.BytesIO(), index=False)
    return stream.getvalue()


def _geojson(table: pd.DataFrame, separator: str) -> bytes:
    points = geopandas.points_from_xy(np.linspace(10, 10.1, len(table)), np.full(len(table), 53.5))
    return geopandas.GeoDataFrame(table, geometry=points).to_json().encode()


_SAVERS: list[Callable[[pd.DataFrame, str], bytes]] = [
    *[_csv] * 10,
    _xlsx,
    _geojson,
    lambda table, _: table.to_parquet(),
    lambda table, _: table.to_html(index=False).encode(),
    lambda table, _: table.to_json(orient="records").encode(),
    lambda table, _: table.to_string(index=False).encode(),
    lambda table, _: _csv(table, " "),
    lambda table, separator: zipped(dict.fromkeys(["a.csv", "b.csv"], _csv(table, separator))),
    lambda table, separator: gzip.compress(_csv(table, separator)),
    lambda table, separator: _csv(table, separator).decode().encode("utf-16"),
]


class IncidentFiles:
    def write(self, folder: Path, random: Random) -> None:
        _, place, details, layout = random.choice(LAYOUTS)
        header, *rows = table_of(layout, make_calls(place, random.choice([2, 25, 60])))
        table = pd.DataFrame(rows, columns=header)
        content = random.choice(_SAVERS)(table, random.choice(",;\t"))
        (folder / "calls").write_bytes(_damaged(content, random))
        settings: dict[str, object] = (
            {"crs": f"EPSG:{PLACES[place][3]}"} if "crs" in details else {}
        )
        while random.random() < 0.3:  # a planner may choose any column for anything
            role = random.choice(ColumnMapping.COLUMN_FIELDS)
            several = random.choices(header, k=random.randint(1, 4 if role == "time" else 2))
            settings[role] = several if role in ("time", "position") else several[0]
        (folder / "mapping.json").write_text(json.dumps(settings), encoding="utf-8")

    def read(self, folder: Path) -> None:
        mapping = ColumnMapping(**json.loads((folder / "mapping.json").read_bytes()))
        reading = read_incidents(folder / "calls", mapping)
        json.dumps(reading.summary(), allow_nan=False)
        reading.set_aside_csv()
        assert len(reading.incidents) <= reading.usable
        _check_incidents(reading.incidents)


class Instances:
    def __init__(self) -> None:
        region = hex_region(3, 3, incidents=12)
        incidents = region.incidents
        matrices = {
            "drivingtimes": region.drive,
            "airdistances": region.distance,
            "adjacency": region.distance < 1.5,
            "potential_locations": region.sites,
            "current_departments": np.array([1, 9]),
            "capacity": np.full((168, 2), 2),
            "traffic_flow": np.tile([1.1, 0.1], (168, 1)),
        }
        calls = {
            "priority": incidents.priority,
            "cars": incidents.vehicles,
            "length": incidents.scene_minutes,
            "backlog": incidents.paperwork_minutes,
            "location": region.incident_cells + 1,
            "epoch": incidents.time.astype(np.int64),
        }
        grid = geopandas.GeoDataFrame({"id": range(1, 10)}, geometry=region.shapes, crs=4326)
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            for stem, matrix in matrices.items():
                np.savetxt(folder / f"{stem}_9.csv", matrix, "%g", "\t")
            pd.DataFrame(calls).to_csv(folder / "incidents_9.csv", index=False)
            grid.to_file(folder / "grid_9.shp")
            self.files = {path.name: path.read_bytes() for path in sorted(folder.iterdir())}

    def write(self, folder: Path, random: Random) -> None:
        names = [name for name in self.files if random.random() > 0.04]
        if random.random() < 0.4:
            names = [name for name in names if not name.startswith("grid")]
        victim = random.choice(names)
        for name in names:
            content = self.files[name]
            (folder / name).write_bytes(_damaged(content, random) if name == victim else content)

    def read(self, folder: Path) -> None:
        _check_region(read_instance(folder).region)


class Studies:
    def __init__(self) -> None:
        region = hex_region(3, 3, incidents=40, stations=(0, 8))
        plan = nearest_plan(region, [0, 8])
        with tempfile.TemporaryDirectory() as name:
            _, place, _, layout = LAYOUTS[0]
            reading = read_layout(Path(name), layout, make_calls(place))
            study = Library(name).create("Fuzzed")
            with study.locked():
                study.write_data(StudyData(region=region, current=plan), reading)
            study.save(Scenario(name="A", plan=plan, settings=PlanSettings(stations=2)))
            work.simulate(study, "A", SimulationSettings(runs=2))
            self.content = study.download()

    def write(self, folder: Path, random: Random) -> None:
        (folder / "study.hexbeat").write_bytes(damage(self.content, random))

    def read(self, folder: Path) -> None:
        study = Library(folder / "library").upload(folder / "study.hexbeat")
        assert sorted(path.name for path in folder.iterdir()) == ["library", "study.hexbeat"]
        _check_region(study.data.region)
        if study.reading:
            _ = study.reading.summary(), study.reading.notes
        for scenario in study.scenarios():
            if scenario.settings:
                check(study.problem(scenario.settings), scenario.plan)
        study.download()


TARGETS = {"incidents": IncidentFiles, "instances": Instances, "studies": Studies}


def _damaged(content: bytes, random: Random) -> bytes:
    for _ in range(random.choice([1, 1, 2, 3, 6])):
        content = damage(content, random)
    return content


def _check_incidents(incidents: Incidents) -> None:
    assert len(incidents)
    assert (incidents.time[1:] >= incidents.time[:-1]).all()
    assert (np.abs(incidents.lon) <= 180).all()
    assert (np.abs(incidents.lat) <= 90).all()
    assert (
        1 <= incidents.priority.min() <= incidents.priority.max() <= len(incidents.priority_names)
    )
    assert incidents.vehicles.min() >= 1
    for minutes in (incidents.scene_minutes, incidents.paperwork_minutes):
        assert (np.isfinite(minutes) & (minutes >= 0)).all()


def _check_region(region: Region) -> None:
    """What the kernels rely on without checking."""
    _check_incidents(region.incidents)
    assert region.drive.shape == region.distance.shape == (len(region), len(region))
    assert (np.isfinite(region.drive) & (region.drive >= 0)).all()
    assert 0 <= region.incident_cells.min() <= region.incident_cells.max() < len(region)
    assert -1 <= region.neighbours.min() <= region.neighbours.max() < len(region)
