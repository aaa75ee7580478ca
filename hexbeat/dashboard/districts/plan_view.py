"""A plan on the map, with how good it is, the rules it breaks and its districts' figures."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hexbeat import work
from hexbeat.background import jobs
from hexbeat.background.jobs import Job
from hexbeat.common.figures import amount, mean_drive, proof_label, relative
from hexbeat.common.text import counted, escape_markdown, quoted
from hexbeat.common.words import words_for
from hexbeat.dashboard.districts import edit_panel, plan_form, plan_question
from hexbeat.dashboard.shell import layout
from hexbeat.dashboard.widgets import choosing, figures, maps, messages, window
from hexbeat.model.scenario import Scenario
from hexbeat.model.study_data import StudyData
from hexbeat.results.maps import Map, Marks, change_map, demand_map, district_map, drive_map
from hexbeat.results.maps.content import with_marks
from hexbeat.results.plans import Districts, name_districts
from hexbeat.results.plans.judging import proof_in_words
from hexbeat.studies import Study

_ORIGINS = {"current": "Today's layout", "imported": "Imported", "edited": "Edited by hand"}
_VIEWS = {"districts": "Districts", "drive": "Drive", "demand": "Incidents", "changes": "Changes"}


def draw(study: Study, scenario: Scenario, panel: DeltaGenerator | None = None) -> None:
    """With the editor's `panel`, the map can be edited, and the rules it breaks stand there."""
    data, words = study.data, words_for(study.data.region)
    plans = [scenario.plan, *([data.current] if data.current else [])]
    named, *today = name_districts(data, plans, among=study.plans())
    broken = work.violations(study, scenario) if scenario.origin in ("edited", "imported") else []
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(_verdict(data, scenario, len(broken)), width="stretch")
        views = {
            key: words.say(label) for key, label in _VIEWS.items() if key != "changes" or today
        }
        view = choosing.switch("The map shows", views, key="plan-view")
    plan_question.answer(study, scenario)
    cells = [data.region.cell_ids[cell] for rule in broken for cell in rule.cells]
    shown = _map(data, view, named, today)
    if panel or view == "districts":
        shown = with_marks(shown, _marks(scenario, cells))
    editing = edit_panel.editing(study, scenario, named) if panel else None
    maps.draw(shown, key="plan", width=window.result_width(), editing=editing)
    if broken:
        rules = messages.bullets([words.say(rule.message) for rule in broken])
        place = panel or st.container()
        place.warning(rules, icon=":material/warning:", title="Rules that this plan breaks")
    if panel:
        with panel:
            edit_panel.offer_keys(words)
    if scenario.stale_plan:
        messages.warning("The data has changed since this plan was made. Optimise it again.")
    figures.districts(data, named)
    messages.notes("Notes on this plan", scenario.notes)


def watched_job(study: Study) -> Job | None:
    """The job that is still optimising the scenario in the address."""
    wanted = st.query_params.get("scenario")
    solving = (job for job in jobs.running(study) if job.kind == "solve")
    job = next((job for job in solving if wanted in (None, job.names[0])), None)
    saved = job and job.names[0] in study.names() and job.status().share is not None
    return None if saved else job


@st.fragment(run_every=1)
def best_so_far(study: Study, job: Job) -> None:
    title = escape_markdown(quoted(job.names[0]))
    best = job.best()
    if best is None:
        layout.empty(f"Optimising {title}", "The first plan appears here in a moment.")
        return
    st.subheader(f"{title}: the best plan so far", anchor=False)
    st.markdown(_verdict(study.data, best))
    [named] = name_districts(study.data, [best.plan], among=study.plans())
    maps.draw(district_map(study.data, named), key="best", width=window.result_width(), above=360)


def before_any(study: Study) -> None:
    advice = "There is no plan yet. Choose the number of stations and press **Optimise**."
    st.info(words_for(study.data.region).say(advice), icon=":material/lightbulb:")
    maps.draw(demand_map(study.data), key="demand", width=window.result_width(), above=310)


def _verdict(data: StudyData, scenario: Scenario, broken: int = 0) -> str:
    """In Markdown: where the plan comes from, and its mean drive beside today's."""
    result = scenario.result
    if result is None or result.gap is None:
        badge = f":gray-badge[{_ORIGINS.get(scenario.origin, 'Optimised')}]"
    elif result.status == "optimal":
        badge = f":green-badge[:material/verified: {proof_label(result.aim)}]"
    else:
        badge = f":blue-badge[{proof_in_words(result)}]"
    minutes = mean_drive(data.region, scenario.plan)
    facts = f"Mean drive **{amount(minutes, 'minutes')}**"
    if data.current and scenario.origin != "current":
        today = mean_drive(data.region, data.current)
        facts += f" ({relative(minutes / today - 1)} against today)" if today else ""
    noun = words_for(data.region).say("station")
    asked = scenario.settings if scenario.origin == "optimised" else None
    size = counted(len(scenario.plan.stations), noun)
    size = plan_form.describe(asked, data.region) if asked else size
    breaks = f" :red[· breaks {counted(broken, 'rule')}]" if broken else ""
    return f"{badge} {facts}  \n:small[:gray[{escape_markdown(size)}]{breaks}]"


def _marks(scenario: Scenario, broken: list[str]) -> Marks:
    rules = scenario.settings
    if rules is None:
        return Marks(broken=broken)
    return Marks(kept=rules.required, barred=rules.barred, tied=rules.tied, broken=broken)


def _map(data: StudyData, view: str, named: Districts, today: list[Districts]) -> Map:
    if view == "drive":
        return drive_map(data, named)
    if view == "demand":
        return demand_map(data, named)
    if view == "changes":
        return change_map(data, named, today[0])
    return district_map(data, named)
