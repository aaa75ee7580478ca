"""The last step of the Data page: the kind of service, the kind of cell, and the build."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import streamlit as st

from districting import InputError
from districting.geography import (
    MAX_CELLS,
    RESOLUTIONS,
    cell_width,
    estimate_cells,
    suggest_resolution,
)
from hexbeat.background import jobs
from hexbeat.common.apart import apart
from hexbeat.common.text import shorten
from hexbeat.dashboard.widgets import fields, messages, picks, presses, session
from hexbeat.reading import Reading
from hexbeat.studies import Study
from hexbeat.studies.choices import Choices
from hexbeat.work import previews

_SERVICES = {
    "police": "Police, from stations (as in the paper)",
    "patrol": "Police, on patrol in beats",
    "fire": "Fire",
    "ambulance": "Ambulance",
}
_CELLS = {"hexagons": "Hexagons", "areas": "Your own areas", "blocks": "Street blocks"}
_MADE_FROM = {"areas": "areas", "roads": "blocks"}
_FIELD = 300  # pixels


def draw(study: Study, reading: Reading, settled: bool) -> None:
    """For a study from files. It is `settled` unless corrections of the columns are waiting."""
    sources, resolution = study.draft.sources, None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _choice(study, "service", choices=_SERVICES)
        kind = study.draft.choices.kind_of_cell(has_areas="areas" in sources, resolution=None)
        possible = {"hexagons", kind, *(_MADE_FROM[each] for each in _MADE_FROM if each in sources)}
        if len(offered := {key: _CELLS[key] for key in _CELLS if key in possible}) > 1:
            kind = _choice(study, "cells", kind, choices=offered, blank=None, width=200)
        lacking = _lacking(study, reading, kind)
        if kind == "hexagons" and not lacking:
            resolution = _resolution(study, reading)
        elif kind == "blocks":
            _choice(study, "block_metres", blank="Suggested", width=200)
    if areas := _areas_file(study):
        with st.container(horizontal=True), messages.reporting():
            _area_columns(study, areas, reading)
    obstacle = lacking if settled else "First confirm your corrections in step 2."
    _build(study, "Build the study", resolution, obstacle)


def draw_without_files(study: Study) -> None:
    """For the demo or an instance."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _choice(study, "service", choices=_SERVICES)
        if study.data.origin == "demo":
            offered = _CELLS | {"areas": "Reporting areas (synthetic)"}
            if _choice(study, "cells", choices=offered, blank=None) == "blocks":
                _choice(study, "block_metres", blank="Suggested", width=200)
    if study.draft.chosen:
        _build(study, "Build it so", None, None)


def _choice(study: Study, name: str, shown: Any = None, **options: Any) -> Any:
    """A widget for one of the draft's choices. It shows `shown` while that is left open."""
    chosen = getattr(study.draft.choices, name)
    value = shown if chosen is None else chosen
    # The value is in the key, so that the widget follows a change that was made elsewhere.
    key = f"choice.{study.id}.{name}.{value}"
    picked = fields.widget(Choices.model_fields[name], value, key, **{"width": _FIELD, **options})
    if picked != value:
        study.draft.choose(**{name: picked})
        st.rerun()
    return picked


def _lacking(study: Study, reading: Reading, kind: str) -> str | None:
    sources = study.draft.sources
    if "areas" not in sources and np.isnan(reading.incidents.lon).all():
        return "Your incidents name an area and have no position. Add your own areas in step 3."
    if kind == "blocks" and "roads" not in sources:
        return "Street blocks are made from roads. Add them in step 3."
    return None


def _areas_file(study: Study) -> Path | None:
    entries = study.draft.sources.get("areas")
    return study.draft.paths(entries)[0] if entries else None


def _identity(study: Study, reading: Reading) -> object:
    return study.id, study.draft.sources.get("incidents"), reading.mapping.model_dump_json()


def _area_columns(study: Study, areas: Path, reading: Reading) -> None:
    found = _columns(areas, reading, _identity(study, reading))
    labels = {name: shorten(f"{name}: {text}, …", 50) for name, text in found.examples.items()}
    _choice(
        study, "area_id", found.area_id, choices={"": "None: number them", **labels}, blank=None
    )
    if "districts" not in study.draft.sources:
        guess = found.district if reading.incidents.district is None else ""
        _choice(study, "area_district", guess, choices={"": "None", **labels}, blank=None)


@st.cache_data(max_entries=8, show_spinner="Reading the areas")
def _columns(path: Path, _reading: Reading, identity: object) -> previews.AreaColumns:
    return apart(previews.area_columns, path, _reading.mapping.crs, _reading.incidents.area)


def _resolution(study: Study, reading: Reading) -> int | None:
    areas = _areas_file(study) if np.isnan(reading.incidents.lon).any() else None
    try:
        area_id = study.draft.choices.area_id
        suggested, labels = _sizes(reading, areas, area_id, _identity(study, reading))
    except InputError:  # the build tells why
        return None
    built = None
    with suppress(InputError):  # none yet, or damaged, which building anew mends
        built = study.data.region.resolution
    wanted = session.recall(study, "resolution", built)
    return picks.one(
        "Hexagon size",
        list(labels),
        list(labels).index(wanted if wanted in list(labels) else suggested),
        labels.__getitem__,
        key="resolution",
        then=lambda picked: session.keep(study, "resolution", picked),
        help="Smaller hexagons give finer borders, and take longer to optimise.",
        width=460,
    )


@st.cache_data(max_entries=8, show_spinner="Measuring the region")
def _sizes(
    _reading: Reading, areas: Path | None, area_id: str | None, identity: object
) -> tuple[int, dict[int, str]]:
    """The suggested resolution, and a label for each that gives a usable number of cells."""
    incidents = _reading.incidents
    if areas:
        incidents = apart(previews.placed, incidents, areas, _reading.mapping.crs, area_id)
    else:
        incidents = incidents.select(~np.isnan(incidents.lon))
    suggested = suggest_resolution(incidents)
    labels = {}
    for resolution in RESOLUTIONS:
        cells = estimate_cells(incidents, resolution)
        if cells <= MAX_CELLS or resolution == suggested:
            labels[resolution] = (
                f"{_rounded(cell_width(resolution))} m across, about {_rounded(cells)} cells "
                f"(resolution {resolution}{', suggested' if resolution == suggested else ''})"
            )
    return suggested, labels


def _rounded(number: float) -> str:
    return f"{float(f'{number:.2g}'):,.0f}"


def _build(study: Study, label: str, resolution: int | None, obstacle: str | None) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        pressed = presses.button(
            label, type="primary", icon=":material/hexagon:", disabled=bool(obstacle)
        )
        if obstacle:
            st.caption(obstacle)
        elif study.has_data and study.names():
            st.caption("Your scenarios are kept, and marked where they no longer fit the data.")
    if pressed:
        with messages.reporting():
            jobs.start_build(study, resolution)
            st.rerun()
