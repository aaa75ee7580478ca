"""For each reader: sound input to start from, and how it is read."""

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

from fuzz.geography import GeographicFiles, as_esri_json, saved_by_gdal
from fuzz.invariants import check_incidents, check_region
from fuzz.mutations import damaged, zipped
from fuzz.studies import Studies
from hexbeat.reading import ColumnMapping, read_incidents
from hexbeat.reading.geodata import read_instance
from tests.builders import hex_region
from tests.hexbeat.reading.synthetic import LAYOUTS, PLACES, make_calls, table_of


class Target(Protocol):
    def write(self, folder: Path, random: Random) -> None:
        """Put damaged input into an empty folder."""

    def read(self, folder: Path) -> None: ...


def _csv(table: pd.DataFrame, separator: str) -> bytes:
    return table.to_csv(index=False, sep=separator).encode()


def _xlsx(table: pd.DataFrame, separator: str) -> bytes:
    table.to_excel(stream := io.BytesIO(), index=False)
    return stream.getvalue()


def _points(table: pd.DataFrame) -> geopandas.GeoDataFrame:
    points = geopandas.points_from_xy(np.linspace(10, 10.1, len(table)), np.full(len(table), 53.5))
    return geopandas.GeoDataFrame(table, geometry=points, crs=4326)


_SAVERS: list[Callable[[pd.DataFrame, str], bytes]] = [
    *[_csv] * 10,
    _xlsx,
    lambda table, _: _points(table).to_json().encode(),
    lambda table, _: as_esri_json(_points(table)),
    lambda table, _: saved_by_gdal(_points(table), "gdb"),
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
        (folder / "calls").write_bytes(damaged(content, random))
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
        check_incidents(reading.incidents)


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
            (folder / name).write_bytes(damaged(content, random) if name == victim else content)

    def read(self, folder: Path) -> None:
        check_region(read_instance(folder).region)


TARGETS: dict[str, Callable[[], Target]] = {
    "incidents": IncidentFiles,
    "geography": GeographicFiles,
    "instances": Instances,
    "studies": Studies,
}
