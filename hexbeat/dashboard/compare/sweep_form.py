"""Setting up a sweep: one optimisation for each combination of some settings."""

from typing import TypeVar

import streamlit as st

from districting import PlanSettings
from hexbeat.background import jobs
from hexbeat.background.sweeps import Sweep
from hexbeat.common.text import counted
from hexbeat.dashboard.districts import plan_form
from hexbeat.dashboard.simulation import simulation_form
from hexbeat.dashboard.widgets import choosing, messages, presses, session
from hexbeat.studies import Study

T = TypeVar("T")

_ALL = -1
_MOST_NEARBY = 6


def draw(study: Study) -> None:
    plan, region = plan_form.form_of(study), study.data.region
    today, usual = len(region.stations), plan.values["stations"]
    most = min(len(region), max(2 * usual, 2 * today, 40))
    around = [number for number in range(usual - 3, usual + 2) if 1 <= number <= most]
    stations = _axis("stations", {n: str(n) for n in range(1, most + 1)}, around)
    moves = [_ALL]
    if today:
        moves = _axis("moves", {_ALL: "All", **{n: str(n) for n in range(most + 1)}}, [_ALL])
    shapes = {rule: f"{label} ({rule})" for rule, label in plan_form.SHAPES.items()}
    constraints = _axis("constraints", shapes, [plan.values["constraints"]])
    with st.expander("Stations nearby, and a cluster"):
        support = _axis("support", {n: str(n) for n in range(_MOST_NEARBY)}, [])
        plan.field("support_minutes")
        scheduler = st.text_input(
            "Address of a Dask scheduler",
            placeholder="None: run on this machine",
            help="The study's data is sent to that cluster's workers.",
            key="scheduler",
            persist_state="session",
        )
    simulate = choosing.then_simulate(study, "Simulate each plan", key="simulate-sweep")
    with messages.reporting():
        sweep = Sweep(
            base=plan.settings(),
            stations=tuple(sorted(stations)),
            moves=tuple(None if n == _ALL else n for n in sorted(moves, key=lambda n: (n < 0, n))),
            support=tuple(sorted(support)),
            constraints=tuple(sorted(constraints)),
            simulation=simulation_form.form_of(study).settings() if simulate else None,
            effort=plan_form.effort_of(study).settings(),
        )
        label = f"Optimise {counted(len(sweep.cases()), 'plan')}"
        if presses.button(label, type="primary", icon=":material/play_arrow:", key="run-sweep"):
            start(study, sweep.with_equal_fleets(study.inputs), scheduler)
    st.caption("Everything else is as set on the Districts and Simulation pages.")


def start(study: Study, sweep: Sweep, scheduler: str) -> None:
    """Start a sweep, or carry on with what it lacks."""
    jobs.start_sweep(study, sweep, scheduler.strip() or None)
    session.keep(study, "sweep", sweep.id)
    st.rerun()


def _axis(name: str, choices: dict[T, str], default: list[T]) -> list[T]:
    declared = PlanSettings.model_fields[name]
    return st.multiselect(
        str(declared.title),
        list(choices),
        default,
        choices.__getitem__,
        key=f"axis.{st.query_params.get('study')}.{name}",
        help=declared.description,
        placeholder="As on the Districts page",
        select_all=False,
        wrap=True,
        persist_state="session",
    )
