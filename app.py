"""The dashboard's entry: theme, navigation, and the work that runs in the background."""

import streamlit as st

from hexbeat.dashboard import frame, job_panel, messages, navigation
from hexbeat.jobs import keep_worker_ready

page = navigation.current_page()
frame.draw(page)
keep_worker_ready()
with st.container(key="floating"), messages.reporting():
    job_panel.draw()
    messages.show_pending()
with messages.reporting():
    page.run()
