"""Today's stations, placed on the map by a planner who has no file of them."""

import json
from dataclasses import dataclass
from itertools import count

import numpy as np

from districting import InputError
from hexbeat.common.text import quoted
from hexbeat.studies import Study
from hexbeat.studies.folder import check_name

FILE_NAME = "Placed on the map.geojson"

_KEY = "placed"
_UNDO_STEPS = 50

Positions = dict[str, list[float]]


@dataclass(frozen=True)
class Placing:
    """Each change is saved, and can be taken back. They are kept by longitude and latitude, so
    they outlive the cells. The study itself changes only when it is built with `hand_over`."""

    study: Study

    @property
    def stations(self) -> dict[str, int]:
        """Each one's cell, in the order that they were placed."""
        centres = self.study.data.region.centres
        return {
            name: int(np.linalg.norm(centres - position, axis=1).argmin())
            for name, position in self._positions.items()
        }

    def add(self, cell: int) -> None:
        positions = self._positions
        name = next(name for number in count(1) if (name := f"Station {number}") not in positions)
        self._save(positions | {name: self._free(cell)})

    def move(self, station: int, to: int) -> None:
        self._save(self._positions | {self._name_at(station): self._free(to)})

    def remove(self, station: int) -> None:
        gone = self._name_at(station)
        self._save({name: at for name, at in self._positions.items() if name != gone})

    def rename(self, station: int, new: str) -> None:
        check_name(new, "station")
        old = self._name_at(station)
        if new != old and new in self._positions:
            raise InputError(f"There is a station {quoted(new)} already. Choose another name.")
        self._save({new if name == old else name: at for name, at in self._positions.items()})

    @property
    def can_undo(self) -> bool:
        return self._history[1] > 0

    @property
    def can_redo(self) -> bool:
        states, now = self._history
        return now < len(states) - 1

    def step(self, by: int) -> None:
        """Undo with -1, and redo with 1."""
        states, now = self._history
        self._keep(states, max(0, min(now + by, len(states) - 1)))

    def hand_over(self) -> None:
        """Make them the draft's file of stations."""
        features = [
            {
                "type": "Feature",
                "properties": {"name": name},
                "geometry": {"type": "Point", "coordinates": position},
            }
            for name, position in self._positions.items()
        ]
        content = json.dumps({"type": "FeatureCollection", "features": features})
        self.study.draft.put("stations", [(FILE_NAME, content.encode())])

    @property
    def _history(self) -> tuple[list[Positions], int]:
        if kept := self.study.preferences.get(_KEY):
            return [dict(state) for state in kept["states"]], kept["now"]
        region = self.study.data.region
        return [{each.name: region.centres[each.cell].tolist() for each in region.stations}], 0

    @property
    def _positions(self) -> Positions:
        states, now = self._history
        return states[now]

    def _save(self, positions: Positions) -> None:
        states, now = self._history
        states = [*states[: now + 1][-_UNDO_STEPS:], positions]
        self._keep(states, len(states) - 1)

    def _keep(self, states: list[Positions], now: int) -> None:
        pairs = [list(state.items()) for state in states]
        self.study.remember(**{_KEY: {"states": pairs, "now": now}})

    def _name_at(self, station: int) -> str:
        for name, cell in self.stations.items():
            if cell == station:
                return name
        raise InputError("There is no station there. Click on one.")

    def _free(self, cell: int) -> list[float]:
        if cell in self.stations.values():
            raise InputError("There is a station there already. Choose another place.")
        return self.study.data.region.centres[cell].tolist()
