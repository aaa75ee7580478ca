"""Downloaded studies of both formats."""

import tempfile
from pathlib import Path
from random import Random

import numpy as np
import pandas as pd

from districting import PlanSettings, check
from fuzz.geography import layers
from fuzz.invariants import check_region
from fuzz.mutations import damage
from hexbeat import work
from hexbeat.model.scenario import Scenario
from hexbeat.studies import Library
from simulation import SimulationSettings
from tests.geography import degrees, scatter

_FORMAT_1 = Path(__file__).parents[1] / "tests/hexbeat/studies/format-1.hexbeat"


def _calls() -> pd.DataFrame:
    """A row for each vehicle, with all that format 2 keeps of it."""
    call = np.repeat(np.arange(30), 2)
    received = np.datetime64("2024-03-04T00:10:00") + call * 9000
    lon, lat = degrees(*scatter(0, 0, 400, 200, 30))[call].T
    stages = {"Received": 0, "Dispatched": 60, "En Route": 90, "On Scene": 300, "Available": 1500}
    return pd.DataFrame(
        {
            "Call Number": 1000 + call,
            "Unit": np.tile(["E1", "M2"], 30),
            "Unit Type": np.tile(["Engine", "Medic"], 30),
            "Call Type": np.where(call % 3, "Fire", "Alarm"),
            **{f"{stage} Time": received + seconds for stage, seconds in stages.items()},
            "Longitude": lon,
            "Latitude": lat,
        }
    )


def _format_2(folder: Path) -> bytes:
    _calls().to_csv(folder / "calls.csv", index=False)
    files = {kind: folder / f"{kind}.geojson" for kind in layers() if kind != "districts"}
    for kind, path in files.items():
        path.write_text(layers()[kind].to_json(), "utf-8")
    study = work.new_study(folder / "study", folder / "calls.csv", **files, service="fire")
    assert study.data.region.incidents.responses is not None
    study.save(Scenario(name="A", plan=study.data.current, settings=PlanSettings(stations=2)))
    work.simulate(study, "A", SimulationSettings(runs=2))
    return study.download()


class Studies:
    def __init__(self) -> None:
        with tempfile.TemporaryDirectory() as name:
            self.contents = [*[_format_2(Path(name))] * 4, _FORMAT_1.read_bytes()]

    def write(self, folder: Path, random: Random) -> None:
        (folder / "study.hexbeat").write_bytes(damage(random.choice(self.contents), random))

    def read(self, folder: Path) -> None:
        study = Library(folder / "library").upload(folder / "study.hexbeat")
        assert sorted(path.name for path in folder.iterdir()) == ["library", "study.hexbeat"]
        check_region(study.data.region)
        if study.reading:
            _ = study.reading.summary(), study.reading.notes, study.draft.choices
        for scenario in study.scenarios():
            if scenario.settings:
                check(study.problem(scenario.settings), scenario.plan)
        study.download()
