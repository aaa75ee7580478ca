"""Today's fleet, as a table to correct."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from districting.arrays import Ints
from hexbeat import work
from hexbeat.common.words import words_for
from hexbeat.dashboard.widgets import figures, messages, presses
from hexbeat.results.charts.style import DAYS
from hexbeat.results.plans.fit_tables import FLEET_SOURCES, fleet_table
from hexbeat.studies import Study
from hexbeat.work import records

_DRAFT = "fleet-table.draft"
_ALL_DAYS = {"Every day": list(range(7))}
_SOME_DAYS = {"Monday to Friday": list(range(5)), "Saturday and Sunday": [5, 6]}
_EACH_DAY = {name: [day] for day, name in enumerate(DAYS)}
_ALL_DAY = "All day"


def draw(study: Study) -> None:
    """The button that opens the table."""
    region = study.data.region
    if region.stations and st.button("See and correct today's fleet", icon=":material/edit_note:"):
        st.session_state.pop(_DRAFT, None)
        _dialogue(study)


@st.dialog("Today's fleet", width="large")
def _dialogue(study: Study) -> None:
    with messages.reporting():
        with st.spinner("Reading the records"):
            today, rosters = records.todays_fleet(study.inputs)
        draft: dict[str, Ints] = st.session_state.setdefault(
            _DRAFT, {name: roster.copy() for name, roster in rosters.items()}
        )
        st.caption(FLEET_SOURCES[today.source])
        figures.table(fleet_table(today, draft))
        name, days = _pick(draft)
        _editor(study, draft[name], days)
        if any(fleet.roams and fleet.name == name for fleet in today.fleets):
            st.caption("These vehicles roam the region, so only each hour's total matters.")
        _buttons(study, draft)


def _pick(draft: dict[str, Ints]) -> tuple[str, list[int]]:
    with st.container(horizontal=True):
        name = next(iter(draft))
        if len(draft) > 1:
            name = st.selectbox("Type", list(draft), width=240)
        choices = _ALL_DAYS | _SOME_DAYS | _EACH_DAY
        first = 0 if records.days_are_alike(draft[name]) else list(choices).index(DAYS[0])
        return name, choices[st.selectbox("Days", list(choices), first, width=240)]


def _editor(study: Study, roster: Ints, days: list[int]) -> None:
    """Vehicles on duty by station and hour. A change holds for all the chosen days."""
    region, week = study.data.region, roster.reshape(7, 24, -1)
    shown = week[days[0]].T
    rows = pd.DataFrame(shown, columns=[f"{hour:02}" for hour in range(24)])
    steady = (week[days] == shown[:, 0]).all(axis=(0, 1))
    rows.insert(0, _ALL_DAY, np.where(steady, shown[:, 0], np.nan))
    place = words_for(region)
    heading = (place.station if place.has_stations else place.district).capitalize()
    rows.insert(0, heading, [station.name for station in region.stations])
    number = partial(st.column_config.NumberColumn, min_value=0, max_value=1000, step=1)
    columns = {name: number(width=36) for name in rows.columns[2:]}
    columns[_ALL_DAY] = number(width=60)
    columns[heading] = st.column_config.TextColumn(disabled=True, pinned=True, width=170)
    # A new key after each change, so that the editor never holds one that the draft has too.
    key = f"fleet-table.{st.session_state.get('fleet-table.changes', 0)}"

    def change() -> None:
        for station, cells in st.session_state[key]["edited_rows"].items():
            for column, count in cells.items():
                hours = slice(None) if column == _ALL_DAY else int(column)
                week[days, hours, int(station)] = count or 0
        st.session_state["fleet-table.changes"] = st.session_state.get("fleet-table.changes", 0) + 1

    st.data_editor(
        rows,
        key=key,
        on_change=change,
        hide_index=True,
        column_config=columns,
        height=min(35 * len(rows) + 38, 320),
        placeholder="varies",
    )


def _buttons(study: Study, draft: dict[str, Ints]) -> None:
    with st.container(horizontal=True):
        if presses.button("Save as my table", key="fleet-table.save", type="primary"):
            records.save_fleet(study, draft)
            st.rerun()
        if study.staffing is not None and st.button("Remove my table", type="tertiary"):
            work.set_staffing(study, None)
            st.rerun()
