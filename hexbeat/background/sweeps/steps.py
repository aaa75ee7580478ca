"""Sweeps that show what each step of evenness costs, and what each step of change brings."""

import math

from districting import PlanSettings
from hexbeat.background.sweeps.sweep import Sweep
from hexbeat.model.effort import Effort

BANDS = (0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.75, 1.0)
CHANGES = (0.0, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5)

_EFFORT = Effort(time_limit=10, gap=0.005)
_MOST_BANDS = 5


def evenness_sweep(settings: PlanSettings, narrowest: float) -> Sweep:
    """The shortest drive at bands from the narrowest that has a plan, up to none."""
    first = math.ceil(narrowest * 1000) / 1000
    wider = [band for band in BANDS if band > 1.2 * first]
    wider = wider[:: math.ceil(len(wider) / _MOST_BANDS) or 1]
    bands = [first, *wider] if first <= 1 else []
    return Sweep(settings.replace(objective="drive"), balance=[*bands, None], effort=_EFFORT)


def change_sweep(settings: PlanSettings) -> Sweep:
    """The best plan at limits from no change to any."""
    return Sweep(settings, max_change=[*CHANGES, None], effort=_EFFORT)
