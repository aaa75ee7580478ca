"""Districts: optimising a plan, and editing it on the map."""

import streamlit as st

from hexbeat.dashboard.districts import edit_panel, plan_form, plan_view
from hexbeat.dashboard.shell import layout, scenario_bar

OPTIMISE, EDIT = "Optimise", "Edit on the map"

layout.heading("Districts", "Find the best stations and districts, or change them by hand.")
study = layout.require_data()
names = study.names()
solving = plan_view.watched_job(study)
panel, result = layout.panel_and_result()

scenario = None
if not solving:
    with result, st.container(key="scenarios", horizontal=True, gap="xsmall"):
        if names:
            scenario = scenario_bar.pick(study, names)
            scenario_bar.manage(study, scenario.name)
        scenario_bar.offer_import(study)

with panel:
    opened, tab = layout.tab([OPTIMISE, EDIT], key="mode")
    with tab:
        if opened == OPTIMISE:
            plan_form.draw(study, scenario)
        elif scenario:
            edit_panel.draw(study, scenario)
        elif solving:
            st.caption("You can edit the plan once it is optimised, or once you press **Stop**.")
        else:
            st.caption("Once there is a plan, you can change it here by painting on the map.")

with result:
    if solving:
        plan_view.best_so_far(study, solving)
    elif scenario:
        plan_view.draw(study, scenario, panel if opened == EDIT else None)
    else:
        plan_view.before_any(study)
