"""Picking the scenario to look at, and copying, renaming, deleting or importing one."""

from functools import partial
from pathlib import PurePath

import streamlit as st

from hexbeat import work
from hexbeat.common.text import quoted
from hexbeat.dashboard.widgets import dialogues, messages, picks, session, uploads
from hexbeat.model.scenario import CURRENT, Scenario
from hexbeat.reading.geodata import PLAN_SUFFIXES
from hexbeat.studies import Study


def pick(study: Study, names: list[str]) -> Scenario:
    name = session.shown_name(names)
    picks.one(
        "Scenario",
        names,
        names.index(name),
        key=f"scenario.{study.id}.{name}.{hash(tuple(names))}",
        then=session.show_scenario,
        label_visibility="collapsed",
        icon=":material/hexagon:",
    )
    return study.scenario(name)


def manage(study: Study, name: str) -> None:
    """Buttons for the scenario that is shown."""
    fixed = name == CURRENT
    why = "Today's layout comes from the data. Work on a copy." if fixed else None
    dialogues.offer(
        "Copy", "Copy the scenario", partial(_copy, study, name), icon=":material/content_copy:"
    )
    for label, title, body, icon in (
        ("Rename", "Rename the scenario", _rename, ":material/edit:"),
        ("Delete", "Delete the scenario?", _delete, ":material/delete:"),
    ):
        dialogues.offer(
            label, title, partial(body, study, name), icon=icon, disabled=fixed, help=why
        )


def offer_import(study: Study) -> None:
    def take(files: list[uploads.File]) -> None:
        name = study.free_name(PurePath(files[0][0]).stem)
        session.show_scenario(work.import_plan(study, name, files[0]).name)

    with st.popover("Import", icon=":material/upload:"):
        label = "A plan made elsewhere: polygons, or a table like the exported one"
        uploads.uploader(label, take, key="plan", suffixes=PLAN_SUFFIXES)


def show(name: str) -> None:
    """Draw the page again, with this scenario."""
    session.show_scenario(name)
    dialogues.close()
    st.rerun()


def _copy(study: Study, name: str) -> None:
    new_name = messages.ask_name(
        "Name of the copy", study.free_name(f"{name} copy"), "Make the copy"
    )
    if new_name is not None:
        with messages.reporting():
            study.copy(name, new_name)
            show(new_name)


def _rename(study: Study, name: str) -> None:
    if (new_name := messages.ask_name("New name", name, "Save the name")) is not None:
        with messages.reporting():
            study.rename_scenario(name, new_name)
            show(new_name)


def _delete(study: Study, name: str) -> None:
    if messages.confirmed(f"{quoted(name)} and its simulation will be gone for good."):
        with messages.reporting():
            study.delete(name)
            dialogues.close()
            st.rerun()
