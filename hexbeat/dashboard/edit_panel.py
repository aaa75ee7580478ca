"""Changing a plan by clicking on the map."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from districting import PlanSettings
from hexbeat import jobs
from hexbeat.dashboard import choosing, messages, navigation, plan_form, session, simulation_form
from hexbeat.districts import districts_of
from hexbeat.editing import Editor
from hexbeat.scenario import Scenario
from hexbeat.studies import Study

_TOOLS = {
    "reassign": "Give the cell to a district",
    "move": "Move a station there",
    "add": "Add a station there",
    "close": "Close the district's station",
    "keep": "Keep the site: it must have a station",
    "bar": "Bar the site: it must have none",
    "free": "Clear the cell's marks",
}


def draw(study: Study, scenario: Scenario) -> Callable[[int], None]:
    """Returns what a click on a cell does."""
    editor, plan = Editor(study, scenario.name), scenario.plan
    tool = st.radio(
        "A click on a cell will", list(_TOOLS), format_func=_TOOLS.__getitem__, key="tool"
    )
    named = districts_of(study.data, plan, among=study.plans())
    sites = {named.names[at]: int(plan.stations[at]) for at in named.order}
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom", gap="xsmall"):
        idle = tool not in ("reassign", "move")
        label = "Station to move" if tool == "move" else "District that gets the cell"
        name = st.selectbox(label, list(sites), key="edited-district", disabled=idle)
        station = sites[name]
        if st.button("Rename", key="rename-district", help="Rename this district", disabled=idle):
            _rename(study, editor, station, name)
    edits: dict[str, Callable[[int], Scenario]] = {
        "reassign": lambda cell: editor.reassign([cell], station),
        "move": partial(editor.move_station, station),
        "add": editor.add_station,
        "close": lambda cell: editor.close_station(int(plan.assignment[cell])),
        "keep": editor.keep_site,
        "bar": editor.bar_site,
        "free": editor.free_site,
    }
    undo = (study, editor.undo)
    st.button(
        "Undo", icon=":material/undo:", disabled=not editor.can_undo, on_click=_apply, args=undo
    )
    if scenario.origin != "edited":
        st.caption("The first edit makes a copy, so this scenario stays as it is.")
    elif scenario.settings:
        _next_steps(study, scenario, scenario.settings)
    return lambda cell: _apply(study, partial(edits[tool], cell))


def _apply(study: Study, edit: Callable[[], Scenario]) -> None:
    with messages.reporting_later():
        name = edit().name
        if name != st.query_params.get("scenario"):
            choosing.compare_next(study, None)
            session.show_scenario(name)


def _next_steps(study: Study, scenario: Scenario, settings: PlanSettings) -> None:
    can_simulate = study.data.region.incidents.has_time_of_day
    with messages.reporting():
        if st.button("Optimise around the edits", type="primary", width="stretch"):
            name = study.free_name(f"{scenario.name}, optimised")
            jobs.start_solve(
                study,
                name,
                settings,
                plan_form.effort_of(study).settings(),
                start=scenario.name,
                simulation=simulation_form.form_of(study).settings() if can_simulate else None,
            )
            choosing.show_new(study, name)
        if can_simulate and st.button("Simulate it as it stands", width="stretch"):
            jobs.start_simulate(study, [scenario.name], simulation_form.form_of(study).settings())
            navigation.go("Simulation")


@st.dialog("Rename the district")
def _rename(study: Study, editor: Editor, station: int, name: str) -> None:
    if (new_name := messages.ask_name("New name", name, "Save the name")) is not None:
        with messages.reporting():
            choosing.show_new(study, editor.rename_station(station, new_name).name)
