"""Starting, opening, renaming and deleting studies."""

from contextlib import suppress
from functools import partial

import streamlit as st

from hexbeat.background import jobs
from hexbeat.common.apart import apart
from hexbeat.common.text import escape_markdown, quoted, shorten
from hexbeat.dashboard.shell import navigation
from hexbeat.dashboard.widgets import dialogues, messages, session, uploads
from hexbeat.studies import STUDY_SUFFIX, Library, LibraryEntry, Study, StudyError
from hexbeat.studies.sources import as_path


def offer_demo() -> None:
    """The demo is made once. Deleting it gives a fresh one."""
    if st.button("Open the demo", type="primary", icon=":material/play_arrow:"):
        # Here, or the first screen would wait for GIS libraries.
        from hexbeat.building.demo import DEMO_NAME

        library = Library()
        made = [each for each in library.entries() if each.name == DEMO_NAME and not each.problem]
        study = library.open(made[0].id) if made else library.create(DEMO_NAME)
        if not (study.has_data or jobs.running(study)):
            jobs.start_demo(study)
        navigation.go("Compare", study.id)


def offer_new() -> None:
    dialogues.offer("Start a new study", "Start a new study", _new, icon=":material/add:")


def offer_upload() -> None:
    def take(files: list[uploads.File]) -> None:
        with as_path(files[0]) as path:
            study = apart(Library().upload, path)
        navigation.go("Data", study.id)

    with st.popover("Open a study file", icon=":material/folder_open:"):
        label = "A study that was downloaded from Hexbeat"
        uploads.uploader(label, take, key="study", suffixes=[STUDY_SUFFIX])


def offer_download(study: Study, label: str) -> None:
    st.download_button(
        label,
        study.download,
        study.file_name,
        "application/zip",
        key=f"download.{study.id}",
        on_click="ignore",
        icon=":material/download:",
    )


def studies() -> None:
    """The studies on this machine, the latest first."""
    if entries := Library().entries():
        st.subheader("Your studies", anchor=False)
    for entry in entries:
        with st.container(border=True, horizontal=True, vertical_alignment="center", gap="xsmall"):
            _row(entry)


def _row(entry: LibraryEntry) -> None:
    name = escape_markdown(shorten(entry.name, 80))
    detail = entry.problem or f"Changed {entry.changed.astimezone():%d %b %Y, %H:%M}"
    st.markdown(f"**{name}** &ensp; :gray[{escape_markdown(detail)}]", width="stretch")
    if not entry.problem:
        study = Library().open(entry.id)
        if st.button("Open", key=f"open.{entry.id}", icon=":material/folder_open:"):
            navigation.go("Districts" if study.has_data else "Data", entry.id)
        offer_download(study, "Download")
        rename, key = partial(_rename, study), f"rename.{entry.id}"
        dialogues.offer("Rename", "Rename the study", rename, key=key, icon=":material/edit:")
    delete, key = partial(_delete, entry), f"delete.{entry.id}"
    dialogues.offer("Delete", "Delete the study?", delete, key=key, icon=":material/delete:")


def _new() -> None:
    if (name := messages.ask_name("Name of the study", "My study", "Start")) is not None:
        with messages.reporting():
            study = Library().create(name)
            dialogues.close()
            navigation.go("Data", study.id)


def _rename(study: Study) -> None:
    if (name := messages.ask_name("New name", study.name, "Save the name")) is not None:
        with messages.reporting():
            study.rename(name)
            dialogues.close()
            st.rerun()


def _delete(entry: LibraryEntry) -> None:
    if messages.confirmed(f"{quoted(entry.name)} and all its scenarios will be gone for good."):
        with messages.reporting():
            with suppress(StudyError):  # Windows deletes no folder whose job holds files open
                jobs.release_all(Library().open(entry.id))
            Library().delete(entry.id)
            session.close(entry.id)
            dialogues.close()
            st.rerun()
