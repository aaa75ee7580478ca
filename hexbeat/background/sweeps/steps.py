"""Sweeps that show what each step of evenness costs, and what each step of change brings."""

import math

from districting import PlanSettings, Result
from hexbeat.background.sweeps.sweep import Sweep
from hexbeat.model.effort import Effort

BANDS = (0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.75, 1.0)
CHANGES = (0.0, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5)
STEP_QUESTIONS = {
    "balance": "What does evenness cost?",
    "max_change": "What does more change bring?",
}

_EFFORT = Effort(time_limit=10, gap=0.005)
_MOST_BANDS = 5


def steps_after(settings: PlanSettings, result: Result) -> Sweep | None:
    """The curve that follows from the most even plan, or from a limit on change."""
    if settings.objective == "balance":
        return evenness_sweep(settings, result.objective or 0)
    return None if settings.max_change is None else change_sweep(settings)


def evenness_sweep(settings: PlanSettings, narrowest: float) -> Sweep:
    """The shortest drive at bands from the narrowest that has a plan, up to none."""
    first = math.ceil(narrowest * 1000) / 1000
    wider = [band for band in BANDS if band > 1.2 * first]
    wider = wider[:: math.ceil(len(wider) / _MOST_BANDS) or 1]
    bands = [first, *wider] if first <= 1 else []
    return Sweep(settings.replace(objective="drive"), balance=[*bands, None], effort=_EFFORT)


def change_sweep(settings: PlanSettings) -> Sweep:
    """The best plan at limits from no change to any, the settings' own among them."""
    limits = sorted({*CHANGES, settings.max_change or 0.0})
    return Sweep(settings, max_change=[*limits, None], effort=_EFFORT)
