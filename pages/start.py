"""Start: what Hexbeat does, and the way into the demo or a study."""

import streamlit as st

from hexbeat.dashboard import library, navigation
from hexbeat.locations import ASSETS

navigation.through_app()
words, picture = st.columns([5, 6], gap="large", vertical_alignment="center")
with words:
    with st.container(key="pitch"):
        st.title("Where should the stations stand, and whom should each serve?", anchor=False)
        st.markdown(
            "Hexbeat takes the incident records of a police, fire or ambulance service. It finds "
            "the station sites and districts with the shortest drives, replays your incidents "
            "against them, and tells you what they gain over today's layout, and how surely."
        )
    with st.container(horizontal=True):
        library.offer_demo()
        library.offer_new()
        library.offer_upload()
    st.caption(
        "The demo is a synthetic city: it opens on today's layout beside a better one. "
        "Your own files stay on this machine."
    )
with picture:
    st.image(
        str(ASSETS / "dashboard" / "demo-map.png"),
        width="stretch",
        alt="The demo city's hexagons, coloured by district, with a station in each",
    )
library.studies()
