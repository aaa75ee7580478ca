"""Exact medians and 90th percentiles of the same groups of incidents, run after run."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from districting.arrays import Floats, Ints


class Percentiles:
    """Groups may overlap. NaN values are left out, and a group without any other gets NaN."""

    def __init__(self, groups: Iterable[Ints]) -> None:
        members = list(groups)
        self._members = np.concatenate(members)
        self._bounds = np.cumsum([0, *map(len, members)])

    def of(self, values: Floats) -> Floats:
        """A row for each group: the median and the 90th percentile."""
        grouped = values.take(self._members)
        known = np.zeros(len(self._bounds) - 1, dtype=np.int64)
        for number, (start, end) in enumerate(pairwise(self._bounds.tolist())):
            group = grouped[start:end]
            group.sort()
            known[number] = group.searchsorted(np.nan)
        percentiles = np.full((len(known), 2), np.nan)
        filled = known > 0
        share, rank = np.modf((known[filled, None] - 1) * np.array([0.5, 0.9]))
        below = self._bounds[:-1][filled, None] + rank.astype(np.int64)
        lower, upper = grouped[below], grouped[below + (share > 0)]
        percentiles[filled] = lower + share * (upper - lower)
        return percentiles


def split_by(labels: Ints, count: int) -> list[Ints]:
    """The positions of each label from 0 to `count` - 1."""
    order = np.argsort(labels.astype(np.min_scalar_type(count)), kind="stable")
    return np.split(order, np.cumsum(np.bincount(labels, minlength=count))[:-1])
