"""Two to four scenarios side by side."""

from collections.abc import Callable, Sequence

import streamlit as st

from hexbeat import work
from hexbeat.background import jobs
from hexbeat.common.figures import plan_size
from hexbeat.common.text import escape_markdown, quoted, shorten
from hexbeat.dashboard.compare import verdict_view
from hexbeat.dashboard.shell import layout
from hexbeat.dashboard.simulation import outcome_view, simulation_form
from hexbeat.dashboard.widgets import choosing, figures, maps, messages, presses, window
from hexbeat.model.scenario import Scenario
from hexbeat.model.study_data import StudyData
from hexbeat.results import charts
from hexbeat.results.comparison import Comparison, Entry
from hexbeat.results.maps import Map, change_map, district_map, drive_map, response_map
from hexbeat.studies import Study
from hexbeat.work.presenting import comparison_so_far
from simulation import STATES

_VIEWS = {"districts": "Districts", "changes": "Changes", "drive": "Drive"}
_LONGEST_NAME = 30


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
    row = st.container(horizontal=True, vertical_alignment="bottom")
    with row:
        scenarios = choosing.compared(study, names)
    with st.container() if window.is_narrow() else row:
        simulated = all(scenario.outcome for scenario in scenarios)
        views = _VIEWS | ({"response": "Response"} if simulated else {})
        view = choosing.switch("The maps show", views, key="compare-view")
    if len(scenarios) < 2:
        layout.dead_end("Choose one more scenario", "Two to four can stand side by side.")
    comparison = comparison_so_far(study, [scenario.name for scenario in scenarios])
    with top:
        verdict_view.headline(comparison)
        _offer_simulation(study, scenarios)
        verdict_view.start_checks(study, comparison)
    _maps(study.data, comparison, view)
    entry = _in_detail(comparison)
    details: dict[str, Callable[[Study, Comparison, Entry], None]] = {
        "In short": verdict_view.in_short,
        "Who gains and who loses": verdict_view.who_loses,
        "Will it last?": verdict_view.will_it_last,
        "All figures": _tables,
    }
    details |= {"By priority and hour": _curves} if simulated else {}
    opened, tab = layout.tab(list(details), key="compare-detail")
    with tab:
        details[opened](study, comparison, entry)


def _offer_simulation(study: Study, scenarios: Sequence[Scenario]) -> None:
    alike = len({scenario.simulation for scenario in scenarios}) == 1
    fresh = all(
        each.outcome and each.outcome.records and not each.stale_outcome for each in scenarios
    )
    if (alike and fresh) or not study.data.region.incidents.has_time_of_day or jobs.running(study):
        return
    if presses.button(
        "Simulate these on equal terms", type="primary", icon=":material/play_arrow:"
    ):
        with messages.reporting():
            settings = simulation_form.form_of(study).settings()
            names = work.unsimulated(study, [scenario.name for scenario in scenarios], settings)
            jobs.start_simulate(study, names, settings)
            st.rerun()


def _maps(data: StudyData, comparison: Comparison, view: str) -> None:
    entries, headings = comparison.entries, []
    for at, entry in enumerate(entries):
        name = escape_markdown(shorten(entry.scenario.name, _LONGEST_NAME))
        badge = ":green-badge[Best]" if entry.scenario.name == comparison.best else ""
        headings.append(f"**{name}** {'' if at else ':gray-badge[Baseline]'} {badge}")
    captions = [f"{plan_size(data.region, entries[0].scenario.plan)}."]
    captions += [entry.gist for entry in entries[1:]]
    shown = [_map(data, comparison, entry, view) for entry in entries]
    maps.side_by_side(shown, headings, captions, key="side", above=430)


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


def _in_detail(comparison: Comparison) -> Entry:
    """Of several, the one that the rest of the page is about: at first that of the headline."""
    others = {entry.scenario.name: entry for entry in (comparison.featured, *comparison.others)}
    if len(others) == 1:
        return comparison.featured
    names = {name: name for name in others}
    return others[choosing.one_of("In detail", names, key="detail", width=340)]


def _tables(_: Study, comparison: Comparison, entry: Entry) -> None:
    if len(comparison.others) > 1:
        st.subheader("All scenarios", anchor=False)
        if (standards := comparison.standards()) is not None:
            figures.table(standards)
        figures.table(comparison.overview())
    title = f"{quoted(entry.scenario.name)} against {quoted(comparison.baseline.scenario.name)}"
    st.subheader(escape_markdown(title), anchor=False)
    messages.caption(entry.changes)
    if (by_priority := comparison.by_priority(entry)) is not None:
        figures.table(by_priority)
    figures.table(comparison.table(entry))


def _curves(_: Study, comparison: Comparison, __: Entry) -> None:
    scenarios = [entry.scenario for entry in comparison.entries]
    outcomes = {each.name: each.outcome for each in scenarios if each.outcome}
    outcome_view.response_charts(outcomes)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        state = choosing.one_of("Vehicles that are", STATES, key="state", width=340)
        period = choosing.switch("Period", outcome_view.PERIODS, key="status-period")
    figures.chart(
        "What the vehicles are doing", charts.status_overlay_chart(outcomes, state, period)
    )
