"""From uploaded files to a built study, in four steps."""

from contextlib import suppress
from functools import partial

import streamlit as st

from districting import InputError
from hexbeat.background import jobs
from hexbeat.building.demo import demo_incidents_csv
from hexbeat.common.text import escape_markdown, listed, shorten
from hexbeat.dashboard.data import data_build, data_columns, road_fetching, source_checks
from hexbeat.dashboard.shell import layout
from hexbeat.dashboard.widgets import messages, uploads
from hexbeat.reading import ColumnMapping
from hexbeat.studies import SOURCES, Study
from hexbeat.work.checking import take_upload

_USUAL = ("roads", "stations", "districts", "areas", "boundary", "neighbourhoods")


def draw(study: Study) -> None:
    draft = study.draft
    working = {job.kind for job in jobs.running(study)}
    if working & {"build", "demo"}:
        layout.dead_end("The study is being built", "Its map appears here as soon as that is done.")
    if _has_no_files(study):
        st.subheader("Change what is planned", anchor=False)
        data_build.draw_without_files(study)
        st.divider()
    st.subheader("1. Upload the incidents", anchor=False)
    _incidents(study, busy="read" in working)
    if "read" in working:
        return
    settled = True
    if draft.can_reread and (draft.question or draft.reading):
        st.subheader("2. Check how they were read", anchor=False)
        settled = data_columns.draw(study)
    elif draft.can_reread:
        _offer_reading(study)
    elif draft.reading:
        st.subheader("2. Check how they were read", anchor=False)
        st.caption(
            "The overview shows it. A study keeps only what it uses of a file, so upload the "
            "file again to correct a column. The next file is read with the same columns."
        )
    if draft.reading and not draft.question:
        st.subheader("3. Add what else you have", anchor=False)
        st.caption("All of these are optional. Without roads, driving times are only estimated.")
        with st.grid(3, min_column_width=320, border=True):
            for kind in _USUAL:
                with st.container(gap="xsmall"):
                    busy = kind == "roads" and "roads" in working
                    _source(study, kind, busy=busy)
                    if kind == "roads" and kind not in draft.sources:
                        road_fetching.offer(study, draft.reading, busy=busy)
        with st.expander("Driving times of your own", expanded="matrix" in draft.sources):
            _source(study, "matrix")
        st.subheader("4. Say what to plan, and on which cells", anchor=False)
        data_build.draw(study, draft.reading, settled)
    if study.has_data and draft.changed:
        st.button("Discard these changes", on_click=draft.discard, icon=":material/undo:")


def _has_no_files(study: Study) -> bool:
    with suppress(InputError):  # no data yet, or damaged
        return study.data.origin != "files" and not study.draft.sources
    return False


def _incidents(study: Study, *, busy: bool) -> None:
    upload, advice = st.columns([3, 2], gap="medium")
    with upload:
        _source(study, "incidents", busy=busy)
    with advice:
        st.caption(
            "Take the export of your dispatch system as it is: CSV, Excel or Parquet, zipped or "
            "not, one file or several at once. Each row needs only a time, and a position or "
            "the name of an area."
        )
        st.download_button(
            "Example file (synthetic)",
            demo_incidents_csv,
            "synthetic-incidents.csv",
            "text/csv",
            on_click="ignore",
            icon=":material/download:",
        )


def _source(study: Study, kind: str, *, busy: bool = False) -> None:
    source = SOURCES[kind]
    uploads.uploader(
        source.label,
        partial(_take, study, kind),
        key=kind,
        suffixes=source.suffixes,
        help=source.help,
        many=source.many,
        disabled=busy,
    )
    if names := study.draft.files.get(kind):
        with st.container(horizontal=True, vertical_alignment="center"):
            files = escape_markdown(listed([shorten(name, 44) for name in names]))
            st.markdown(f":green[:material/description:] {files}", width="stretch")
            if kind != "incidents" and st.button("Remove", key=f"remove.{kind}", type="tertiary"):
                study.draft.remove(kind)
                st.rerun()
    source_checks.show(study, kind)


def _offer_reading(study: Study) -> None:
    """After a reading was stopped or has failed, perhaps for a column that was chosen."""
    if st.button("Read the files afresh"):
        with messages.reporting():
            jobs.start_read(study, ColumnMapping())
            st.rerun()


def _take(study: Study, kind: str, files: list[uploads.File]) -> None:
    if kind == "incidents":
        study.draft.put(kind, files)
        jobs.start_read(study)
    else:
        take_upload(study, kind, files[0])
