"""A worker's side of a job's files."""

import time
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from districting import Result
from hexbeat.background.jobs.job import Job
from hexbeat.background.jobs.status import BEST, ORDER, STATUS, STOP, JobStatus, State
from hexbeat.model.scenario import Scenario
from hexbeat.studies import StudyError, disk
from hexbeat.studies.inputs import Inputs
from hexbeat.studies.scenario_format import write_scenario

_STATUS_SECONDS = 0.2
_BOUND_SECONDS = 1.0
_FIGURES = ("objective", "bound", "gap", "narrowest_band")


class Stopped(BaseException):
    """Unwinds work that was told to stop. No reader may take it for a fault in its file."""


class Reporter:
    """Writes progress and the best plan. A report that cannot be written never ends the work."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._status = JobStatus()
        self._written = self._best_written = 0.0

    def should_stop(self) -> bool:
        """Whether Stop was pressed, or the study deleted."""
        return (self._job.folder / STOP).exists() or not (self._job.folder / ORDER).exists()

    def check_stop(self) -> None:
        if self.should_stop():
            raise Stopped

    def progress(self, share: float | None, step: str) -> None:
        self.check_stop()
        self._report(now=step != self._status.step, share=share, step=step)

    def _report(self, now: bool, **changes: Any) -> None:
        self._status = replace(self._status, seconds=time.time() - self._job.started, **changes)
        if now or time.monotonic() - self._written > _STATUS_SECONDS:
            with suppress(StudyError):
                disk.write_json(self._job.folder / STATUS, asdict(self._status))
            self._written = time.monotonic()

    def result(self, result: Result, scenario: Scenario | None, inputs: Inputs) -> None:
        """Every better plan is written at once, since the worker may be ended at any time."""
        is_better = result.objective != self._status.objective
        if scenario and (is_better or time.monotonic() - self._best_written > _BOUND_SECONDS):
            with suppress(StudyError):
                write_scenario(self._job.folder / BEST, scenario, inputs)
            self._best_written = time.monotonic()
        figures = {name: getattr(result, name) for name in _FIGURES}
        numbers = {name: None if value is None else float(value) for name, value in figures.items()}
        step = "Looking for a better plan, or proof" if scenario else "Looking for a first plan"
        self._report(now=is_better, share=None, step=step, **numbers)

    def forget_best(self) -> None:
        disk.remove(self._job.folder / BEST)

    def end(self, state: State, message: str = "") -> None:
        finished = {"share": 1.0, "step": "Done"} if state == "done" else {}
        self._report(now=True, state=state, message=message, **finished)
