"""Two checks on a simulation: against recorded times, and on incidents the plan has not seen."""

from datetime import datetime, time, timedelta

import streamlit as st

from hexbeat import work
from hexbeat.background import jobs
from hexbeat.common.text import escape_markdown
from hexbeat.common.words import Words, words_for
from hexbeat.dashboard.districts import plan_form
from hexbeat.dashboard.shell import navigation
from hexbeat.dashboard.widgets import choosing, figures, messages, presses, session, window
from hexbeat.dashboard.widgets.forms import Form
from hexbeat.model.scenario import CURRENT, Scenario
from hexbeat.results.charts.fit import distance_chart, districts_chart
from hexbeat.results.plans.fit_tables import check_table, districts_sentence
from hexbeat.studies import Study
from hexbeat.work import records
from simulation import SimulationSettings
from simulation.records import SelfCheck

_BADGES = {
    "good": ":green-badge[Good fit]",
    "fair": ":orange-badge[Fair fit]",
    "poor": ":red-badge[Poor fit]",
    "unchecked": ":gray-badge[Not checked]",
}


def draw(study: Study, scenario: Scenario, form: Form[SimulationSettings]) -> None:
    st.subheader("Does the simulation match your records?", anchor=False)
    with messages.reporting():
        with st.spinner("Checking against the records"):
            check = records.self_check(study.inputs, scenario.simulation)
        _self_check(check, words_for(study.data.region))
    st.subheader("Does the plan hold on incidents that it has not seen?", anchor=False)
    _on_later_incidents(study, scenario, form)


def _self_check(check: SelfCheck, words: Words) -> None:
    st.markdown(f"{_BADGES[check.grade]} {escape_markdown(check.sentence)}")
    if check.advice:
        st.markdown(f"**What would help**\n{messages.bullets(check.advice)}")
    if check.times.empty:
        return
    st.caption(
        f"Today's layout is fitted on the days before {check.tested_from} and tested on the rest, "
        "with this simulation's settings. No scenario is changed."
    )
    figures.table(check_table(check))
    if check.districts.empty:
        return
    urgent = f"Urgent calls, from {check.places_span}."
    left, right = st.columns(2, gap=window.GAP)
    with left:
        chart = districts_chart(check, words.district)
        figures.chart(f"By {words.district}", chart, f"{urgent} On the line, the two agree.")
        if len(check.districts) > 1:
            st.caption(districts_sentence(check, words.district))
    with right:
        chart = distance_chart(check, words.station)
        figures.chart("By distance", chart, f"{urgent} The lines should rise alike.")


def _on_later_incidents(study: Study, scenario: Scenario, form: Form[SimulationSettings]) -> None:
    first, last = study.data.region.incidents.time[[0, -1]].astype("datetime64[D]").tolist()
    if scenario.settings is None or scenario.origin != "optimised" or first == last:
        st.caption("Pick an optimised scenario for this check. It needs several days of incidents.")
        return
    st.caption(
        "A copy of this scenario is optimised and staffed on the earlier incidents only. It is "
        "then simulated on the later ones, and so is today's layout, to compare the two."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        second = first + timedelta(days=1)
        middle = second + (last - second) // 2
        day = st.date_input("Test from", middle, second, last, format="YYYY-MM-DD", width=180)
        pressed = presses.button("Run the test", icon=":material/science:")
    if pressed:
        split = datetime.combine(day, time())
        name = study.free_name(f"{scenario.name}, tested from {day}")
        with messages.reporting():
            earlier, later = work.hold_out(
                study.data.region, scenario.settings, form.settings(), split
            )
            effort = plan_form.effort_of(study).settings()
            jobs.start_solve(study, name, earlier, effort, simulation=later)
            form.save()  # or its defaults would turn into the test's settings
            choosing.compare_next(study, None)
            session.show_scenario(name)
            navigation.go("Compare" if CURRENT in study.names() else "Simulation")
