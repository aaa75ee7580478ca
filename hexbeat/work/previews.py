"""What the Data page needs to know of a file of areas before the build. Each opens the file, so
the server calls them in a process of their own."""

from pathlib import Path
from typing import NamedTuple

from districting import Incidents
from districting.incidents import Labels
from hexbeat.building.placing import with_positions
from hexbeat.reading.geodata.area_columns import district_column, id_column
from hexbeat.reading.geodata.own_areas import area_layer, read_own_areas


class AreaColumns(NamedTuple):
    examples: dict[str, str]
    """A value of each column."""
    area_id: str
    district: str
    """Like `area_id`, the column that would be guessed; empty for none."""


def area_columns(path: Path, crs: str | None, named: Labels | None) -> AreaColumns:
    table = area_layer(path, crs).table
    examples = {name: str(values.iloc[0]) for name, values in table.items()}
    return AreaColumns(examples, id_column(table, named) or "", district_column(table) or "")


def placed(incidents: Incidents, path: Path, crs: str | None, area_id: str | None) -> Incidents:
    """The incidents, with a position for those that only name an area."""
    areas = read_own_areas(path, crs, area_id=area_id, district="", named=incidents.area)
    return with_positions(incidents, areas, None, [])[0]
