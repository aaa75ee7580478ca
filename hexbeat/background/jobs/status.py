"""What a job says about itself, and the files that it says it in."""

from dataclasses import dataclass
from typing import Literal

State = Literal["running", "done", "stopped", "failed"]

JOBS = "jobs"
ORDER = "order.json"
"""What is to be done, and by which process. It is never changed."""
STATUS = "status.json"
BEST = "best.zip"
ALIVE = "alive.lock"
STOP = "stop"
LOG = "log.txt"


@dataclass(frozen=True, kw_only=True)
class JobStatus:
    """A job at one moment."""

    state: State = "running"
    share: float | None = 0.0
    """How much is done, from 0 to 1; None while optimising, whose end cannot be foreseen."""
    step: str = "Starting"
    message: str = ""
    """Why it failed."""
    seconds: float = 0.0
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    narrowest_band: float | None = None
    """Where a workload band had no plan."""

    @property
    def running(self) -> bool:
        return self.state == "running"
