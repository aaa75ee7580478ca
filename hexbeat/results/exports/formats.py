"""What can be exported, and as what."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from hexbeat.common.words import words_for
from hexbeat.model.scenario import Scenario
from hexbeat.model.study_data import StudyData
from hexbeat.results.comparison.sites import can_resample


@dataclass(frozen=True)
class Format:
    """A kind of file."""

    label: str
    mime: str
    group: Literal["image", "gis", "table", "report"]


FORMATS = {
    ".png": Format("PNG image", "image/png", "image"),
    ".svg": Format("SVG image", "image/svg+xml", "image"),
    ".pdf": Format("PDF map", "application/pdf", "image"),
    ".geojson": Format("GeoJSON", "application/geo+json", "gis"),
    ".gpkg": Format("GeoPackage", "application/geopackage+sqlite3", "gis"),
    ".zip": Format("Zipped shapefile", "application/zip", "gis"),
    ".csv": Format("CSV table", "text/csv", "table"),
    ".xlsx": Format(
        "Excel workbook",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        "table",
    ),
    ".html": Format("Report", "text/html", "report"),
}

VIEWS = {
    "districts": "Districts",
    "changes": "Cells that change district",
    "response": "Response time",
    "drive": "Drive from the station",
    "demand": "Incidents",
}
"""What an image can show, with labels."""
COMPARING_VIEWS = {"gains": "Minutes gained and lost", "sites": "How often each site is chosen"}
"""What only a comparison can show. Its baseline gets no map of its own."""


def formats_for(data: StudyData, scenarios: Sequence[Scenario]) -> dict[str, Format]:
    """Those of `FORMATS` that these scenarios can be exported in together."""
    gis = data.region.georeferenced and len(scenarios) == 1
    return {suffix: each for suffix, each in FORMATS.items() if gis or each.group != "gis"}


def views_for(data: StudyData, scenarios: Sequence[Scenario]) -> dict[str, str]:
    """Those of `VIEWS` and `COMPARING_VIEWS` that can be drawn for these scenarios."""
    possible = {
        "changes": len(scenarios) > 1 or data.current is not None,
        "gains": len(scenarios) > 1,
        "sites": any(can_resample(data.region, scenario) for scenario in scenarios[1:]),
        "response": all(scenario.outcome for scenario in scenarios),
    }
    views, words = VIEWS | COMPARING_VIEWS, words_for(data.region)
    return {view: words.say(label) for view, label in views.items() if possible.get(view, True)}
