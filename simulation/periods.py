"""How much a figure would differ on another period's incidents.

Whole days are the sample, since a day's incidents share its weather and its queues. Leaving out
each in turn (the jackknife) gives the interval, and two plans that met the same days are paired.
"""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from districting.arrays import Floats, Ints, Times
from simulation.intervals import ANY, Estimate, Range, around

Numbers = NDArray[Any]
Whole = NDArray[np.signedinteger[Any]]

_WEEKS_FROM = 20
"""With so many weeks, they are the sample: a busy spell outlasts a day."""
_SLOPE_SPAN = 0.04


@dataclass(frozen=True, eq=False)
class Sampled:
    """A figure, and how far each day or week pulls it."""

    value: float
    blocks: Whole
    """The first day of each, ascending."""
    pulls: Floats
    """The figure less what it would be without that block."""

    def estimate(self, possible: Range = ANY) -> Estimate:
        """With its 95% interval, whose ends are NaN if there is only one block."""
        count = len(self.blocks)
        variance = self.pulls.var() * (count - 1) if count > 1 else math.nan
        ends = around(np.array(self.value), np.array(variance), np.array(count - 1))
        return Estimate(*ends.tolist()).within(possible)

    def less(self, other: "Sampled") -> Self:
        """The difference: paired on the blocks that both have, independent on the others."""
        blocks = np.union1d(self.blocks, other.blocks)
        pulls = np.zeros(len(blocks))
        pulls[blocks.searchsorted(self.blocks)] += self.pulls
        pulls[blocks.searchsorted(other.blocks)] -= other.pulls
        if min(len(self.blocks), len(other.blocks)) < 2:
            pulls[:] = math.nan
        return type(self)(self.value - other.value, blocks, pulls)

    def times(self, factor: float) -> Self:
        return type(self)(self.value * factor, self.blocks, self.pulls * factor)

    def at(self, value: float) -> Self:
        """The same doubt about a value that is known from more runs."""
        return type(self)(value, self.blocks, self.pulls)


def days_of(moments: Times) -> Ints:
    """Days since 1970."""
    return moments.astype("datetime64[D]").astype(np.int64)


def blocks_of(days: Whole) -> Whole:
    """The block of each incident: its day, or in a long period the first day of its week."""
    weeks = days - days % 7
    return weeks if np.count_nonzero(np.diff(weeks)) + 1 >= _WEEKS_FROM else days


def ratio_of(tops: Numbers, bottoms: Numbers, blocks: Whole) -> Sampled:
    """One sum over incidents divided by another. Incidents with NaN on top do not count."""
    known = np.isfinite(tops) & (bottoms > 0)
    if not known.any():
        return Sampled(math.nan, blocks[:0], np.zeros(0))
    offsets = blocks[known] - (first := blocks[known].min())
    top, bottom = (np.bincount(offsets, each[known]) for each in (tops, bottoms))
    (seen,) = bottom.nonzero()
    value = float(top.sum() / bottom.sum())
    if len(seen) == 1:
        return Sampled(value, first + seen, np.zeros(1))
    without = (top.sum() - top[seen]) / (bottom.sum() - bottom[seen])
    return Sampled(value, first + seen, value - without)


def mean_of(values: Numbers, blocks: Whole) -> Sampled:
    """The mean over incidents, of which those with NaN do not count."""
    return ratio_of(values, np.ones(len(values)), blocks)


def total_of(values: Numbers, blocks: Whole) -> Sampled:
    """The sum over incidents, which also varies with how many a day brings."""
    seen, block = np.unique(blocks, return_inverse=True)
    return mean_of(np.bincount(block, values), seen).times(len(seen))


def percentile_of(runs: Numbers, blocks: Whole, share: float) -> Sampled:
    """Of values by run and incident. The jackknife fails on percentiles, so it is applied to the
    share of values below, and carried over by the slope there (Woodruff's method)."""
    known = np.isfinite(runs)
    if not known.any():
        return mean_of(runs[0], blocks)
    low, value, high = np.quantile(runs[known], share + np.array([-1, 0, 1]) * _SLOPE_SPAN)
    below = ratio_of((runs <= value).sum(axis=0), known.sum(axis=0), blocks)
    return below.times(float(low - high) / (2 * _SLOPE_SPAN)).at(float(value))
