"""The optimiser's settings, from the question asked down to the rarest limit."""

from typing import Any

import streamlit as st

from districting import PlanSettings, Region
from hexbeat import work
from hexbeat.background import jobs
from hexbeat.background.sweeps.steps import STEP_QUESTIONS, steps_after
from hexbeat.common.locations import ASSETS
from hexbeat.common.text import counted, quoted
from hexbeat.common.words import words_for
from hexbeat.dashboard.districts import plan_question
from hexbeat.dashboard.shell import navigation
from hexbeat.dashboard.simulation import simulation_form
from hexbeat.dashboard.widgets import choosing, messages, presses, session, uploads
from hexbeat.dashboard.widgets.forms import Form
from hexbeat.model.presets import default_settings
from hexbeat.model.scenario import Scenario
from hexbeat.reading.geodata import PLAN_SUFFIXES
from hexbeat.studies import Study
from hexbeat.studies.inputs import fingerprint

SHAPES = {"C0": "Any shape", "C1": "One piece", "C2": "Compact", "C3": "Very compact"}

_BALANCE_HELP = "Each workload stays within this many per cent of the mean."
_CHANGE_HELP = "At most this many per cent of incidents lie in another district than today."
_SHAPES_OF_AREAS = (
    "C0: any shape. C1: in one piece, which suits most areas. C2: each area touches two of its "
    "own that lie further in, so there are no thin arms. C3: as C2, but an area with exactly six "
    "neighbours needs three of them."
)


def form_of(study: Study) -> Form[PlanSettings]:
    region = study.data.region
    return Form(study, "plan", default_settings(region), basis=_basis(region))


def effort_of(study: Study) -> Form[work.Effort]:
    return Form(study, "effort", work.INTERACTIVE)


def describe(settings: PlanSettings, region: Region | None = None) -> str:
    """The main settings in a line: `8 stations, 1 may move, compact (C2)`."""
    phrases = {
        "moves": f"{settings.moves or 'none'} may move",
        "constraints": f"{SHAPES[settings.constraints].lower()} ({settings.constraints})",
        "support": f"{settings.support} nearby",
        "max_drive": f"drives up to {settings.max_drive or 0:g} min",
        "balance": f"workload ±{100 * (settings.balance or 0):g}%",
        "max_change": f"up to {100 * (settings.max_change or 0):g}% change",
        "objective": f"most reached in {settings.cover_minutes or 0:g} min"
        if settings.objective == "coverage"
        else "most even work",
    }
    given = {"constraints", *settings.model_dump(exclude_defaults=True)}
    limits = (phrase for name, phrase in phrases.items() if name in given)
    noun = _counted_noun(region) if region else "station"
    return ", ".join([counted(settings.stations, noun), *limits])


def _counted_noun(region: Region) -> str:
    words = words_for(region)
    return words.station if words.has_stations else words.district


def draw(study: Study, shown: Scenario | None) -> None:
    form, effort, region = form_of(study), effort_of(study), study.data.region
    _offer_band(form, effort)
    place_of_question, has_stations = st.container(), words_for(region).has_stations
    aim = plan_question.aim_in(form.values)
    limits: dict[str, dict[str, Any]] = {
        "max_drive": {"blank": "No limit"},
        "balance": {"blank": "No limit", "help": _BALANCE_HELP},
        **({"support": {}, "support_minutes": {}} if has_stations else {}),
        **({"max_change": {"blank": "Any", "help": _CHANGE_HELP}} if study.data.current else {}),
        "cover_minutes": {},
    }
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom", gap="xsmall"):
        if has_stations:
            form.field("stations", width=156 if region.stations else "stretch")
            if region.stations:
                form.field("moves", blank="All")
        else:
            form.field("stations", label="Number of beats (p)", help="Each gets its own cars.")
            form.field("balance", **limits.pop("balance"))
    asked_for = {"coverage": "cover_minutes", "change": "max_change"}.get(aim or "", "")
    if asked_for in limits:
        form.field(asked_for, **limits.pop(asked_for))
    with place_of_question:
        stem = plan_question.draw(form, region)
    _shape(form, region)
    with st.expander("Limits"):
        for name, options in limits.items():
            form.field(name, **options)
    with st.expander("Sites, weights and effort" if has_stations else "Weights and effort"):
        if has_stations:
            _sites(form, region)
        _offer_to_drop(form)
        if len(region.incidents.priority_names) > 1:
            form.by_priority("priority_weights", region.incidents.priority_names, 1.0)
        for name in ("base_weight", "start", "end"):
            form.field(name)
        effort.field("time_limit", blank="No limit")
        effort.field("gap", help="Stop once no plan can be better by more than this.")
    _start(form, effort, stem)
    if shown:
        _offer_steps(study, shown)
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        if (
            shown
            and shown.settings
            and st.button("Use the settings of the scenario shown", type="tertiary")
        ):
            form.load(**shown.settings.model_dump(mode="json"))
            st.rerun()
        st.button("Reset", type="tertiary", on_click=form.forget)


