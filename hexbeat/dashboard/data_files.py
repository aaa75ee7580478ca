"""From uploaded files to a built study, in four steps."""

from contextlib import suppress
from functools import partial

import streamlit as st

from districting import InputError
from districting.geography import (
    MAX_CELLS,
    RESOLUTIONS,
    cell_width,
    estimate_cells,
    suggest_resolution,
)
from hexbeat import jobs
from hexbeat.dashboard import data_columns, layout, messages, session, uploads
from hexbeat.demo import demo_incidents_csv
from hexbeat.reading import ColumnMapping, Reading
from hexbeat.studies import SOURCES, Study
from hexbeat.text import escape_markdown, listed, shorten


def draw(study: Study) -> None:
    draft = study.draft
    working = {job.kind for job in jobs.running(study)}
    if working & {"build", "demo"}:
        layout.dead_end("The study is being built", "Its map appears here as soon as that is done.")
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
            for kind in ("roads", "stations", "districts", "boundary", "matrix"):
                with st.container(gap="xsmall"):
                    _source(study, kind)
        st.subheader("4. Choose the size of the hexagons", anchor=False)
        _build(study, draft.reading, settled)
    if study.has_data and draft.changed:
        st.button("Discard these changes", on_click=draft.discard, icon=":material/undo:")


def _incidents(study: Study, *, busy: bool) -> None:
    upload, advice = st.columns([3, 2], gap="medium")
    with upload:
        _source(study, "incidents", busy=busy)
    with advice:
        st.caption(
            "Take the export of your dispatch system as it is: CSV, Excel or Parquet, zipped or "
            "not, one file or several at once. Each row needs only a time and a position."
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


def _offer_reading(study: Study) -> None:
    """After a reading was stopped or has failed, perhaps for a column that was chosen."""
    if st.button("Read the files afresh"):
        with messages.reporting():
            jobs.start_read(study, ColumnMapping())
            st.rerun()


def _take(study: Study, kind: str, files: list[uploads.File]) -> None:
    study.draft.put(kind, files)
    if kind == "incidents":
        jobs.start_read(study)


def _build(study: Study, reading: Reading, settled: bool) -> None:
    suggested, labels = _sizes(reading, (study.id, reading.rows, len(reading.incidents)))
    built = None
    with suppress(InputError):  # none yet, or damaged, which building anew mends
        built = study.data.region.resolution
    wanted = session.recall(study, "resolution", built)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        resolution = st.selectbox(
            "Hexagon size",
            list(labels),
            list(labels).index(wanted if wanted in list(labels) else suggested),
            labels.__getitem__,
            key="resolution",
            on_change=lambda: session.keep(study, "resolution", st.session_state["resolution"]),
            help="Smaller hexagons give finer borders, and take longer to optimise.",
            width=520,
        )
        pressed = st.button(
            "Build the study", type="primary", icon=":material/hexagon:", disabled=not settled
        )
    if not settled:
        st.caption("First confirm your corrections in step 2.")
    elif study.has_data and study.names():
        st.caption("Your scenarios are kept, and marked where they no longer fit the data.")
    if pressed:
        with messages.reporting():
            jobs.start_build(study, resolution)
            st.rerun()


@st.cache_data(max_entries=8, show_spinner="Measuring the region")
def _sizes(_reading: Reading, identity: object) -> tuple[int, dict[int, str]]:
    """The suggested resolution, and a label for each that gives a usable number of cells."""
    suggested = suggest_resolution(_reading.incidents)
    labels = {}
    for resolution in RESOLUTIONS:
        cells = estimate_cells(_reading.incidents, resolution)
        if cells <= MAX_CELLS or resolution == suggested:
            labels[resolution] = (
                f"{_rounded(cell_width(resolution))} m across, about {_rounded(cells)} cells "
                f"(resolution {resolution}{', suggested' if resolution == suggested else ''})"
            )
    return suggested, labels


def _rounded(number: float) -> str:
    return f"{float(f'{number:.2g}'):,.0f}"
