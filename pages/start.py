"""Start: what Hexbeat does, and the way into the demo or a study."""

import streamlit as st

from hexbeat.common.locations import ASSETS
from hexbeat.dashboard.shell import library, navigation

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
    st.caption("The demo is a synthetic city. Your own files stay on this machine.")
with picture:
    st.image(
        str(ASSETS / "dashboard" / "demo-map.png"),
        width="stretch",
        alt="The demo city's hexagons, coloured by district, with a station in each",
    )
library.studies()

questions = {
    "How good is today's layout?": "Your own incidents are replayed, with "
    "shifts, traffic and help between stations, and checked against your records.",
    "What would a change gain?": "Redraw the borders, or move, add or close a station. Each "
    "plan comes with a proof of how close it is to the best possible.",
    "How do I convince the chief?": "Set plans side by side, with confidence intervals. Take "
    "away maps to print, GIS files, spreadsheets and a report.",
}
st.space("small")
for column, (question, answer) in zip(st.columns(3, gap="large"), questions.items(), strict=True):
    column.subheader(question, anchor=False)
    column.markdown(answer)
