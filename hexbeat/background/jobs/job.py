"""A job as any page or process sees it: by its files alone."""

import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from districting import InputError
from hexbeat.background.jobs import processes
from hexbeat.background.jobs.status import ALIVE, BEST, JOBS, LOG, ORDER, STATUS, STOP, JobStatus
from hexbeat.model.scenario import Scenario
from hexbeat.studies import Study, StudyError, disk
from hexbeat.studies.errors import reading
from hexbeat.studies.scenario_format import read_scenario

_POLL_SECONDS = 0.03
_GRACE_SECONDS = 1.0
_DYING_SECONDS = 0.5


class Job:
    """Work on a study that is going on, or has ended and is not yet dismissed."""

    def __init__(self, study: Study, folder: Path) -> None:
        self.study, self.folder, self.id = study, folder, folder.name
        with reading(folder / ORDER):
            order = disk.read_json(folder / ORDER)
            self.kind: str = order["kind"]
            self.title: str = order["title"]
            self.names: tuple[str, ...] = tuple(order["names"])
            """The scenarios that it writes."""
            self.claims: set[str] = set(order["claims"])
            """What no other job may work on meanwhile."""
            self.arguments: dict[str, Any] = dict(order["arguments"])
            self.started = float(order["started"])
            self._worker = int(order["worker"][0]), float(order["worker"][1])

    @property
    def pid(self) -> int:
        """The worker's process id."""
        return self._worker[0]

    def _is_alive(self) -> bool:
        # The lock speaks for a worker on another machine; the id, for one that is still loading.
        return processes.find(self._worker) is not None or disk.is_locked(self.folder / ALIVE)

    def _reported(self) -> JobStatus:
        with suppress(StudyError, TypeError):
            return JobStatus(**disk.read_json(self.folder / STATUS))
        return JobStatus()

    def status(self) -> JobStatus:
        """Where the job is. One whose worker is gone has failed."""
        status = self._reported()
        if status.running and self._is_alive():
            return replace(status, seconds=time.time() - self.started)
        status = self._reported()  # it may have ended well just now
        if not status.running:
            return status
        if (self.folder / STOP).exists():
            return self._wind_up(status)
        return replace(
            status,
            state="failed",
            message="The worker ended unexpectedly: memory or disk space may have run out, or it "
            "was shut down. All that was finished before is saved. Start the job again; details "
            f"may be in {self.folder / LOG}.",
        )

    def _wind_up(self, last: JobStatus) -> JobStatus:
        """Do what a worker that Stop had to end could not. Whoever looks first does it, so that
        no tab dismisses the job before its best plan is saved."""
        try:
            if self.best():
                self.keep_best()
        except InputError as error:
            if self.best():
                return replace(last, state="failed", message=str(error))
        return replace(last, state="stopped")

    def wait(self, timeout: float | None = None) -> JobStatus:
        """The status once the job has ended, or after `timeout` seconds."""
        started = time.monotonic()
        while (status := self.status()).running:
            if timeout is not None and time.monotonic() - started > timeout:
                break
            time.sleep(_POLL_SECONDS)
        return status

    def best(self) -> Scenario | None:
        """The best plan so far, until it is saved as a scenario."""
        with suppress(StudyError):
            return read_scenario(self.folder / BEST, self.study.inputs)
        return None

    def keep_best(self) -> Scenario:
        """Save the best plan of a job whose worker did not get to it."""
        if not (best := self.best()):
            raise InputError("This job has no plan to keep. Optimise again.")
        saved = self.study.adopt(self.folder / BEST, best.name)
        disk.remove(self.folder / BEST)
        return saved

    def stop(self) -> JobStatus:
        """End the job and keep its best plan. A worker that does not stop by itself is ended,
        which is safe because every write is atomic."""
        if not self.status().running:
            return self.status()
        with suppress(OSError):
            (self.folder / STOP).touch()
        if self.wait(_GRACE_SECONDS).running:
            processes.kill(self._worker)
        return self.wait(_DYING_SECONDS)

    def release(self) -> None:
        """Stop the job, and see its worker gone. Windows deletes no folder with an open file."""
        self.stop()
        processes.kill(self._worker)
        deadline = time.monotonic() + _GRACE_SECONDS
        while processes.find(self._worker) and time.monotonic() < deadline:
            time.sleep(_POLL_SECONDS)

    def dismiss(self) -> None:
        """Forget a job that has ended."""
        if not self.status().running:
            disk.remove(self.folder)


def jobs_of(study: Study) -> list[Job]:
    """The study's jobs, the newest first."""
    jobs = []
    for folder in sorted((study.folder / JOBS).glob("[0-9a-f]*"), reverse=True):
        with suppress(StudyError):
            jobs.append(Job(study, folder))
    return jobs


def release_all(study: Study) -> None:
    """End the study's workers, so that its folder can be deleted."""
    for job in jobs_of(study):
        job.release()


def running(study: Study) -> list[Job]:
    """The jobs that are going on, the newest first."""
    return [job for job in jobs_of(study) if job.status().running]
