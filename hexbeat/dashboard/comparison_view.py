"""Two to four scenarios side by side."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from hexbeat import charts, jobs, work
from hexbeat.comparison import Comparison, Entry, compare
from hexbeat.dashboard import (
    choosing,
    figures,
    layout,
    maps,
    messages,
    outcome_view,
    simulation_form,
    window,
)
from hexbeat.maps import Map, change_map, district_map, drive_map, legend_html, response_map
from hexbeat.scenario import Scenario
from hexbeat.studies import Study
from hexbeat.study_data import StudyData
from hexbeat.text import counted, escape_markdown, quoted, shorten
from simulation import STATES

_VIEWS = {"districts": "Districts", "changes": "Changes", "drive": "Drive"}
_NARROWEST_MAP = 400


def draw(study: Study) -> None:
    names = study.names()
    for job in jobs.running(study):
        is_awaited = len(names) < 2 or st.query_params.get("scenario") in job.names
        if job.kind == "demo" or (job.kind == "solve" and is_awaited):
            layout.dead_end("The plan is in the making", "The comparison appears here by itself.")
    if len(names) < 2:
        advice = "Optimise, import or edit another plan first."
        layout.dead_end("A comparison needs two scenarios", advice, go_to="Districts")
    top = st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        scenarios = choosing.compared(study, names)
        simulated = all(scenario.outcome for scenario in scenarios)
        views = _VIEWS | ({"response": "Response"} if simulated else {})
        view = choosing.switch("The maps show", views, key="compare-view")
    if len(scenarios) < 2:
        layout.dead_end("Choose one more scenario", "Two to four can stand side by side.")
    comparison = compare(study.data, scenarios, scenarios[0], among=study.plans())
    with top:
        st.container(key="headline").markdown(escape_markdown(comparison.headline))
        _caveats(study, comparison, scenarios)
    _maps(study.data, comparison, view)
    _tables(comparison)
    if simulated:
        _curves(comparison)


def _caveats(study: Study, comparison: Comparison, scenarios: Sequence[Scenario]) -> None:
    if comparison.caveats:
        messages.caption(" ".join(comparison.caveats))
    alike = len({scenario.simulation for scenario in scenarios}) == 1
    fresh = all(scenario.outcome and not scenario.stale_outcome for scenario in scenarios)
    if (alike and fresh) or not study.data.region.incidents.has_time_of_day or jobs.running(study):
        return
    if st.button("Simulate these on equal terms", type="primary", icon=":material/play_arrow:"):
        with messages.reporting():
            settings = simulation_form.form_of(study).settings()
            names = work.unsimulated(study, [scenario.name for scenario in scenarios], settings)
            jobs.start_simulate(study, names, settings)
            st.rerun()


def _maps(data: StudyData, comparison: Comparison, view: str) -> None:
    entries, page = comparison.entries, window.page_width()
    across = len(entries) if page // len(entries) >= _NARROWEST_MAP else 2
    width = (page - window.GAP * (across - 1)) // across
    shown = [_map(data, comparison, entry, view) for entry in entries]
    with st.grid(across, gap=window.GAP, wrap=False):
        for at, entry in enumerate(entries):
            with st.container(gap="xsmall"):
                name = escape_markdown(shorten(entry.scenario.name, width // 14))
                badge = ":green-badge[Best]" if entry.scenario.name == comparison.best else ""
                st.markdown(f"**{name}** {'' if at else ':gray-badge[Baseline]'} {badge}")
                maps.draw(shown[at], key=f"side-{at}", width=width, above=400, legend=False)
                messages.caption(entry.changes if at else _size(entry))
    keys = list({key.label: key for each in reversed(shown) for key in each.keys}.values())
    st.html(legend_html(replace(shown[-1], keys=keys)))


def _size(entry: Entry) -> str:
    return f"{counted(len(entry.districts.names), 'station')}."


def _map(data: StudyData, comparison: Comparison, entry: Entry, view: str) -> Map:
    named, outcome = entry.districts, entry.scenario.outcome
    everyone = [each.districts for each in comparison.entries]
    if view == "response" and outcome:
        outcomes = [each.scenario.outcome for each in comparison.entries if each.scenario.outcome]
        return response_map(data, named, outcome, beside=outcomes)
    if view == "drive":
        return drive_map(data, named, beside=everyone)
    if view == "changes":
        return change_map(data, named, comparison.baseline.districts, beside=everyone)
    return district_map(data, named)


def _tables(comparison: Comparison) -> None:
    others = {entry.scenario.name: entry for entry in comparison.others}
    name = next(iter(others))
    if len(others) > 1:
        st.subheader("All measures", anchor=False)
        figures.table(comparison.overview())
        name = choosing.one_of(
            "In detail", {each: each for each in others}, key="detail", width=340
        )
    title = f"{quoted(name)} against {quoted(comparison.baseline.scenario.name)}"
    st.subheader(escape_markdown(title), anchor=False)
    figures.table(comparison.table(others[name]))
    if (by_priority := comparison.by_priority(others[name])) is not None:
        with st.expander("Mean response time for each priority"):
            figures.table(by_priority)


def _curves(comparison: Comparison) -> None:
    scenarios = [entry.scenario for entry in comparison.entries]
    outcomes = {each.name: each.outcome for each in scenarios if each.outcome}
    outcome_view.response_charts(outcomes)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        state = choosing.one_of("Vehicles that are", STATES, key="state", width=340)
        period = choosing.switch("Period", outcome_view.PERIODS, key="status-period")
    figures.chart(
        "What the vehicles are doing", charts.status_overlay_chart(outcomes, state, period)
    )
