"""95% confidence intervals over runs."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import stdtrit

from districting.arrays import Floats

Range = tuple[float, float]
ANY: Range = (-math.inf, math.inf)

_ROUNDING = 1e-9


def possible_range(unit: str) -> Range:
    """No measure is negative, and no share is above 1."""
    return 0.0, 1.0 if unit == "share" else math.inf


@dataclass(frozen=True)
class Estimate:
    """A mean with its 95% interval, whose ends are NaN after a single run or day."""

    mean: float
    low: float
    high: float

    def within(self, possible: Range) -> Self:
        """With the interval cut off where values become impossible."""
        low, high = np.clip([self.low, self.high], *possible).tolist()
        return replace(self, low=low, high=high)


@dataclass(frozen=True, eq=False)
class Moments:
    """The count, mean and summed squared deviations of many quantities. NaN does not count."""

    count: Floats
    mean: Floats
    squares: Floats

    @classmethod
    def empty(cls, shape: int | tuple[int, ...]) -> "Moments":
        return cls(np.zeros(shape), np.zeros(shape), np.zeros(shape))

    @classmethod
    def of(cls, samples: Floats) -> "Moments":
        """Over the first axis."""
        count = np.isfinite(samples).sum(axis=0).astype(np.float64)
        mean = np.nansum(samples, axis=0) / np.maximum(count, 1)
        return cls(count, mean, np.nansum((samples - mean) ** 2, axis=0))

    def add(self, sample: Floats) -> "Moments":
        """With one more run, by Welford's method, so that no run need be kept."""
        known = np.isfinite(sample)
        count = self.count + known
        step = np.where(known, sample - self.mean, 0)
        mean = self.mean + step / np.maximum(count, 1)
        return Moments(count, mean, self.squares + step * np.where(known, sample - mean, 0))

    @property
    def variance_of_mean(self) -> Floats:
        return ratio(self.squares, self.count * (self.count - 1))

    def interval(self) -> Floats:
        """The mean, the low end and the high end, along a new last axis."""
        mean = np.where(self.count > 0, self.mean, np.nan)
        return around(mean, self.variance_of_mean, self.count - 1)

    def interval_less(self, other: "Moments") -> Floats:
        """Welch's interval for this mean less that of independent runs."""
        ours, theirs = self.variance_of_mean, other.variance_of_mean
        shares = ratio(ours**2, self.count - 1) + ratio(theirs**2, other.count - 1)
        freedom = np.nan_to_num(ratio((ours + theirs) ** 2, shares), nan=1)
        mean = self.interval()[..., 0] - other.interval()[..., 0]
        return around(mean, ours + theirs, freedom)


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """NaN where there is nothing to divide by."""
    return numerator / np.where(denominator > 0, denominator, np.nan)


def around(mean: Floats, variance: Floats, freedom: Floats) -> Floats:
    """Student's interval: the mean, the low end and the high end, along a new last axis."""
    half = stdtrit(np.maximum(freedom, 1), 0.975) * np.sqrt(variance)
    half = np.where(half < _ROUNDING, 0, half)
    return np.stack([mean, mean - half, mean + half], axis=-1)
