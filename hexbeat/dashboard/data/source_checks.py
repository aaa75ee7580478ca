"""What an uploaded geographic file holds, and the choice of the column that names its rows."""

import streamlit as st

from hexbeat.common.text import shorten
from hexbeat.dashboard.widgets import messages, picks
from hexbeat.reading.geodata.checking import Checked
from hexbeat.studies import Study
from hexbeat.work.checking import last_check
from hexbeat.work.reducing import NAME_CHOICE


def show(study: Study, kind: str) -> None:
    if (found := last_check(study, kind)) is None:
        return
    asks = kind in NAME_CHOICE and len(found.name_choices) > 1
    notes = [note for note in found.notes if not (asks and "named by the column" in note)]
    with st.container(horizontal=True, vertical_alignment="center"):
        messages.caption(found.summary)
        if notes:
            st.popover("How it was read", type="tertiary").markdown(messages.bullets(notes))
    for warning in found.warnings:
        messages.warning(warning)
    if asks:
        _ask_for_names(study, kind, found)


def _ask_for_names(study: Study, kind: str, found: Checked) -> None:
    choice, examples = NAME_CHOICE[kind], found.name_choices
    column = getattr(study.draft.choices, choice) or found.name_column
    picks.one(
        "Named by",
        list(examples),
        list(examples).index(column) if column in examples else None,
        lambda name: shorten(f"{name}: {examples[name]}", 70),
        key=f"names.{study.draft.changes[kind][0]}",
        then=lambda picked: study.draft.choose(**{choice: picked}),
        placeholder="Their order in the file",
    )