def _basis(region: Region) -> str:
    """Settings name cells and priorities, and are of no use once those have changed."""
    names, beats = region.incidents.priority_names, not words_for(region).has_stations
    return fingerprint(region.cell_ids, region.station_cells, names, *(["beats"] if beats else []))


def _shape(form: Form[PlanSettings], region: Region) -> None:
    declared, hexagons = PlanSettings.model_fields["constraints"], region.cell_kind == "hexagons"
    meaning = f"{declared.description} Each picture shows a district that its rule still allows."
    with st.container(key="shape", gap="xxsmall"):
        chosen = st.segmented_control(
            str(declared.title).replace("District", words_for(region).district.capitalize()),
            list(SHAPES),
            default=form.values["constraints"],
            required=True,
            format_func=lambda rule: f"{SHAPES[rule]}  \n({rule})",
            key=form.key("constraints"),
            help=f"{meaning if hexagons else _SHAPES_OF_AREAS} Stricter shapes cost a little "
            "driving time.",
            width="stretch",
        )
        if hexagons:
            picture = str(ASSETS / "dashboard" / "shapes.svg")
            st.image(picture, width="stretch", alt="The four shapes")
    form.set("constraints", chosen)


def _sites(form: Form[PlanSettings], region: Region) -> None:
    today = {region.cell_ids[station.cell]: station.name for station in region.stations}
    for name in ("required", "barred"):
        marked = {cell: f"Cell {cell}" for cell in form.values[name] if cell not in today}
        form.field(name, choices=today | marked, placeholder="None")
    st.caption("To keep or bar any other cell, or tie cells to a station, edit on the map.")
    declared = PlanSettings.model_fields["candidates"]
    uploads.uploader(
        str(declared.title),
        lambda files: form.load(
            candidates=list(work.read_candidates(form.study, files[0], tell=messages.later))
        ),
        key="candidates",
        suffixes=PLAN_SUFFIXES,
        help=f"{declared.description} Give points or areas in a GIS file, or cell ids, one a line.",
    )


def _offer_to_drop(form: Form[PlanSettings]) -> None:
    for name, noun in (("tied", "tied cell"), ("candidates", "candidate site")):
        if form.values[name] and st.button(f"Drop the {counted(len(form.values[name]), noun)}"):
            form.load(**{name: PlanSettings.model_fields[name].default})
            st.rerun()


def _offer_band(form: Form[PlanSettings], effort: Form[work.Effort]) -> None:
    """Where the last band had no plan, one press optimises again with the narrowest that has."""
    job = next((job for job in jobs.jobs_of(form.study) if job.kind == "solve"), None)
    if job is None or (status := job.status()).state != "failed" or not status.narrowest_band:
        return
    label = f"Optimise with a band of {100 * status.narrowest_band:g}%"
    if presses.button(label, type="primary", icon=":material/balance:", width="stretch"):
        with messages.reporting():
            settings = PlanSettings(**job.arguments["settings"])
            form.load(**settings.model_dump(mode="json") | {"balance": status.narrowest_band})
            _optimise(form, effort, job.names[0], simulate=bool(job.arguments["simulation"]))


def _offer_steps(study: Study, shown: Scenario) -> None:
    sweep = shown.settings and shown.result and steps_after(shown.settings, shown.result)
    if not sweep:
        return
    [axis] = sweep.axes or ["balance"]
    if presses.button(STEP_QUESTIONS[axis], icon=":material/show_chart:", width="stretch"):
        with messages.reporting():
            jobs.start_sweep(study, sweep)
            session.keep(study, "sweep", sweep.id)
            session.keep(study, "sweep-question", axis)
            session.want_tab("Sweep")
            navigation.go("Compare")


def _start(form: Form[PlanSettings], effort: Form[work.Effort], stem: str) -> None:
    study = form.study
    shape = SHAPES[form.values["constraints"]].lower()
    number = counted(form.values["stations"], _counted_noun(study.data.region))
    suggestion = study.free_name(stem or f"{number}, {shape}")
    key = f"new-name.{session.revision('new-name')}"
    name = st.text_input("Name of the new scenario", placeholder=suggestion, key=key).strip()
    if name in study.names():
        messages.caption(f"This replaces the scenario {quoted(name)}.")
    with st.container(horizontal=True, vertical_alignment="center"):
        pressed = presses.button("Optimise", type="primary", icon=":material/play_arrow:")
        simulate = choosing.then_simulate(study, "and simulate", key="simulate-after")
    if pressed:
        with messages.reporting():
            _optimise(form, effort, name or suggestion, simulate=simulate)


def _optimise(
    form: Form[PlanSettings], effort: Form[work.Effort], name: str, *, simulate: bool
) -> None:
    study = form.study
    simulation = simulation_form.form_of(study).settings() if simulate else None
    jobs.start_solve(study, name, form.settings(), effort.settings(), simulation=simulation)
    session.revise("new-name")
    choosing.show_new(study, name)
