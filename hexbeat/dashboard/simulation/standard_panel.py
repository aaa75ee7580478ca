"""The question of how many vehicles a standard takes, and the last answer to it."""

from typing import Any, NamedTuple

import numpy as np
import streamlit as st

from districting.arrays import Ints
from hexbeat.background import jobs
from hexbeat.common.text import escape_markdown
from hexbeat.dashboard.widgets import figures, messages, presses
from hexbeat.dashboard.widgets.forms import Form
from hexbeat.model.scenario import Scenario
from hexbeat.results.charts.hourly import roster_chart
from hexbeat.results.plans import districts_of
from hexbeat.results.plans.rosters import roster_csv
from hexbeat.studies import Study
from hexbeat.work.simulating import same_settings
from hexbeat.work.sizing import last_answer
from simulation import SimulationSettings, Staffing, Standard

QUESTION = "What does it take to meet our standard?"


class _Answer(NamedTuple):
    sentence: str
    explanation: str
    settings: SimulationSettings
    rosters: dict[str, Ints]
    """Empty if no fleet is enough."""


def draw(study: Study, scenario: Scenario, form: Form[SimulationSettings]) -> None:
    panel = st.expander(QUESTION, key="standard", on_change="rerun")
    if not panel.open:
        return
    with panel:
        st.caption(
            "The fewest vehicles that reach a share of the incidents in time with this scenario. "
            "They are found on the earlier days, and checked on the later ones."
        )
        _ask(study, scenario, form)
        if answer := _read(last_answer(study, scenario), scenario):
            _show(study, scenario, answer, form)


def _ask(study: Study, scenario: Scenario, form: Form[SimulationSettings]) -> None:
    standard = Form(study, "standard", Standard())
    names = study.data.region.incidents.priority_names
    with st.container(horizontal=True, vertical_alignment="bottom"):
        standard.field("share", width=150)
        standard.field("target_minutes", width=150)
        if len(names) > 1:
            choices = dict(zip(names, names, strict=True))
            standard.field("priority", choices=choices, blank="All incidents", width=190)
        else:
            standard.set("priority", None)
        pressed = presses.button("Find the fleet", key="fleet", icon=":material/search:")
    if pressed:
        with messages.reporting():
            jobs.start_fleet(study, scenario.name, standard.settings(), _settings(form))
            st.rerun()


def _settings(form: Form[SimulationSettings]) -> SimulationSettings:
    """Less those that the search chooses itself."""
    return form.settings(vehicles=None, target_minutes=10, staff_start=None, staff_end=None)


def _read(saved: Any, scenario: Scenario) -> _Answer | None:
    """A study may come from anywhere, and a damaged answer is no answer."""
    try:
        given = dict(saved["rosters_by_type"] or {"": saved["roster"]}) if saved["roster"] else {}
        rosters = {str(name): np.array(rows, dtype=np.int64) for name, rows in given.items()}
        for on_duty in rosters.values():
            Staffing(stations=scenario.plan.stations, on_duty=on_duty)
        settings = SimulationSettings(**saved["settings"])
        return _Answer(str(saved["answer"]), str(saved["explanation"]), settings, rosters)
    except (KeyError, TypeError, ValueError, OverflowError):
        return None


def _show(
    study: Study, scenario: Scenario, answer: _Answer, form: Form[SimulationSettings]
) -> None:
    show = st.success if answer.rosters else st.warning
    show(escape_markdown(answer.explanation), title=escape_markdown(answer.sentence))
    with messages.reporting():
        if not same_settings(answer.settings, _settings(form), study.data.region):
            st.caption("This answer comes from other settings than those on the left.")
    if not answer.rosters:
        return
    named = districts_of(study.data, scenario.plan, among=study.plans())
    figures.chart("Their roster", roster_chart(np.sum([*answer.rosters.values()], axis=0), named))
    st.download_button(
        "Download this roster",
        lambda: roster_csv(answer.rosters, named),
        "roster.csv",
        "text/csv",
        on_click="ignore",
        icon=":material/download:",
    )
