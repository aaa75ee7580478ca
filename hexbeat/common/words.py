"""What a planner calls the parts of her region."""

from dataclasses import dataclass

from districting import Region

_CELLS = {"hexagons": "hexagon", "areas": "area", "blocks": "block"}


@dataclass(frozen=True)
class Words:
    """Each is a singular in lower case, whose plural ends in s."""

    cell: str
    district: str
    station: str
    has_stations: bool
    """A beat has none: its centre only serves to measure driving from."""


def words_for(region: Region) -> Words:
    cell = _CELLS[region.cell_kind]
    if region.service == "patrol":
        return Words(cell, "beat", "centre", has_stations=False)
    return Words(cell, "district", "station", has_stations=True)
