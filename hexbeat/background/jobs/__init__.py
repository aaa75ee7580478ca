"""Long work in a worker process, which keeps its progress in the study for all to see."""

from hexbeat.background.jobs.job import Job, jobs_of, release_all, running
from hexbeat.background.jobs.processes import is_compiling, keep_worker_ready
from hexbeat.background.jobs.starting import (
    start_build,
    start_checks,
    start_demo,
    start_fleet,
    start_read,
    start_roads,
    start_simulate,
    start_solve,
    start_sweep,
)
from hexbeat.background.jobs.status import JobStatus

__all__ = [
    "Job",
    "JobStatus",
    "is_compiling",
    "jobs_of",
    "keep_worker_ready",
    "release_all",
    "running",
    "start_build",
    "start_checks",
    "start_demo",
    "start_fleet",
    "start_read",
    "start_roads",
    "start_simulate",
    "start_solve",
    "start_sweep",
]
