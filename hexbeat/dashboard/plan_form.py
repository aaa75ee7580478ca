"""The optimiser's settings, from the question asked down to the rarest limit."""

import streamlit as st

from districting import PlanSettings, Region
from hexbeat import jobs, work
from hexbeat.dashboard import choosing, messages, presses, session, simulation_form, uploads
from hexbeat.dashboard.forms import Form
from hexbeat.locations import ASSETS
from hexbeat.presets import PRESETS, default_settings, preset_settings, presets_for
from hexbeat.reading.geodata import PLAN_SUFFIXES
from hexbeat.scenario import Scenario
from hexbeat.studies import Study
from hexbeat.studies.inputs import fingerprint
from hexbeat.text import counted, quoted

SHAPES = {"C0": "Any shape", "C1": "One piece", "C2": "Compact", "C3": "Very compact"}

_OWN = "own"
_BALANCE_HELP = "Each district's workload stays within this many per cent of the mean."


def form_of(study: Study) -> Form[PlanSettings]:
    region = study.data.region
    return Form(study, "plan", default_settings(region), basis=_basis(region))


def effort_of(study: Study) -> Form[work.Effort]:
    return Form(study, "effort", work.INTERACTIVE)


def describe(settings: PlanSettings) -> str:
    """The main settings in a line: `8 stations, 1 may move, compact (C2)`."""
    phrases = {
        "moves": f"{settings.moves or 'none'} may move",
        "constraints": f"{SHAPES[settings.constraints].lower()} ({settings.constraints})",
        "support": f"{settings.support} nearby",
        "max_drive": f"drives up to {settings.max_drive or 0:g} min",
        "balance": f"workload ±{100 * (settings.balance or 0):g}%",
    }
    given = {"constraints", *settings.model_dump(exclude_defaults=True)}
    limits = (phrase for name, phrase in phrases.items() if name in given)
    return ", ".join([counted(settings.stations, "station"), *limits])


def draw(study: Study, shown: Scenario | None) -> None:
    form, effort, region = form_of(study), effort_of(study), study.data.region
    place_of_question = st.container()
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom", gap="xsmall"):
        form.field("stations", width=156 if region.stations else "stretch")
        if region.stations:
            form.field("moves", blank="All")
    with place_of_question:
        question = _question(form, region)
    _shape(form)
    with st.expander("Limits"):
        form.field("max_drive", blank="No limit")
        form.field("balance", blank="No limit", help=_BALANCE_HELP)
        form.field("support")
        form.field("support_minutes")
    with st.expander("Sites, weights and effort"):
        _sites(form, region)
        if len(region.incidents.priority_names) > 1:
            form.by_priority("priority_weights", region.incidents.priority_names, 1.0)
        for name in ("base_weight", "start", "end"):
            form.field(name)
        effort.field("time_limit", blank="No limit")
        effort.field("gap", help="Stop once no plan can be better by more than this.")
    _start(form, effort, question)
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
    return fingerprint(region.cell_ids, region.station_cells, region.incidents.priority_names)


def _question(form: Form[PlanSettings], region: Region) -> str:
    """The preset that the numbers amount to. Picking another sets the numbers."""
    numbers = {}
    for key in presets_for(region):
        preset = preset_settings(key, region)
        numbers[key] = {"stations": preset.stations, "moves": preset.moves}
    entered = {name: form.values[name] for name in ("stations", "moves")}
    afresh = "afresh" if entered["moves"] is None else _OWN
    matching = next((key for key in numbers if numbers[key] == entered), afresh)
    if len(numbers) < 2:
        return matching
    labels = {key: PRESETS[key].label for key in numbers}
    labels |= {_OWN: "My own numbers"} if matching == _OWN else {}
    key = form.key(f"question.{matching}")
    st.selectbox(
        "Your question",
        list(labels),
        list(labels).index(matching),
        labels.__getitem__,
        key=key,
        on_change=lambda: form.load(**numbers.get(st.session_state[key], {})),
        help="\n".join(f"- **{PRESETS[each].label}:** {PRESETS[each].help}" for each in numbers),
    )
    return matching


def _shape(form: Form[PlanSettings]) -> None:
    declared = PlanSettings.model_fields["constraints"]
    with st.container(key="shape", gap="xxsmall"):
        chosen = st.segmented_control(
            str(declared.title),
            list(SHAPES),
            default=form.values["constraints"],
            required=True,
            format_func=lambda rule: f"{SHAPES[rule]}  \n({rule})",
            key=form.key("constraints"),
            help=f"{declared.description} Each picture shows a district that its rule still "
            "allows. Stricter shapes cost a little driving time.",
            width="stretch",
        )
        st.image(str(ASSETS / "dashboard" / "shapes.svg"), width="stretch", alt="The four shapes")
    form.set("constraints", chosen)


def _sites(form: Form[PlanSettings], region: Region) -> None:
    today = {region.cell_ids[station.cell]: station.name for station in region.stations}
    for name in ("required", "barred"):
        marked = {cell: f"Cell {cell}" for cell in form.values[name] if cell not in today}
        form.field(name, choices=today | marked, placeholder="None")
    st.caption("To keep or bar any other cell, or tie cells to a station, edit on the map.")
    for name, noun in (("tied", "tied cell"), ("candidates", "candidate site")):
        if form.values[name] and st.button(f"Drop the {counted(len(form.values[name]), noun)}"):
            form.load(**{name: PlanSettings.model_fields[name].default})
            st.rerun()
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


def _start(form: Form[PlanSettings], effort: Form[work.Effort], question: str) -> None:
    study = form.study
    shape = SHAPES[form.values["constraints"]].lower()
    stem = f"{counted(form.values['stations'], 'station')}, {shape}"
    if question not in (_OWN, "afresh"):
        stem = PRESETS[question].scenario_name
    suggestion = study.free_name(stem)
    key = f"new-name.{session.revision('new-name')}"
    name = st.text_input("Name of the new scenario", placeholder=suggestion, key=key).strip()
    if name in study.names():
        messages.caption(f"This replaces the scenario {quoted(name)}.")
    with st.container(horizontal=True, vertical_alignment="center"):
        pressed = presses.button("Optimise", type="primary", icon=":material/play_arrow:")
        simulate = choosing.then_simulate(study, "and simulate", key="simulate-after")
    if pressed:
        with messages.reporting():
            simulation = simulation_form.form_of(study).settings() if simulate else None
            name = name or suggestion
            jobs.start_solve(study, name, form.settings(), effort.settings(), simulation=simulation)
            session.revise("new-name")
            choosing.show_new(study, name)
