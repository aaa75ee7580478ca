"""A sweep's curve and table, which fill in while it runs."""

import math

import pandas as pd
import streamlit as st

from hexbeat.background import jobs
from hexbeat.background.sweeps import (
    Sweep,
    curve,
    delete_sweep,
    keep_case,
    sweep_display,
    sweep_table,
    sweeps_of,
)
from hexbeat.background.sweeps.curves import measures_for
from hexbeat.background.sweeps.findings import cheapest, finding
from hexbeat.common.figures import MISSING
from hexbeat.common.text import counted, escape_markdown, quoted
from hexbeat.common.words import words_for
from hexbeat.dashboard.compare import sweep_form
from hexbeat.dashboard.districts import plan_form
from hexbeat.dashboard.shell import layout, navigation
from hexbeat.dashboard.widgets import choosing, figures, messages, picks, session
from hexbeat.results.charts import trade_off_chart
from hexbeat.studies import Study

_SHARED_FLEET = (
    "The plans share one number of vehicles. More stations shorten the drives but leave fewer "
    "vehicles at each, so response times can also rise."
)
_OWN_CREWS = "Crews come and go with their stations, so the plans differ in vehicles too."


def draw(study: Study) -> None:
    sweeps = {sweep.id: sweep for sweep in sweeps_of(study)}
    say = words_for(study.data.region).say
    if not sweeps:
        layout.empty(
            say("What does each further station buy?"),
            "A sweep optimises a plan for every combination of the values that you choose, and "
            "draws the trade-off. Choose the values and press **Optimise**.",
        )
        return
    ids, wanted = list(sweeps), session.recall(study, "sweep")
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        chosen = picks.one(
            "Sweep",
            ids,
            ids.index(wanted) if wanted in ids else 0,
            lambda each: f"{len(ids) - ids.index(each)}. {sweeps[each].title}",
            key=f"sweep.{wanted}.{hash(tuple(ids))}",
            then=lambda picked: session.keep(study, "sweep", picked),
        )
        sweep = sweeps[chosen]
        labels = {name: say(label) for name, label in measures_for(sweep).items()}
        own_key = f"sweep-measure.{next(iter(labels))}"  # each question opens on its own answer
        measure = choosing.one_of("Measure", labels, key=own_key, width=310)
        running = any(job.kind == "sweep" for job in jobs.running(study))
        if st.button("Delete", icon=":material/delete:", disabled=running):
            _delete(study, sweep)
    st.fragment(_results, run_every=2 if running else None)(study, sweep, measure, running)


def _results(study: Study, sweep: Sweep, measure: str, running: bool) -> None:
    table = sweep_table(study, sweep)
    solved = table["objective"].notna()
    say = words_for(study.data.region).say
    if found := finding(sweep, table):
        st.info(escape_markdown(say(found)), icon=":material/lightbulb:")
    if table[measure].notna().any():
        drawn = trade_off_chart(**curve(study, sweep, measure))
        figures.chart("The trade-off", drawn, say(_on_vehicles(sweep, table)))
    lacking = int((table["status"].eq("waiting") | table["stale"]).sum())
    if lacking and not running and st.button(f"Resume: {counted(lacking, 'plan')} to do"):
        with messages.reporting():
            sweep_form.start(study, sweep, st.session_state.get("scheduler", ""))
    figures.table(sweep_display(table, study.data.region).map(_written))
    if solved.any() and not running:
        cases = sweep.cases()
        labels = {
            row: plan_form.describe(cases[row], study.data.region)
            for row in sorted(range(len(cases)), key=lambda row: row != cheapest(table))
            if solved.iloc[row]
        }
        with st.container(horizontal=True, vertical_alignment="bottom"):
            row = choosing.one_of("Plan to look at", labels, key=f"case.{sweep.id}", width=460)
            pressed = st.button("Keep it as a scenario", icon=":material/hexagon:")
        if pressed:
            with messages.reporting():
                session.show_scenario(
                    keep_case(study, sweep, row, study.free_name(labels[row])).name
                )
                choosing.compare_next(study, None)
                navigation.go("Districts")


def _on_vehicles(sweep: Sweep, table: pd.DataFrame) -> str:
    if not (sweep.simulates and "stations" in sweep.axes):
        return ""
    return _SHARED_FLEET if table["vehicles"].round(1).nunique() <= 1 else _OWN_CREWS


def _written(value: object) -> str:
    if isinstance(value, float):
        return MISSING if math.isnan(value) else f"{value:g}"
    return str(value)


@st.dialog("Delete the sweep?")
def _delete(study: Study, sweep: Sweep) -> None:
    if messages.confirmed(f"{quoted(sweep.title)} will be gone, but for scenarios kept from it."):
        with messages.reporting():
            delete_sweep(study, sweep)
            st.rerun()
