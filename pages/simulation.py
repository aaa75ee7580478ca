"""Simulation: replaying the incidents against a plan."""

from hexbeat.dashboard.shell import layout, scenario_bar
from hexbeat.dashboard.simulation import outcome_view, simulation_form, standard_panel

layout.heading("Simulation", "Replay your incidents against a plan, vehicle by vehicle.")
study = layout.require_data()
if not study.data.region.incidents.has_time_of_day:
    layout.dead_end(
        "These incidents cannot be simulated",
        "They have dates but no time of day. Plans can still be optimised, compared by driving "
        "time and exported. To simulate, upload a file with the time of each call.",
        go_to="Data",
    )
names = layout.require_scenarios(study)
panel, result = layout.panel_and_result()
with result:
    scenario = scenario_bar.pick(study, names)
with panel:
    form = simulation_form.draw(study, scenario)
with result:
    if scenario.outcome:
        outcome_view.draw(study, scenario, scenario.outcome, form)
    else:
        layout.empty(
            "This scenario has not been simulated",
            "Press **Simulate** to see its response times and what its vehicles do all day. "
            "The settings work as they stand.",
        )
    standard_panel.draw(study, scenario, form)
