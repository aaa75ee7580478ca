"""Maps in a page, fitted to the window. All of a study's pan, zoom and hover together."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import urlsplit
from weakref import WeakKeyDictionary

import streamlit as st

from hexbeat.dashboard.widgets import component, messages, window
from hexbeat.dashboard.widgets.component import Parcel
from hexbeat.model.study_data import StudyData
from hexbeat.results.maps import Map, aspect, legend_html
from hexbeat.results.maps.frame import Frame
from hexbeat.results.maps.ground import describe_ground
from hexbeat.results.maps.scene import describe_scene
from hexbeat.results.plans.names import natural_order

TILES_VARIABLE = "HEXBEAT_TILES"

_CARTO = "https://basemaps.cartocdn.com/light_all/{z}/{x}/{y}.png"
_CARTO_CREDIT = "Street map © OpenStreetMap contributors, © CARTO."
_LOWEST, _LOWEST_IN_A_GRID = 340, 200
_NARROWEST = 290
_BAR, _HEADING_AND_CAPTION = 60, 95
_GAP = 12

_grounds: WeakKeyDictionary[StudyData, Parcel] = WeakKeyDictionary()


@dataclass(frozen=True)
class Editing:
    """What makes a map editable: more of the browser's `Scene`, and parcels that it names."""

    scene: dict[str, Any]
    parcels: list[Parcel] = field(default_factory=list)


def draw(
    shown: Map,
    *,
    key: str,
    width: int,
    above: int = 290,
    legend: bool = True,
    editing: Editing | None = None,
) -> None:
    """`above` is the height that the rest of the page should keep of the window."""
    height = max(_LOWEST, min(int(width * aspect(shown.data.region)), window.height() - above))
    with st.container(gap="xsmall"):
        _mount(shown, key, width, height, editing or Editing({}))
        if legend:
            _legend(shown)


def side_by_side(
    shown: Sequence[Map],
    headings: Sequence[str],
    captions: Sequence[str] = (),
    *,
    key: str,
    above: int = 400,
) -> None:
    """Up to four maps on one screen, with one legend. Headings are Markdown; captions are text."""
    page = window.page_width()
    across = len(shown) if page // len(shown) >= _NARROWEST else 2
    width = (page - _GAP * (across - 1)) // across
    room = window.height() - above
    if len(shown) > across:
        room = (window.height() - _BAR) // 2 - _HEADING_AND_CAPTION
    height = max(_LOWEST_IN_A_GRID, min(int(width * aspect(shown[0].data.region)), room))
    with st.grid(across, gap=_GAP, wrap=False):
        for at, each in enumerate(shown):
            with st.container(gap="xsmall"):
                st.markdown(headings[at])
                _mount(each, f"{key}-{at}", width, height, Editing({}), with_ground=not at)
                if captions:
                    messages.caption(captions[at])
    keys = list({line.label: line for each in reversed(shown) for line in each.keys}.values())
    if all(line.tag for line in keys):
        keys.sort(key=lambda line: natural_order(line.label))
    newest = max(
        reversed(shown), key=lambda each: bool(each.districts and each.districts.new_sites)
    )
    _legend(replace(newest, keys=keys))


def tile_host() -> str:
    """Who is asked for the online street map."""
    return urlsplit(_tile_address()).hostname or ""


def _tile_address() -> str:
    return os.environ.get(TILES_VARIABLE) or _CARTO


def _tiles(data: StudyData) -> str | None:
    return _tile_address() if st.session_state.get("tiles") and data.region.georeferenced else None


def _mount(
    shown: Map, key: str, width: int, height: int, editing: Editing, *, with_ground: bool = True
) -> None:
    data = shown.data
    if data not in _grounds:
        _grounds[data] = Parcel.of("ground", describe_ground(data))
    ground = _grounds[data]
    scene = describe_scene(shown, Frame.around(data.region, width, height)) | editing.scene
    scene |= {"ground": ground.key, "tiles": _tiles(data), "deck": component.deck_address()}
    with st.container(gap=None):
        component.mount(scene, key=f"map-{key}", height=height)
        for at, parcel in enumerate([ground, *editing.parcels] if with_ground else []):
            component.mount(parcel.content, key=f"parcel-{key}-{at}")


def _legend(shown: Map) -> None:
    st.html(legend_html(shown))
    if _tiles(shown.data) == _CARTO:
        st.caption(_CARTO_CREDIT)
