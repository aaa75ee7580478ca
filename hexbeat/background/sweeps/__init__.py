"""Many scenarios at once: every combination of some values of p, δ, q and the constraint set."""

from hexbeat.background.sweeps.running import run_sweep
from hexbeat.background.sweeps.storage import (
    delete_sweep,
    keep_case,
    open_sweep,
    save_sweep,
    sweeps_of,
)
from hexbeat.background.sweeps.sweep import AXES, Sweep
from hexbeat.background.sweeps.table import curve, sweep_display, sweep_table

__all__ = [
    "AXES",
    "Sweep",
    "curve",
    "delete_sweep",
    "keep_case",
    "open_sweep",
    "run_sweep",
    "save_sweep",
    "sweep_display",
    "sweep_table",
    "sweeps_of",
]
