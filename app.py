"""The dashboard's entry: theme, navigation, and the work that runs in the background."""

import streamlit as st

from hexbeat.background.jobs import keep_worker_ready
from hexbeat.dashboard.shell import frame, job_panel, navigation
from hexbeat.dashboard.widgets import messages

page = navigation.current_page()
frame.draw(page)
keep_worker_ready()
with st.container(key="floating"), messages.reporting():
    job_panel.draw()
    messages.show_pending()
with messages.reporting():
    page.run()
