"""Export: maps, GIS files, tables and the report."""

import streamlit as st

from hexbeat.dashboard.compare import verdict_view
from hexbeat.dashboard.export import downloads
from hexbeat.dashboard.shell import layout, library, scenario_bar
from hexbeat.dashboard.widgets import choosing
from hexbeat.results.exports import views_for

ONE, SEVERAL = "One scenario", "A comparison"

layout.heading("Export", "Maps to print, files for your GIS and spreadsheet, a brief and a report.")
study = layout.require_data()
names = layout.require_scenarios(study)
panel, result = layout.panel_and_result()
with panel:
    subject = st.segmented_control(
        "What to export",
        [ONE, SEVERAL] if len(names) > 1 else [ONE],
        default=ONE,
        required=True,
        width="stretch",
        key="exporting",
        persist_state="session",
    )
    if subject == ONE:
        scenarios = [scenario_bar.pick(study, names)]
    else:
        scenarios = choosing.compared(study, names) or [study.scenario(names[0])]
    comparison = downloads.compared(study, scenarios)
    views = views_for(study.data, scenarios)
    if not (comparison and any(entry.sites for entry in comparison.others)):
        views.pop("sites", None)  # they take minutes, and are asked for on the Compare page
    view = st.selectbox("The map shows", list(views), format_func=views.__getitem__)
    title = st.text_input("Title", placeholder="From the scenarios' names", max_chars=120)
    request = downloads.Request(study, scenarios, view, title or None)
    downloads.buttons(request)
    if comparison is None:
        downloads.dispatch_buttons(request)
    with downloads.row("The whole study, to open on another machine"):
        library.offer_download(study, "Study file")
with result:
    downloads.preview(request, comparison)
    if comparison:
        verdict_view.start_checks(study, comparison)
