"""What one more step would give a study that has little more than incidents."""

import streamlit as st

from hexbeat.common.words import words_for
from hexbeat.dashboard.shell import navigation
from hexbeat.dashboard.widgets import presses, session
from hexbeat.studies import Study
from hexbeat.work.placing import FILE_NAME

FILES, PLACING = "Change the files", "Place today's stations"
"""The tabs of the Data page where those steps are taken."""

_WITH_TODAY = {
    "Data": "every plan is measured against today",
    "Districts": "you can ask what to change, and keep the rest",
    "Simulation": "you see how today's layout does on the same incidents",
    "Compare": "you see what each plan gains over today",
    "Export": "the report says what changes, and what that gains",
}
_WITH_ROADS = {
    "Data": "drives follow the streets, and the maps name them",
    "Districts": "borders follow real drives, around rivers and railways",
    "Simulation": "response times come from real routes",
    "Compare": "the gains come from real routes, not straight lines",
    "Export": "maps name the streets, and sites their corners",
}


def can_place(study: Study) -> bool:
    """Stations from a file of her own are changed in that file."""
    data = study.data
    is_hers = study.draft.files.get("stations", (FILE_NAME,)) != (FILE_NAME,)
    return data.origin == "files" and words_for(data.region).has_stations and not is_hers


def draw(study: Study, page: str) -> None:
    """One line and a button, if there is such a step."""
    data = study.data
    if data.origin != "files":
        return
    if data.current is None and can_place(study):
        line, action, tab = f"today's stations, {_WITH_TODAY[page]}", "Place them", PLACING
    elif data.current is None:
        today = f"today's {words_for(data.region).district}s"
        line, action, tab = f"{today}, {_WITH_TODAY[page]}", "Add them", FILES
    elif data.region.drive_source == "straight line":
        line, action, tab = f"roads, {_WITH_ROADS[page]}", "Add roads", FILES
    else:
        return
    with st.container(key="next-step", horizontal=True, wrap=False, width="content", gap="xsmall"):
        line = words_for(data.region).say(line)
        st.caption(f":material/lightbulb: With {line}.", width="content")
        if presses.button(action, type="tertiary"):
            session.want_tab(tab)
            navigation.go("Data")
