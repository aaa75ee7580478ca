"""The questions that planners ask most, as settings."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from districting import InputError, PlanSettings, Region
from hexbeat.common.words import words_for

_USUAL_STATIONS = 8
_BAND_OF_BEATS = 0.05


@dataclass(frozen=True)
class Preset:
    """A question about today's stations."""

    label: str
    help: str
    scenario_name: str
    added: int
    """Stations more than today."""
    moves: int | None


PRESETS = {
    "redraw": Preset(
        "Redraw the borders", "Every station stays; only the districts change.", "New borders", 0, 0
    ),
    "move": Preset(
        "Move one station", "Finds which station to move, and where to.", "One station moved", 0, 1
    ),
    "add": Preset(
        "Add a station",
        "Every station stays; finds the site for one more.",
        "One station more",
        1,
        1,
    ),
    "close": Preset(
        "Close a station", "Finds the station that is missed least.", "One station fewer", -1, 0
    ),
    "afresh": Preset("Start afresh", "Every station may stand anywhere.", "Fresh start", 0, None),
}

_FOR_BEATS = {
    "redraw": Preset("Redraw the beats", "As many beats as today.", "New beats", 0, None),
    "add": Preset("Add a beat", "All beats are drawn anew.", "One beat more", 1, None),
    "close": Preset("Give up a beat", "All beats are drawn anew.", "One beat fewer", -1, None),
    "afresh": Preset("Draw beats", "Any number of beats.", "Fresh start", 0, None),
}


@dataclass(frozen=True)
class Aim:
    """A question that any number of stations can be asked."""

    label: str
    help: str
    scenario_name: str
    settings: Mapping[str, Any]

    def changes(self, entered: Mapping[str, Any]) -> dict[str, Any]:
        """Its settings, keeping a time or a share that she has entered already."""
        kept = {key: entered[key] for key in self.settings if key != "objective" and entered[key]}
        return {**self.settings, **kept}


AIMS = {
    "coverage": Aim(
        "Reach the most in time",
        "The largest share of incidents within a drive that you choose.",
        "Most reached in time",
        {"objective": "coverage", "cover_minutes": 4.0},
    ),
    "balance": Aim(
        "Even out the work",
        "The most even workloads, whatever they cost in driving.",
        "Even work",
        {"objective": "balance"},
    ),
    "change": Aim(
        "Change as little as possible",
        "The shortest drives while only a share of incidents changes hands.",
        "Little change",
        {"max_change": 0.1},
    ),
}

DEMO_PRESET = "move"
DEMO_SCENARIO = PRESETS[DEMO_PRESET].scenario_name
"""The scenario that the demo sets beside today's layout."""


def presets_for(region: Region) -> dict[str, Preset]:
    """Those of `PRESETS` that make sense with the stations that the region has."""
    today = len(region.stations)
    return {
        key: preset
        for key, preset in (PRESETS if words_for(region).has_stations else _FOR_BEATS).items()
        if key == "afresh" or (today and 1 <= today + preset.added <= len(region))
    }


def default_settings(region: Region) -> PlanSettings:
    """As many stations as today, or a handful where there are none. Beats have even work, and
    districts of irregular cells need only be in one piece."""
    usual = max(1, min(_USUAL_STATIONS, int(region.sites.sum()) // 4))
    settings = PlanSettings(stations=len(region.stations) or usual)
    if region.cell_kind != "hexagons":
        settings = settings.replace(constraints="C1")
    return settings if words_for(region).has_stations else settings.replace(balance=_BAND_OF_BEATS)


def preset_settings(key: str, region: Region, base: PlanSettings | None = None) -> PlanSettings:
    """`base`, with the number of stations (p) and of moves (δ) that the question implies."""
    if key not in (possible := presets_for(region)):
        raise InputError(
            f"With {len(region.stations)} stations today, there is no preset {key!r}. "
            f"Choose from: {', '.join(possible)}."
        )
    base, preset = base or default_settings(region), possible[key]
    stations = (len(region.stations) or base.stations) + preset.added
    return base.replace(stations=stations, moves=preset.moves)
