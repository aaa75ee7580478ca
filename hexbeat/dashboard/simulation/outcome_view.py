"""What a simulation found."""

import streamlit as st

from hexbeat.common.figures import MISSING, amount, interval, measure_label, measure_table
from hexbeat.common.text import counted, escape_markdown, listed
from hexbeat.common.words import Words, words_for
from hexbeat.dashboard.shell import layout
from hexbeat.dashboard.simulation import trust
from hexbeat.dashboard.widgets import choosing, figures, maps, messages, window
from hexbeat.dashboard.widgets.forms import Form
from hexbeat.model.scenario import Scenario
from hexbeat.results import charts
from hexbeat.results.charts.hourly import Period, roster_chart
from hexbeat.results.maps import response_map
from hexbeat.results.plans import Districts, districts_of
from hexbeat.results.plans.rosters import roster_csv, type_table
from hexbeat.studies import Study
from hexbeat.work.simulating import format_advice
from simulation import MEASURES, Outcome, SimulationSettings

PERIODS: dict[Period, str] = {"day": "Average day", "week": "Week"}

_HEADLINE = (
    *("response_minutes", "response_p90_minutes", "within_target_share"),
    *("exchange_share", "unanswered"),
)
_BY_PRIORITY = ("response_median_minutes", "dispatch_minutes", "all_arrived_minutes", *_HEADLINE)
_BADGES = {"good": "green-badge[Good fit]", "fair": "orange-badge[Fair fit]"}
_TABS = ["Vehicles", "Response times", "Map", "Staffing", "All measures", "Can I trust it?"]


def draw(
    study: Study, scenario: Scenario, outcome: Outcome, form: Form[SimulationSettings]
) -> None:
    words = words_for(study.data.region)
    if scenario.stale_outcome:
        messages.warning("The data has changed since this simulation. Simulate again.")
    with st.container(gap="xsmall"):
        figures.cards(_card(outcome, key, words) for key in _HEADLINE)
        st.caption(
            f"{counted(outcome.runs, 'run')} of {counted(outcome.incidents, 'incident')}, with "
            f"{round(outcome.vehicles, 1):g} vehicles on duty on average. The small figures are "
            "95% intervals for these incidents; Compare's also cover other periods."
        )
        _fit(outcome)
        for advice in format_advice(study):
            messages.caption(advice)
    named = districts_of(study.data, scenario.plan, among=study.plans())
    opened, tab = layout.tab(_TABS, key="outcome")
    with tab:
        if opened == "Vehicles":
            _vehicles(outcome, named)
        elif opened == "Response times":
            response_charts({scenario.name: outcome})
        elif opened == "Map":
            shown = response_map(study.data, named, outcome)
            maps.draw(shown, key="response", width=window.result_width())
            figures.districts(study.data, named, outcome)
        elif opened == "Staffing":
            _staffing(outcome, named)
        elif opened == "All measures":
            figures.table(measure_table(outcome).rename(words.say))
        else:
            trust.draw(study, scenario, form)
    messages.notes("What the simulation assumed", [*map(words.say, outcome.notes)])


def response_charts(outcomes: dict[str, Outcome]) -> None:
    """A measure by priority and by hour, for one named outcome or several."""
    measures = {key: measure.label for key, measure in MEASURES.items() if key in _BY_PRIORITY}
    measure = choosing.one_of("Measure", measures, key="measure", width=340)
    left, right = st.columns(2, gap=window.GAP)
    with left:
        figures.chart("By priority", charts.priority_chart(outcomes, measure))
    with right:
        figures.chart("Through the day", charts.hourly_chart(outcomes, measure))


def _fit(outcome: Outcome) -> None:
    """The self-check's grade, beside the figures that it vouches for."""
    if outcome.fit == "poor":
        messages.warning(f"{outcome.fit_sentence} See “{_TABS[-1]}”.")
    elif outcome.fit != "unchecked":
        st.caption(f":{_BADGES[outcome.fit]} {escape_markdown(outcome.fit_sentence)}")


def _card(outcome: Outcome, key: str, words: Words) -> tuple[str, str, str]:
    estimate, unit = outcome.estimate(key), MEASURES[key].unit
    spread = interval(estimate.low, estimate.high, unit)
    label = words.say(measure_label(key, outcome.target_minutes))
    return label, amount(estimate.mean, unit), "" if spread == MISSING else spread


def _vehicles(outcome: Outcome, named: Districts) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        places = {-1: "The whole region", **{at: named.names[at] for at in named.order}}
        district = choosing.one_of("Vehicles of", places, key="status-district", width=300)
        period = choosing.switch("Period", PERIODS, key="status-period")
    chart = charts.status_chart(outcome, period, None if district < 0 else district)
    figures.chart("What the vehicles are doing", chart)
    if outcome.type_names:
        st.subheader("By type of vehicle", anchor=False)
        figures.table(type_table(outcome))


def _staffing(outcome: Outcome, named: Districts) -> None:
    staffing = outcome.staffing
    starts = listed([f"{hour:02}:00" for hour in staffing.shift_starts])
    source = "As seen in the records." if staffing.source == "recorded" else "From your own table."
    roster = staffing.on_duty
    if outcome.type_rosters is not None:
        types = {-1: "All types", **dict(enumerate(outcome.type_names))}
        chosen = choosing.one_of("Type of vehicle", types, key="roster-type", width=300)
        roster = roster if chosen < 0 else outcome.type_rosters[chosen]
    explanation = f"Shifts start at {starts}." if starts else source
    figures.chart("Vehicles on duty", roster_chart(roster, named), explanation)
    st.download_button(
        "Download the staffing plan",
        lambda: roster_csv(outcome.rosters(), named),
        "staffing-plan.csv",
        "text/csv",
        on_click="ignore",
        icon=":material/download:",
    )
