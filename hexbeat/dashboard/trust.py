"""Two checks on a simulation: against recorded times, and on incidents the plan has not seen."""

from datetime import datetime, time, timedelta

import streamlit as st

from hexbeat import jobs, work
from hexbeat.charts import recorded_chart
from hexbeat.dashboard import choosing, messages, navigation, plan_form, session
from hexbeat.dashboard.forms import Form
from hexbeat.scenario import CURRENT, Scenario
from hexbeat.studies import Study
from simulation import SimulationSettings


def draw(study: Study, scenario: Scenario, form: Form[SimulationSettings]) -> None:
    st.subheader("Does the simulation match your records?", anchor=False)
    _beside_records(study, form)
    st.subheader("Does the plan hold on incidents that it has not seen?", anchor=False)
    _on_later_incidents(study, scenario, form)


def _beside_records(study: Study, form: Form[SimulationSettings]) -> None:
    if CURRENT not in study.names():
        st.caption("This check needs today's layout. Add your stations on the Data page.")
        return
    outcome = study.scenario(CURRENT).outcome
    if outcome is None:
        if st.button("Simulate today's layout to see"):
            with messages.reporting():
                jobs.start_simulate(study, [CURRENT], form.settings())
                st.rerun()
        return
    spans = {span: f"From {span}" for span in outcome.beside_recorded()["span"]}
    chart = recorded_chart(outcome, choosing.switch("Span", spans, key="span") if spans else None)
    if chart is None:
        st.caption("This check needs arrival times, and the incidents have none.")
        return
    st.caption(
        "Today's layout, simulated, beside what was recorded for the same incidents. Recorded "
        "times from the call include taking the call, which is not simulated."
    )
    st.altair_chart(chart, width="stretch", alt="Simulated beside recorded times")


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
        pressed = st.button("Run the test", icon=":material/science:")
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
