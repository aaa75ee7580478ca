"""What a planner chooses when a study is built. Later builds keep it."""

from districting.region import CellKind, Service
from districting.settings import Settings, setting
from hexbeat.model.study_data import StudyData

_SHOWN_BY_THE_REGION = {"service", "cells"}
WITH_NEW_FILE: dict[str, dict[str, str | None]] = {
    "areas": {"cells": "areas", "area_id": None, "area_district": None},
    "stations": {"station_name": None},
    "districts": {"district_name": None},
}
"""The choices that a new file of each kind overturns."""


class Choices(Settings):
    """All that a build needs besides the files, the columns of incidents and the resolution."""

    service: Service = setting(
        "police",
        label="Kind of service",
        help="It sets the defaults. Police wait at stations, as in the paper. Patrol cars are out "
        "in beats, which have no stations. Fire and ambulance services send the nearest vehicle.",
    )
    cells: CellKind | None = setting(
        None,
        label="Kind of cell",
        help="Hexagons need no file. Your own areas, or the blocks between streets, give borders "
        "that a dispatch system can load.",
    )
    block_metres: float | None = setting(
        None,
        label="Block size",
        unit="metres",
        help="Street blocks are joined until they are about this far across. By default the "
        "region gets several hundred.",
        ge=50,
        le=20_000,
    )
    area_id: str | None = setting(
        None,
        label="Column of the areas' ids",
        help="By default, the one that matches the areas which the incidents name.",
    )
    area_district: str | None = setting(
        None,
        label="Column of who serves them today",
        help="The column of the areas that says who serves each of them today.",
    )
    station_name: str | None = setting(
        None, label="Column of the stations' names", help="By default it is guessed."
    )
    district_name: str | None = setting(
        None, label="Column of the districts' names", help="By default it is guessed."
    )

    def kind_of_cell(self, *, has_areas: bool, resolution: int | None) -> CellKind:
        """As chosen, or else as the other choices suggest."""
        if self.cells:
            return self.cells
        return "areas" if has_areas and resolution is None else "hexagons"

    def stored(self) -> dict[str, str | int | float | bool]:
        """For `StudyData.choices`."""
        return self.model_dump(exclude=_SHOWN_BY_THE_REGION, exclude_none=True)


def choices_of(data: StudyData) -> Choices:
    """What the data was built with."""
    stored = {name: value for name, value in data.choices.items() if name in Choices.model_fields}
    return Choices(**stored | {"service": data.region.service, "cells": data.region.cell_kind})
