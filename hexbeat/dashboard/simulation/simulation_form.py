"""The simulation's settings: vehicles, shifts, traffic and dispatch rules."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from hexbeat import work
from hexbeat.background import jobs
from hexbeat.common.words import words_for
from hexbeat.dashboard.simulation import fleet_table
from hexbeat.dashboard.widgets import fields, messages, presses, session, uploads
from hexbeat.dashboard.widgets.forms import Form
from hexbeat.model.scenario import Scenario
from hexbeat.reading.geodata import TABLE_SUFFIXES
from hexbeat.studies import Study
from hexbeat.work.simulating import same_settings
from simulation import SimulationSettings
from simulation.settings import BY_SERVICE

_POLICIES = {"district": "The district's own first", "nearest": "The nearest free vehicle"}
_STARTS = {"station": "Their station", "beat": "Anywhere in their own area"}
_FREE = {"station": "Once they are back", "scene": "On the spot, and on their way back"}
_STAFFING = {
    "auto": "The best that the study has",
    "table": "My table",
    "recorded": "The vehicles in the records",
    "heuristic": "Fixed shifts, staffed by workload",
    "program": "Optimised shifts and start times",
}
_TRAFFIC = {
    "auto": "The best that the study has",
    "table": "My table or sample routes",
    "recorded": "Fitted to the recorded times",
    "none": "The same at all hours",
}
_STAFFING_TABLE = "Vehicles on duty: a column for each of today's stations, a row for each hour."
_HOURS = {hour: f"{hour:02}:00" for hour in range(24)}
_SHIFTS = {hours: str(hours) for hours in range(1, 25) if 24 % hours == 0}


def form_of(study: Study) -> Form[SimulationSettings]:
    form = Form(study, "simulation", study.simulation_settings())
    # A reset leaves these to the kind of service again, which their types cannot say.
    if isinstance(saved := session.recall(study, "form.simulation"), dict):
        form.values |= {name: None for name in BY_SERVICE if saved.get(name, "") is None}
    return form


def _by_service(form: Form[SimulationSettings], name: str, **options: Any) -> Any:
    """A setting that shows what the kind of service has, until she changes it."""
    usual = SimulationSettings(staffing=form.values["staffing"]).for_region(form.study.data.region)
    given, key = form.values[name], form.key(f"{name}.{getattr(usual, name)}")
    shown = getattr(usual, name) if given is None else given
    declared = SimulationSettings.model_fields[name]
    say = words_for(form.study.data.region).say
    chosen = fields.widget(declared, shown, key, label=say(str(declared.title)), say=say, **options)
    if chosen != shown:
        form.set(name, chosen)
    return chosen


def draw(study: Study, scenario: Scenario) -> Form[SimulationSettings]:
    form = form_of(study)
    form.field("vehicles", blank="Automatic")
    fleet_table.draw(study)
    policies = _POLICIES | {"district": f"The {words_for(study.data.region).district}'s own first"}
    _by_service(form, "policy", choices=policies, help="Whose vehicle goes to an incident.")
    form.field("target_minutes")
    with st.expander("Shifts and staffing"):
        _staffing(form)
    with st.expander("Times and traffic"):
        _traffic(form)
    with st.expander("Dispatch rules"):
        _dispatch(form)
    with st.expander("Runs and period"):
        for name in ("runs", "seed", "start", "end", "staff_start", "staff_end"):
            form.field(name)
    _start(form, scenario)
    return form


def _staffing(form: Form[SimulationSettings]) -> None:
    study = form.study
    form.field("staffing", choices=_STAFFING, help="Where and when the vehicles are on duty.")
    _by_service(form, "minimum_vehicles")
    form.field("shift_hours", choices=_SHIFTS, help="All shifts are equally long.")
    form.field("first_shift_hour", choices=_HOURS, help="For fixed shifts.")
    for name in ("service_level", "extra_shift_starts"):
        form.field(name)
    form.field("other_duties_share", blank="Automatic")
    if form.values["other_duties_share"]:
        form.field("other_duty_minutes")
    if study.data.region.stations:
        _table(
            "staffing",
            words_for(study.data.region).say(_STAFFING_TABLE),
            in_use=study.staffing is not None,
            save=lambda file: work.set_staffing(study, file),
            template=lambda: work.staffing_template(study),
        )


def _traffic(form: Form[SimulationSettings]) -> None:
    study = form.study
    form.field("traffic", choices=_TRAFFIC, help="How driving times vary through the week.")
    for name in ("handling_minutes", "turnout_minutes", "start_up_minutes", "pace"):
        form.field(name, blank="Automatic")
    form.field("traffic_spread", blank="Automatic")
    for name in ("no_area_delays", "scene_factor", "drive_factor"):
        form.field(name)
    _table(
        "traffic",
        "A factor and its spread for each hour. Or sample routes, with the columns day, hour, "
        "base, optimistic and best_guess.",
        in_use=study.traffic is not None,
        save=lambda file: work.set_traffic(study, file),
        template=lambda: work.traffic_template(study),
    )


def _dispatch(form: Form[SimulationSettings]) -> None:
    priorities = form.study.data.region.incidents.priority_names
    up_to = {0: "Never", **{at + 1: name for at, name in enumerate(priorities)}}
    explanation = "For incidents of this priority and more urgent ones."
    starts = {key: words_for(form.study.data.region).say(text) for key, text in _STARTS.items()}
    start = _by_service(form, "start_from", choices=starts, help="The street saves turnout.")
    _by_service(form, "free_from", choices=_FREE, help="When they can take the next incident.")
    form.field("exchange_priority", choices=up_to, blank="All priorities", help=explanation)
    form.field("exchange_minutes")
    form.by_priority("reserve", priorities, 0)
    if start == "station" and form.field("patrol_share"):
        form.field("patrol_priority", choices=up_to, blank="All priorities", help=explanation)
        form.field("patrol_minutes")
    for name in ("backlog_minutes", "unanswered_hours"):
        form.field(name)


def _table(
    kind: str,
    explanation: str,
    *,
    in_use: bool,
    save: Callable[[uploads.File | None], object],
    template: Callable[[], bytes],
) -> None:
    uploads.uploader(
        f"My {kind} table",
        lambda files: save(files[0]),
        key=kind,
        suffixes=TABLE_SUFFIXES,
        help=explanation,
    )
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        st.download_button(
            "The table in use" if in_use else "Template",
            template,
            f"{kind}.csv",
            "text/csv",
            key=f"template.{kind}",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )
        if in_use and st.button("Remove", key=f"remove.{kind}", type="tertiary"):
            save(None)
            st.rerun()


def _start(form: Form[SimulationSettings], scenario: Scenario) -> None:
    study, names = form.study, form.study.names()
    with st.container(horizontal=True, gap="xsmall"):
        one = presses.button("Simulate", type="primary", icon=":material/play_arrow:")
        every = len(names) > 1 and presses.button("Simulate every scenario")
    with messages.reporting():
        settings = form.settings()
        if one or every:
            jobs.start_simulate(study, names if every else [scenario.name], settings)
            st.rerun()
        used = scenario.simulation
        if used and not same_settings(used, settings, study.data.region):
            st.caption("The results shown come from other settings than these.")
    if st.button("Reset", type="tertiary"):
        form.load(**SimulationSettings().model_dump(mode="json"))
        st.rerun()
