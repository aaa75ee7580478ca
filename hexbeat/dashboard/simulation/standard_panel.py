"""The question of how many vehicles a standard takes, and the last answer to it."""

from typing import Any, NamedTuple

import numpy as np
import streamlit as st

from districting.arrays import Ints
from hexbeat.background import jobs
from hexbeat.common.text import escape_markdown
from hexbeat.common.words import words_for
from hexbeat.dashboard.shell import navigation
from hexbeat.dashboard.widgets import figures, messages, presses, session
from hexbeat.dashboard.widgets.forms import Form
from hexbeat.model.scenario import Scenario
from hexbeat.results.charts.hourly import roster_chart
from hexbeat.results.plans import districts_of
from hexbeat.results.plans.rosters import roster_csv
from hexbeat.studies import Study
from hexbeat.studies.inputs import fingerprint
from hexbeat.work.presenting import comparison_settings
from hexbeat.work.simulating import same_settings
from hexbeat.work.sizing import last_answer, without_the_chosen
from simulation import SimulationSettings, Staffing, Standard
from simulation.standard import CLOCKS

QUESTION = "What does it take to meet our standard?"

_USUAL = Standard(minutes=10, share=0.9)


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
        if answer := _read(last_answer(study, scenario.plan), scenario):
            _show(study, scenario, answer, form)
        label = words_for(study.data.region).say("Find the cheapest mix of stations and vehicles")
        if st.button(label, type="tertiary", icon=":material/show_chart:"):
            session.keep(study, "sweep-question", "mix")
            session.want_tab("Sweep")
            navigation.go("Compare")


def standard_form(study: Study) -> Form[Standard]:
    """Draw the standard's fields. They start from the first that she has set for comparisons."""
    names = study.data.region.incidents.priority_names
    own = (each for each in comparison_settings(study).standards if each.priority in (None, *names))
    form = Form(study, "standard", next(own, _USUAL), basis=fingerprint(names))
    form.field("share", label="Share to reach, %", blank="The mean", width=140)
    form.field("minutes", label="Within, minutes", width=140)
    if len(names) > 1:
        choices = dict(zip(names, names, strict=True))
        form.field("priority", choices=choices, blank="All incidents", width=170)
    with st.popover("Clock", icon=":material/timer:"):
        form.field("clock", choices={key: words.capitalize() for key, words in CLOCKS.items()})
        form.field("until", choices={"first": "The first vehicle", "all": "All vehicles"})
    return form


def _ask(study: Study, scenario: Scenario, form: Form[SimulationSettings]) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        standard = standard_form(study)
        pressed = presses.button("Find the fleet", key="fleet", icon=":material/search:")
    if pressed:
        with messages.reporting():
            settings = without_the_chosen(form.settings())
            jobs.start_fleet(study, scenario.name, standard.settings(), settings)
            st.rerun()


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
        if not same_settings(
            answer.settings, without_the_chosen(form.settings()), study.data.region
        ):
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
