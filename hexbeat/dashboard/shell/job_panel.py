"""Progress and failures of the study's background work, shown on every page and in every tab."""

from collections.abc import Iterator
from itertools import count

import streamlit as st

from hexbeat.background import jobs
from hexbeat.background.jobs import Job, JobStatus
from hexbeat.common.compiling import NOTICE
from hexbeat.common.text import escape_markdown
from hexbeat.dashboard.widgets import messages, presses, session
from hexbeat.results.plans.judging import gap_in_words
from hexbeat.studies import Study

POLL_SECONDS = 0.5


def draw() -> None:
    study = session.study_if_any()
    if study is None:
        return
    running, failed = [], []
    for job in jobs.jobs_of(study):
        status = job.status()
        if status.running:
            running.append(job)
        elif status.state == "failed" and not (job.kind == "read" and study.draft.question):
            failed.append(job)
        else:
            job.dismiss()
    if running or failed:
        with st.container(key="jobs", gap="xsmall"):
            for job in failed:
                _failure(job)
            if running:
                _watch(study, running, _stage(study, running), count())


@st.fragment(run_every=POLL_SECONDS)
def _watch(study: Study, running: list[Job], stage: object, turns: Iterator[int]) -> None:
    statuses = [job.status() for job in running]
    # The first turn is part of drawing the page. A rerun from there would clear her presses.
    is_polling = next(turns) > 0
    ended = not all(status.running for status in statuses)
    if is_polling and (ended or _stage(study, running) != stage):
        st.rerun()
    with st.container(key="running", gap="xsmall"):
        for job, status in zip(running, statuses, strict=True):
            _progress(job, status)
        if jobs.is_compiling():
            messages.caption(NOTICE)


def _stage(study: Study, running: list[Job]) -> object:
    """Changes when a job has saved a part of its work, which the page can then show."""
    return study.has_data and study.names(), [job.status().share is None for job in running]


def _progress(job: Job, status: JobStatus) -> None:
    share, facts = status.share, [status.step, f"{status.seconds:.0f} s"]
    if share is None and status.gap is not None:
        share = 1 - status.gap
        facts.insert(
            1, gap_in_words(status.gap, job.arguments.get("settings", {}).get("objective", "drive"))
        )
    details = " · ".join(filter(None, facts))
    with st.container(horizontal=True, vertical_alignment="center"):
        text = f"**{escape_markdown(job.title)}** · {escape_markdown(details)}"
        st.progress(min(1.0, max(0.0, share or 0.0)), text)
        st.button(
            "Stop", f"stop.{job.id}", icon=":material/stop_circle:", on_click=_stop, args=[job]
        )


def _stop(job: Job) -> None:
    with messages.reporting_later():
        job.stop()


def _failure(job: Job) -> None:
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        messages.error(job.status().message, title=f"{job.title}: no result")
        if job.best() and presses.button("Keep the best plan so far", key=f"keep.{job.id}"):
            job.keep_best()
            job.dismiss()
            st.rerun()
        st.button("Dismiss", key=f"dismiss.{job.id}", on_click=job.dismiss)
