"""Changing a plan on the map: the tools, each district's figures, and what to do next."""

import numpy as np
import streamlit as st

from districting import PlanSettings, Problem, Region
from hexbeat.background import jobs
from hexbeat.common.words import Words, words_for
from hexbeat.dashboard.districts import plan_form
from hexbeat.dashboard.shell import navigation
from hexbeat.dashboard.simulation import simulation_form
from hexbeat.dashboard.widgets import choosing, component, inbox, messages, presses
from hexbeat.dashboard.widgets.component import Parcel
from hexbeat.dashboard.widgets.maps import Editing
from hexbeat.model.scenario import Scenario
from hexbeat.results.plans import Districts
from hexbeat.studies import Study
from hexbeat.work.editing import Editor

_KEYS = """
| On the map | |
|---|---|
| Arrows | Go from cell to cell |
| Shift and arrows | Paint |
| Enter | Use the tool; pick up or put down a station |
| 1, 2, 3 … | Pick a tool |
| N, P | The next or previous row for the brush |
| B | The next size of brush |
| S | Go to the station |
| Esc | Let go |
| Ctrl+Z, Ctrl+Y | Undo, redo |
| +, −, 0, / | Zoom in, out, to all; find |
"""


def draw(study: Study, scenario: Scenario) -> None:
    component.mount({"role": "panel"}, key="edit-panel")
    if scenario.origin != "edited":
        st.caption("The first edit makes a copy, so this scenario stays as it is.")
    elif scenario.settings:
        _next_steps(study, scenario, scenario.settings)


def offer_keys(words: Words) -> None:
    st.popover("By keyboard", icon=":material/keyboard:", type="tertiary").markdown(
        words.say(_KEYS)
    )


def editing(study: Study, scenario: Scenario, named: Districts) -> Editing:
    """For the map that goes with the panel."""
    editor, words = Editor(study, scenario.name), words_for(study.data.region)
    loads = _loads(study.data.region, named)
    described = inbox.address(study, scenario=scenario.name) | {
        "tools": _tools(words),
        "loads": loads.key,
        "band": _band(scenario.settings),
        "word": words.district.capitalize(),
        "canUndo": editor.can_undo,
        "canRedo": editor.can_redo,
    }
    return Editing({"editing": described}, [loads])


def _band(rules: PlanSettings | None) -> float | None:
    """Unless it holds for a part of the incidents, while the figures are of all."""
    return rules.balance if rules and rules.start is None and rules.end is None else None


def _tools(words: Words) -> list[dict[str, str]]:
    district, cell = words.district, words.cell
    paint = f"Drag from a {district} to extend it, or first pick one below."
    tools = {
        "paint": ("Paint", f"{paint} Drag a station to move it." if words.has_stations else paint),
        "pan": ("Pan", "Drag to move the map. The right mouse button does so with any tool."),
        "add": ("Add", f"Click where a new {'station' if words.has_stations else district} goes."),
        "close": ("Close", f"Click a {district}. Its neighbours take over its {cell}s."),
        "keep": ("Keep", "Click a site that must have a station when you optimise."),
        "bar": ("Bar", "Paint the sites that must have no station when you optimise."),
        "free": ("Clear", f"Paint over marks, to leave those {cell}s to the optimiser again."),
    }
    return [
        {"tool": tool, "label": label, "hint": hint}
        for tool, (label, hint) in tools.items()
        if words.has_stations or tool not in ("keep", "bar")
    ]


def _loads(region: Region, named: Districts) -> Parcel:
    """All that the browser needs for the figures. It changes only when a station does."""
    drives = region.drive[named.plan.stations[named.order]]
    loads = {
        "work": Problem(region, PlanSettings(stations=1)).workload.round(2).tolist(),
        "incidents": np.bincount(region.incident_cells, minlength=len(region)).tolist(),
        "drives": np.rint(100 * drives).astype(np.int64).tolist(),
    }
    return Parcel.of("loads", loads)


def _next_steps(study: Study, scenario: Scenario, settings: PlanSettings) -> None:
    can_simulate = study.data.region.incidents.has_time_of_day
    with st.container(gap="xsmall"), messages.reporting():
        if presses.button("Optimise around the edits", type="primary", width="stretch"):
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
        if can_simulate and presses.button("Simulate it as it stands", width="stretch"):
            jobs.start_simulate(study, [scenario.name], simulation_form.form_of(study).settings())
            navigation.go("Simulation")
