"""Many scenarios at once: every combination of some values of a few settings."""

from hexbeat.background.sweeps.costs import Costs
from hexbeat.background.sweeps.curves import curve
from hexbeat.background.sweeps.running import run_sweep
from hexbeat.background.sweeps.storage import (
    delete_sweep,
    keep_case,
    open_sweep,
    save_sweep,
    sweeps_of,
)
from hexbeat.background.sweeps.sweep import AXES, Sweep
from hexbeat.background.sweeps.table import sweep_display, sweep_table

__all__ = [
    "AXES",
    "Costs",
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
