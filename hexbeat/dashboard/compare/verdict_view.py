"""A comparison's verdict, and the answers to what a chief asks about it."""

from collections.abc import Sequence
from html import escape

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hexbeat.background import jobs
from hexbeat.common.text import counted, escape_markdown
from hexbeat.dashboard.compare import judging_form
from hexbeat.dashboard.widgets import figures, maps, messages, presses, window
from hexbeat.results.comparison import Comparison, Entry
from hexbeat.results.comparison.maps import gain_map, site_map
from hexbeat.results.comparison.sites import can_resample
from hexbeat.studies import Study
from hexbeat.work.presenting import comparison_settings

_MOST_STATIONS, _MOST_BORDERS = 6, 3
_AREAS_AT_EACH_END = 5


def headline(comparison: Comparison) -> None:
    """The recommendation large, and below it what was found and who loses."""
    paragraphs = comparison.verdict.paragraphs if comparison.verdict else (comparison.headline,)
    small = "".join(
        f'<p style="margin:.3rem 0 0;font-size:1rem">{escape(each)}</p>'
        for each in filter(None, paragraphs)
    )
    st.container(key="headline").html(
        f'<p style="margin:0"><strong>{escape(comparison.recommendation)}</strong></p>{small}'
    )


def start_checks(study: Study, comparison: Comparison) -> None:
    """By themselves, but only once: checks that were stopped, or failed, wait to be asked for."""
    if not comparison.pending or jobs.running(study):
        return
    scenarios = [entry.scenario for entry in comparison.entries]
    asked = (study.id, [(each.name, each.saved) for each in scenarios], comparison_settings(study))
    if st.session_state.get("checked") != asked or presses.button("Finish the checks"):
        st.session_state["checked"] = asked
        _start(study, comparison, sites=False)


def _start(study: Study, comparison: Comparison, *, sites: bool) -> None:
    with messages.reporting_later():
        jobs.start_checks(study, [entry.scenario.name for entry in comparison.entries], sites=sites)
    st.rerun()


def in_short(study: Study, comparison: Comparison, entry: Entry) -> None:
    left, right = _halves()
    with left:
        _steps(entry)
        if trust := comparison.trust(entry):
            st.subheader("How far to trust it", anchor=False)
            st.markdown(messages.bullets(trust))
    with right:
        st.subheader("The figures that matter", anchor=False)
        figures.table(comparison.key_figures(entry))
        if entry.scenario.outcome and comparison.baseline.scenario.outcome:
            with st.container(horizontal=True):
                judging_form.standards(study)
                judging_form.what_matters(study)


def _steps(entry: Entry) -> None:
    st.subheader(escape_markdown(entry.actions_heading), anchor=False)
    steps = entry.steps
    first = [*steps.stations[:_MOST_STATIONS], *steps.borders[:_MOST_BORDERS]]
    st.markdown(messages.bullets(first or [entry.gist]))
    rest = [*steps.stations[_MOST_STATIONS:], *steps.borders[_MOST_BORDERS:]]
    messages.notes("Further steps", rest)


def who_loses(study: Study, comparison: Comparison, entry: Entry) -> None:
    left, right = _halves()
    with left:
        shown = gain_map(study.data, entry, comparison.baseline)
        maps.draw(shown, key="gains", width=_map_width(), above=260)
    with right:
        st.markdown(messages.bullets(entry.gains_and_losses))
        table, ends = comparison.by_area(entry), _AREAS_AT_EACH_END
        if len(table) <= 2 * ends + 2:
            figures.table(table)
            return
        messages.caption("The largest losses, and the largest gains.")
        figures.table(table.iloc[[*range(ends), *range(-ends, 0)]])
    with st.expander(f"All {counted(len(table), comparison.area_kind)}"):
        figures.table(table)


def will_it_last(study: Study, comparison: Comparison, entry: Entry) -> None:
    left, right = _halves() if entry.sites else (st.container(), None)
    is_simulated = entry.scenario.outcome and comparison.baseline.scenario.outcome
    with left:
        if entry.outlook:
            st.markdown(messages.bullets(entry.outlook))
        if comparison.pending:
            st.caption("More demand is still to be tried.")
        elif not is_simulated:
            st.caption("Simulate both scenarios to try them with more demand.")
        with st.container(horizontal=True):
            if is_simulated:
                judging_form.growth(study)
            if entry.sites is None and entry.words.has_stations:
                _offer_sites(study, comparison, entry)
    if right:
        with right:
            shown = site_map(study.data, entry, comparison.baseline)
            maps.draw(shown, key="sites", width=_map_width(), above=260)


def _offer_sites(study: Study, comparison: Comparison, entry: Entry) -> None:
    if presses.button(
        "Would other periods choose the same sites?",
        icon=":material/casino:",
        disabled=not can_resample(study.data.region, entry.scenario),
        help="Optimises the plan again on samples of the days. It takes an optimised plan.",
    ):
        _start(study, comparison, sites=True)


def _halves() -> Sequence[DeltaGenerator]:
    """Side by side, unless that would cramp a table."""
    return [st.container(), st.container()] if window.is_narrow() else st.columns(2, gap="medium")


def _map_width() -> int:
    return window.page_width() if window.is_narrow() else window.page_width() // 2 - window.GAP
