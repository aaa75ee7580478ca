"""Placing and naming today's stations by clicking on the map."""

import streamlit as st

from hexbeat.background import jobs
from hexbeat.common.text import counted, one_line
from hexbeat.dashboard.shell import layout
from hexbeat.dashboard.widgets import component, inbox, maps, messages, presses, window
from hexbeat.results.maps import demand_map
from hexbeat.results.maps.style import INK
from hexbeat.studies import Study
from hexbeat.work.placing import Placing

_TOOLS = [
    ("add", "Place", "Click where a station stands, and its row to name it. Drag it to move it."),
    ("pan", "Pan", "Drag to move the map. Its magnifying glass finds a street or a town."),
    ("close", "Remove", "Click a station to take it off the map."),
]


def draw(study: Study) -> None:
    if any(job.kind == "build" for job in jobs.running(study)):
        layout.dead_end("The study is being built", "Its map appears here as soon as that is done.")
    placing = Placing(study)
    stations = placing.stations
    panel, result = layout.panel_and_result()
    with panel:
        component.mount({"role": "panel"}, key="edit-panel")
        label = f"Use {counted(len(stations), 'station')}" if stations else "Use these stations"
        if presses.button(label, key="use-placed", type="primary", disabled=not stations):
            with messages.reporting():
                placing.hand_over()
                jobs.start_build(study, study.data.region.resolution)
                st.rerun()
        st.caption("The study is then built again, with these as today's layout.")
    editing = inbox.address(study) | {
        "tools": [{"tool": tool, "label": label, "hint": hint} for tool, label, hint in _TOOLS],
        "loads": None,
        "band": None,
        "word": "Station",
        "canUndo": placing.can_undo,
        "canRedo": placing.can_redo,
    }
    placed = [
        dict.fromkeys(("name", "label"), one_line(name))
        | {"tag": str(at + 1), "colour": INK, "site": cell, "isNew": False}
        for at, (name, cell) in enumerate(stations.items())
    ]
    with result:
        maps.draw(
            demand_map(study.data),
            key="placing",
            width=window.result_width(),
            above=240,
            editing=maps.Editing({"editing": editing, "districts": placed}),
        )
