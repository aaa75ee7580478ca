"""What a region is built from."""

from dataclasses import dataclass

from hexbeat.reading.geodata.content import Areas, Boundary, Matrix, Places, RoadMap
from hexbeat.reading.geodata.own_areas import OwnAreas


@dataclass(frozen=True, kw_only=True, eq=False)
class Inputs:
    """Everything but the incidents is optional."""

    roads: RoadMap | None = None
    boundary: Boundary | None = None
    stations: Places | None = None
    districts: Areas | None = None
    matrix: Matrix | None = None
    areas: OwnAreas | None = None
    neighbourhoods: Areas | None = None

    @property
    def notes(self) -> list[str]:
        places = self.boundary, self.areas, self.stations, self.districts, self.neighbourhoods
        sources = *places, self.roads, self.matrix
        return [note for source in sources if source for note in source.notes]
