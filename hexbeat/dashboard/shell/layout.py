"""Arrangements that several pages share."""

from contextlib import suppress
from typing import NoReturn

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from districting import InputError
from hexbeat.background import jobs
from hexbeat.common.words import words_for
from hexbeat.dashboard.shell import navigation, next_step
from hexbeat.dashboard.widgets import session, window
from hexbeat.studies import Study


def heading(title: str, purpose: str) -> None:
    """The top of every page but the first."""
    navigation.through_app()
    with st.container(key="heading", horizontal=True, vertical_alignment="bottom"):
        st.title(title, anchor=False, width="content")
        subtitle = st.container(key="purpose", width="content")
        with suppress(InputError):  # the page itself reports a damaged study
            if (study := session.open_study()) and study.has_data:
                purpose = words_for(study.data.region).say(purpose)
                next_step.draw(study, title)
        subtitle.caption(purpose, width="content")


def panel_and_result() -> tuple[DeltaGenerator, DeltaGenerator]:
    """Settings on the left, and what they lead to on the right."""
    row = st.container(horizontal=True, gap=window.GAP)
    panel = row.container(key="panel", border=True, width=window.panel_width())
    beside = window.result_width() < window.page_width()
    return panel, row.container(key="result", width="stretch" if beside else window.page_width())


def tab(labels: list[str], *, key: str, default: str | None = None) -> tuple[str, DeltaGenerator]:
    """The open one of some tabs, so that the others cost no time."""
    if wanted := session.wanted_tab(labels):
        st.session_state[key] = wanted
    tabs = st.tabs(labels, key=key, default=default, on_change="rerun")
    opened = next((at for at, each in enumerate(tabs) if each.open), 0)
    return labels[opened], tabs[opened]


def empty(title: str, advice: str, *, go_to: str | None = None) -> None:
    """In place of a result: why there is none, and what to do next."""
    with st.container(key="empty", border=True, horizontal_alignment="center"):
        st.subheader(title, anchor=False, text_alignment="center")
        st.markdown(advice, text_alignment="center")
        if go_to and st.button(f"Go to {go_to}", type="primary", icon=navigation.PAGES[go_to]):
            navigation.go(go_to)


def dead_end(title: str, advice: str, *, go_to: str | None = None) -> NoReturn:
    """`empty` for a whole page."""
    empty(title, advice, go_to=go_to)
    st.stop()


def require_study() -> Study:
    """The open study. Without one, the page ends here."""
    study = session.open_study()
    if study is None:
        dead_end("No study is open", "Open the demo or a study, or start a new one.", go_to="Start")
    return study


def require_data() -> Study:
    """The open study, once it has cells."""
    study = require_study()
    if study.has_data:
        return study
    if any(job.kind in ("build", "demo") for job in jobs.running(study)):
        dead_end("The study is being built", "This page fills in as soon as that is done.")
    dead_end("This study has no data yet", "Upload your incidents first.", go_to="Data")


def require_scenarios(study: Study) -> list[str]:
    """The names of the study's scenarios, once it has any."""
    if not (names := study.names()):
        dead_end("There is no scenario yet", "Optimise or import a plan first.", go_to="Districts")
    return names
