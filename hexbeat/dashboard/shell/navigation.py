"""The pages, and the ways from one to another."""

import runpy
from typing import NoReturn

import streamlit as st
from streamlit.navigation.page import Page

from hexbeat.common.locations import SITE

PAGES = {
    "Start": ":material/home:",
    "Data": ":material/database:",
    "Districts": ":material/hexagon:",
    "Simulation": ":material/timer:",
    "Compare": ":material/compare_arrows:",
    "Export": ":material/download:",
}


def current_page() -> Page:
    """The page in the address."""
    st.session_state["navigating"] = True
    return st.navigation([_page(title) for title in PAGES], position="hidden")


def through_app() -> None:
    """A new server that is asked for an inner page runs its file alone, without `app.py`."""
    if not st.session_state.pop("navigating", False):
        runpy.run_path(str(SITE / "app.py"))
        st.stop()


def link(title: str, label: str | None = None) -> None:
    """A link that keeps the study and the scenario, also when opened in another tab."""
    query = st.query_params.to_dict()
    st.page_link(_page(title), label=label or title, icon=PAGES[title], query_params=query)


def go(title: str, study_id: str | None = None) -> NoReturn:
    """Switch to a page, of another study if one is given."""
    query = {"study": study_id} if study_id else st.query_params.to_dict()
    st.switch_page(_page(title), query_params=query)


def _page(title: str) -> Page:
    path = SITE / "pages" / f"{title.lower()}.py"
    # No icon: Streamlit would fetch it from Google, for the browser's tab.
    return st.Page(path, title=title, default=title == "Start")
