"""Checking a geographic file as it is uploaded, and choosing the column that names its rows."""

from dataclasses import asdict

import streamlit as st

from hexbeat.common.text import shorten
from hexbeat.dashboard.widgets import messages, uploads
from hexbeat.studies import Study
from hexbeat.work.importing import check_upload
from hexbeat.work.reducing import NAME_CHOICE


def take(study: Study, kind: str, file: uploads.File) -> None:
    """Put a file into the draft, unless it cannot be read as one of this kind."""
    checked = check_upload(study, kind, file)
    study.draft.put(kind, [file])
    study.remember(**{f"checked.{kind}": {"files": study.draft.changes[kind], **asdict(checked)}})


def show(study: Study, kind: str) -> None:
    """What the check found, for as long as the file waits in the draft."""
    found, waiting = study.preferences.get(f"checked.{kind}"), study.draft.changes.get(kind)
    if not (found and waiting and list(found["files"]) == list(waiting)):
        return
    examples = found["name_choices"]
    asks = kind in NAME_CHOICE and len(examples) > 1
    notes = [note for note in found["notes"] if not (asks and "named by the column" in note)]
    with st.container(horizontal=True, vertical_alignment="center"):
        messages.caption(found["summary"])
        if notes:
            st.popover("How it was read", type="tertiary").markdown(messages.bullets(notes))
    if asks:
        choice, key = NAME_CHOICE[kind], f"names.{waiting[0]}"
        column = getattr(study.draft.choices, choice) or found["name_column"]
        st.selectbox(
            "Named by",
            list(examples),
            list(examples).index(column) if column in examples else None,
            lambda name: shorten(f"{name}: {examples[name]}", 70),
            key=key,
            on_change=lambda: study.draft.choose(**{choice: st.session_state[key]}),
            placeholder="Their order in the file",
        )
