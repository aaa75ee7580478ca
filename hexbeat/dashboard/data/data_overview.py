"""What a study holds: its demand in space and time, and how its files were read."""

import numpy as np
import pandas as pd
import streamlit as st

from districting import Incidents
from districting.geography import cell_width
from hexbeat.common.text import counted
from hexbeat.common.words import words_for
from hexbeat.dashboard.shell import navigation
from hexbeat.dashboard.widgets import figures, maps, messages, window
from hexbeat.model.study_data import StudyData
from hexbeat.reading import ColumnMapping, Reading
from hexbeat.results.charts import demand_chart
from hexbeat.results.maps import demand_map
from hexbeat.studies import Study

_SOURCES = {"files": "from your files", "demo": "synthetic", "instance": "from an instance folder"}
_SIZES = {"hexagons": "as given", "areas": "as drawn", "blocks": "between streets"}
_SERVING = {
    "police": "Stations",
    "patrol": "Beats",
    "fire": "Fire stations",
    "ambulance": "Ambulance stations",
}
_DRIVES = {
    "roads": ("Roads", "fastest routes"),
    "matrix": ("Your table", "minutes between cells"),
    "straight line": ("Estimated", "from straight lines: add roads"),
}


def draw(study: Study) -> None:
    data, reading = study.data, study.reading
    _region_figures(data)
    if damage := study.damage():
        messages.error("\n".join(damage))
        st.button("Remove the damaged scenarios", on_click=study.remove_damaged)
    left, right = st.columns(2, gap=window.GAP)
    with left:
        st.subheader("Where incidents happen", anchor=False)
        width = (window.page_width() - window.GAP) // 2
        maps.draw(demand_map(data), key="demand", width=width, above=340)
        if st.button("Next: find districts", type="primary", icon=":material/arrow_forward:"):
            navigation.go("Districts")
    with right:
        figures.chart("When they happen", demand_chart(data.region.incidents))
    with st.container() if window.is_narrow() else right:
        figures.table(_by_priority(data.region.incidents))
    left, right = st.columns(2, gap=window.GAP)
    if data.notes:
        left.subheader("What was assumed or changed", anchor=False)
        left.markdown(messages.bullets(data.notes))
    if reading:
        with right:
            st.subheader("How the file was read", anchor=False)
            figures.table(_columns(reading.mapping))
            set_aside(reading)


def reading_figures(reading: Reading) -> None:
    aside = len(reading.set_aside)
    figures.cards(
        [
            ("Rows", f"{reading.rows:,}", f"{reading.usable:,} are used"),
            ("Incidents", f"{len(reading.incidents):,}", "a call's rows count as one"),
            ("Rows set aside", f"{aside:,}", f"{aside / reading.rows:.1%} of all"),
            _period(reading.incidents),
        ]
    )


def set_aside(reading: Reading) -> None:
    """Why rows were left out, and the rows themselves to download."""
    if counts := reading.set_aside_counts:
        rows = pd.DataFrame({"Set aside because": counts.keys(), "Rows": counts.values()})
        figures.table(rows.assign(Rows=rows["Rows"].map("{:,}".format)))
        st.download_button(
            "Download the rows set aside",
            reading.set_aside_csv,
            "rows-set-aside.csv",
            "text/csv",
            on_click="ignore",
            icon=":material/download:",
        )


def _region_figures(data: StudyData) -> None:
    region = data.region
    words = words_for(region)
    size = _SIZES[region.cell_kind]
    if region.resolution:
        size = f"{cell_width(region.resolution):,.0f} m across"
    today = "in today's layout" if region.stations else "none were uploaded"
    figures.cards(
        [
            ("Incidents", f"{len(region.incidents):,}", _SOURCES.get(data.origin, "")),
            _period(region.incidents),
            (f"{words.cell.title()}s", f"{len(region):,}", size),
            (_SERVING[region.service], f"{len(region.stations):,}", today),
            ("Driving times", *_DRIVES[region.drive_source]),
        ]
    )


def _period(incidents: Incidents) -> tuple[str, str, str]:
    first, last = incidents.time[[0, -1]].astype("datetime64[D]").tolist()
    return "Period", counted((last - first).days + 1, "day"), f"{first:%d %b %Y} to {last:%d %b %Y}"


def _by_priority(incidents: Incidents) -> pd.DataFrame:
    rows = pd.DataFrame(
        {
            "Vehicles": incidents.vehicles,
            "Minutes on scene": incidents.scene_minutes,
            "Minutes of paperwork": incidents.paperwork_minutes,
        }
    ).groupby(incidents.priority - 1)
    table = rows.mean().map("{:.1f}".format).rename(columns=lambda name: f"Mean {name.lower()}")
    table.insert(0, "Incidents", rows.size().map("{:,}".format))
    names = np.array(incidents.priority_names)[table.index]
    return table.set_axis(pd.Index(names, name="Priority, most urgent first"))


def _columns(mapping: ColumnMapping) -> pd.DataFrame:
    rows = [
        (ColumnMapping.model_fields[name].title, ", ".join(mapping.columns(name)))
        for name in ColumnMapping.COLUMN_FIELDS
        if mapping.columns(name)
    ]
    return pd.DataFrame(rows, columns=["Meaning", "Column"])
