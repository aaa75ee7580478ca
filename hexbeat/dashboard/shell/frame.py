"""What surrounds every page: the styles and the bar of pages."""

import streamlit as st
from streamlit.navigation.page import Page

from hexbeat.common.locations import ASSETS
from hexbeat.common.text import escape_markdown, shorten
from hexbeat.dashboard.shell import navigation
from hexbeat.dashboard.widgets import inbox, maps, session, window

_LOGO = ASSETS / "dashboard" / "logo.svg"


def draw(page: Page) -> None:
    st.set_page_config(page_title=f"{page.title} · Hexbeat", page_icon=str(_LOGO), layout="wide")
    st.html(ASSETS / "dashboard" / "style.css")
    st.html(ASSETS / "dashboard" / "map" / "map.css")
    with st.container(key="unseen"):
        window.measure()
        inbox.receive()
    with st.container(key="bar", horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.image(str(_LOGO), width=30)
        st.container(key="brand", width="content").markdown("Hexbeat")
        for title in navigation.PAGES:
            with st.container(key="here" if title == page.title else None, width="content"):
                navigation.link(title)
        st.space("stretch")
        if study := session.study_if_any():
            name = escape_markdown(shorten(study.name, 32))
            st.caption(f"Study: **{name}**", width="content")
        with st.popover("Map", icon=":material/layers:", type="tertiary"):
            st.toggle("Online street map behind the cells", key="tiles")
            st.caption(
                f"It is fetched from {escape_markdown(maps.tile_host())}, which then learns which "
                "area you look at, though none of your data. With this off, nothing leaves this "
                "machine."
            )
