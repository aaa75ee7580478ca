"""Setting up a sweep: one optimisation for each combination of some settings."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import streamlit as st

from districting import PlanSettings
from hexbeat.background import jobs
from hexbeat.background.sweeps import Costs, Sweep
from hexbeat.background.sweeps.steps import BANDS, CHANGES, STEP_QUESTIONS
from hexbeat.common.text import counted
from hexbeat.common.words import words_for
from hexbeat.dashboard.districts import plan_form
from hexbeat.dashboard.simulation import simulation_form, standard_panel
from hexbeat.dashboard.widgets import choosing, messages, picks, presses, session
from hexbeat.dashboard.widgets.forms import Form
from hexbeat.studies import Study

T = TypeVar("T")

_QUESTIONS = {
    "stations": "What does each station buy?",
    **STEP_QUESTIONS,
    "mix": "What is the cheapest mix?",
}

_ALL = -1
_MOST_NEARBY = 6
_USUAL_BANDS = (0.05, 0.1, 0.2, 0.3, 0.5)
_NO_COSTS = Costs(station_cost=0, vehicle_hour_cost=0)


def draw(study: Study) -> None:
    plan, words = plan_form.form_of(study), words_for(study.data.region)
    question = _question(study)
    if question == "stations":
        axes = _stations(study, plan, range(-3, 2)) | _moves_and_shapes(study, plan)
    elif question == "mix":
        st.caption(words.say("Each number of stations is placed afresh, and gets its fleet."))
        axes = _stations(study, plan, range(-2, 3))
    else:
        axes = _limits(study, question)
    priced = _standard_and_costs(study) if question == "mix" else None
    nearby = question == "stations" and words.has_stations
    with st.expander("Stations nearby, and a cluster" if nearby else "Run on a cluster"):
        if nearby:
            numbers = {n: str(n) for n in range(_MOST_NEARBY)}
            axes["support"] = _axis(study, "support", numbers, [])
            plan.field("support_minutes")
        scheduler = st.text_input(
            "Address of a Dask scheduler",
            placeholder="None: run on this machine",
            help="The study's data is sent to that cluster's workers.",
            key="scheduler",
            persist_state="session",
        )
    simulate = priced or choosing.then_simulate(study, "Simulate each plan", key="simulate-sweep")
    with messages.reporting():
        sweep = Sweep(
            base=_base(plan, question),
            **axes,
            simulation=simulation_form.form_of(study).settings() if simulate else None,
            effort=plan_form.effort_of(study).settings(),
            **(priced() if priced else {}),
        )
        label = f"Optimise {counted(len(sweep.cases()), 'plan')}"
        if presses.button(label, type="primary", icon=":material/play_arrow:", key="run-sweep"):
            start(study, sweep.with_equal_fleets(study.inputs), scheduler)
        if question in STEP_QUESTIONS:
            messages.caption(f"From: {plan_form.describe(sweep.base, study.data.region)}.")
    st.caption("Everything else is as set on the Districts and Simulation pages.")


def start(study: Study, sweep: Sweep, scheduler: str) -> None:
    """Start a sweep, or carry on with what it lacks."""
    jobs.start_sweep(study, sweep, scheduler.strip() or None)
    session.keep(study, "sweep", sweep.id)
    st.rerun()


def _question(study: Study) -> str:
    region = study.data.region
    needs = {"max_change": bool(study.data.current), "mix": region.incidents.has_time_of_day}
    offered = [key for key in _QUESTIONS if needs.get(key, True)]
    asked = session.recall(study, "sweep-question")
    return picks.one(
        "Your question",
        offered,
        offered.index(asked) if asked in offered else 0,
        lambda each: words_for(region).say(_QUESTIONS[each]),
        key=f"sweep-question.{study.id}.{asked}",
        then=lambda picked: session.keep(study, "sweep-question", picked),
    )


def _base(plan: Form[PlanSettings], question: str) -> PlanSettings:
    """The Districts page's settings, less those that would stand in the question's way."""
    if question == "mix":
        return plan.settings(moves=None, max_change=None)
    if question == "max_change":
        return plan.settings(max_change=None, balance=None)
    if question == "balance":
        is_even = plan.values["objective"] == "balance"
        return plan.settings(balance=None, **({"objective": "drive"} if is_even else {}))
    return plan.settings()


def _stations(study: Study, plan: Form[PlanSettings], around: range) -> dict[str, Any]:
    region, usual = study.data.region, plan.values["stations"]
    most = min(len(region), max(2 * usual, 2 * len(region.stations), 40))
    numbers = {n: str(n) for n in range(1, most + 1)}
    near = [usual + more for more in around if usual + more in numbers]
    return {"stations": _axis(study, "stations", numbers, near)}


def _moves_and_shapes(study: Study, plan: Form[PlanSettings]) -> dict[str, Any]:
    region, moves = study.data.region, [_ALL]
    if region.stations and words_for(region).has_stations:
        most = min(len(region), max(2 * len(region.stations), 40))
        moves = _axis(study, "moves", {_ALL: "All", **{n: str(n) for n in range(most + 1)}}, moves)
    shapes = {rule: f"{label} ({rule})" for rule, label in plan_form.SHAPES.items()}
    return {
        "moves": _with_none_last(moves),
        "constraints": _axis(study, "constraints", shapes, [plan.values["constraints"]]),
    }


def _limits(study: Study, name: str) -> dict[str, Any]:
    shares, usual = (BANDS, _USUAL_BANDS) if name == "balance" else (CHANGES, CHANGES)
    choices = {**{share: f"{share:.0%}" for share in shares}, _ALL: "Any"}
    chosen = _axis(study, name, choices, [*usual, _ALL], help="A plan for each of these limits.")
    return {name: _with_none_last(chosen)}


def _with_none_last(values: Sequence[float]) -> list[float | None]:
    return [*(value for value in values if value != _ALL), *[None] * (_ALL in values)]


def _standard_and_costs(study: Study) -> Callable[[], dict[str, Any]]:
    """Draws the fields. What it returns reads them, and raises `InputError` for bad values."""
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        standard = standard_panel.standard_form(study)
    costs, words = Form(study, "costs", _NO_COSTS), words_for(study.data.region)
    for name, field in Costs.model_fields.items():
        costs.field(name, label=words.say(str(field.title)))
    if not any(costs.values.values()):
        st.caption("Without costs, it shows the vehicles that each plan needs.")
    return lambda: {
        "standard": standard.settings(),
        "costs": costs.settings() if any(costs.values.values()) else None,
    }


def _axis(
    study: Study, name: str, choices: dict[T, str], default: list[T], help: str | None = None
) -> list[T]:
    """The chosen values, in the order of `choices`."""
    declared, words = PlanSettings.model_fields[name], words_for(study.data.region)
    chosen = st.multiselect(
        words.say(str(declared.title)),
        list(choices),
        default,
        choices.__getitem__,
        key=f"axis.{study.id}.{session.recall(study, 'sweep-question', 'stations')}.{name}",
        help=help or words.say(str(declared.description)),
        placeholder="As on the Districts page",
        select_all=False,
        wrap=True,
        persist_state="session",
    )
    return [value for value in choices if value in chosen]
