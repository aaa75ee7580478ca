"""The offer to get roads from OpenStreetMap. It says what is sent before anything is."""

from pathlib import Path

import numpy as np
import streamlit as st

from districting.arrays import Floats
from hexbeat.background import jobs
from hexbeat.common.apart import apart
from hexbeat.common.text import escape_markdown
from hexbeat.dashboard.widgets import messages
from hexbeat.reading import Reading
from hexbeat.reading.geodata.roads.request import usual_server
from hexbeat.studies import Study
from hexbeat.work import fetching

_TITLE = "Get roads from OpenStreetMap"


def offer(study: Study, reading: Reading, *, busy: bool) -> None:
    if st.button(_TITLE, icon=":material/travel_explore:", disabled=busy):
        _ask(study, reading)


@st.dialog(_TITLE, width="medium")
def _ask(study: Study, reading: Reading) -> None:
    server = st.text_input(
        "Server",
        str(study.preferences.get("road_server") or usual_server()),
        help="Any server with the Overpass API, such as one of your own.",
    )
    sources = study.draft.sources
    boundary, areas = (
        study.draft.paths(sources[kind])[0] if kind in sources else None
        for kind in ("boundary", "areas")
    )
    with messages.reporting():
        outline = _outline(boundary, areas, reading.mapping.crs)
        request = fetching.request_for(reading.incidents, outline, server)
        st.markdown(escape_markdown(request.disclosure))
        st.caption("The study keeps the roads, so they are fetched once. That can take minutes.")
        st.expander("The request in full").code(request.query, None, wrap_lines=True)
        # A press counts only for the server that it was drawn for.
        label = escape_markdown(f"Send the request to {request.host}")
        if st.button(label, key=f"send.{request.server}", type="primary"):
            study.remember(road_server=None if server == usual_server() else server)
            jobs.start_roads(study, request)
            st.rerun()


@st.cache_data(max_entries=8, show_spinner="Measuring the region")
def _outline(boundary: Path | None, areas: Path | None, crs: str | None) -> Floats:
    if not (boundary or areas):
        return np.empty((0, 2))
    return apart(fetching.corners_of_outline, boundary, areas, crs)
