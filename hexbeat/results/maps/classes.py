"""Cuts counts and times into the classes of a legend."""

import numpy as np

from districting.arrays import Floats
from hexbeat.results.maps.style import MINUTES_RAMP

_ROUND_MINUTES = (0.25, 0.5, 1, 2, 3, 4, 5, 10, 15, 20, 30, 60, 120)


def count_breaks(counts: Floats) -> list[int]:
    """Round lower ends of the classes. The upper ones are narrow, so that hot spots stand out."""
    if not len(counts):
        return []
    quantiles = np.quantile(counts, [0.25, 0.5, 0.75, 0.9, 0.97])
    step = np.maximum(1, 10 ** np.floor(np.log10(quantiles)) / 2)
    return sorted({1, *(int(start) for start in quantiles // step * step)})


def minute_breaks(minutes: Floats) -> list[float]:
    """Evenly spaced round times that span most of the cells."""
    low, high = np.quantile(minutes, [0.05, 0.95]) if len(minutes) else (0, 0)
    classes = len(MINUTES_RAMP)
    step = next((s for s in _ROUND_MINUTES if s * classes >= high - low), _ROUND_MINUTES[-1])
    return [float(step * (low // step + number)) for number in range(1, classes)]


def spread(ramp: tuple[str, ...], classes: int) -> list[str]:
    """Colours for so many classes, from one end of a ramp to the other."""
    return [ramp[at] for at in np.linspace(0, len(ramp) - 1, classes).round().astype(int)]
