"""What a planner calls the parts of her region."""

import re
from dataclasses import dataclass

from districting import Region

_CELLS = {"hexagons": "hexagon", "areas": "area", "blocks": "block"}
_QUOTED = re.compile("(“[^”]*”)")
_FOR_BEATS = {
    r"stations? (?:and|or) district(s?)": r"beat\1",
    r"Stations and districts": "Beats",
    r"at (each|every|one) station": r"in \1 beat",
    r"(from|to|[Aa]t) (the|a|any)( nearest| near|) station(s?)": r"\1 \2\3 centre\4",
    r"([Ii]ts|[Tt]heir)( own|) station(?!')(s?)": r"\1\2 centre\3",
    r"(?:station|district)(s?)": r"beat\1",
    r"(?:Station|District)(s?)(?! [A-Z\d])": r"Beat\1",
}
"""In the order in which they are tried. `Station 4` and `District North` are names."""


@dataclass(frozen=True)
class Words:
    """Each is a singular in lower case, whose plural ends in s."""

    cell: str
    district: str
    station: str
    has_stations: bool
    """A beat has none: its centre only serves to measure driving from."""

    def say(self, text: str) -> str:
        """A label or message of ours about stations and districts, as it reads for beats.
        What is `quoted` stays as it is, and so do flags and the names of files."""
        if self.has_stations:
            return text
        parts = _QUOTED.split(text)
        for pattern, words in _FOR_BEATS.items():
            whole = rf"(?<![\w./\\-]){pattern}(?![\w-]|\.\w)"
            parts[::2] = [re.sub(whole, words, part) for part in parts[::2]]
        return "".join(parts)


def words_for(region: Region) -> Words:
    cell = _CELLS[region.cell_kind]
    if region.service == "patrol":
        return Words(cell, "beat", "centre", has_stations=False)
    return Words(cell, "district", "station", has_stations=True)
