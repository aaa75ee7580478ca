"""What a region is built from."""

from dataclasses import dataclass

from hexbeat.reading.geodata.content import Areas, Boundary, Matrix, Places, RoadMap


@dataclass(frozen=True, kw_only=True, eq=False)
class Inputs:
    """Everything but the incidents is optional."""

    roads: RoadMap | None = None
    boundary: Boundary | None = None
    stations: Places | None = None
    districts: Areas | None = None
    matrix: Matrix | None = None

    @property
    def notes(self) -> list[str]:
        sources = self.boundary, self.stations, self.districts, self.roads, self.matrix
        return [note for source in sources if source for note in source.notes]
