"""Compare: scenarios side by side, and sweeps over a setting."""

from hexbeat.dashboard.compare import comparison_view, sweep_form, sweep_view
from hexbeat.dashboard.shell import layout

SCENARIOS, SWEEP = "Side by side", "Sweep"

layout.heading("Compare", "Which plan is better, by how much, and how surely.")
study = layout.require_data()
opened, tab = layout.tab([SCENARIOS, SWEEP], key="comparing")
with tab:
    if opened == SCENARIOS:
        comparison_view.draw(study)
    else:
        panel, result = layout.panel_and_result()
        with panel:
            sweep_form.draw(study)
        with result:
            sweep_view.draw(study)
