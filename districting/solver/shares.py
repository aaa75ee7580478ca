"""A fractional plan."""

from typing import NamedTuple

import numpy as np

from districting.arrays import Floats, Indexes, Ints


class Shares(NamedTuple):
    """A site's entries are `first[site]` to `first[site + 1]`, its own cell first."""

    first: Ints
    cell: Indexes
    share: Floats

    @staticmethod
    def of_plan(owner: Ints) -> "Shares":
        """Each cell wholly served by its owner."""
        order = np.lexsort((owner != np.arange(len(owner)), owner))
        first = np.searchsorted(owner[order], np.arange(len(owner) + 1))
        return Shares(first, order.astype(np.uint32), np.ones(len(owner)))

    @property
    def sites(self) -> Ints:
        """Each entry's site."""
        return sites_of(self.first)

    @property
    def opened(self) -> Floats:
        """How far each site is open: its share of its own cell."""
        present = self.first[1:] > self.first[:-1]
        opened = np.zeros(len(present))
        opened[present] = self.share[self.first[:-1][present]]
        return opened


def sites_of(first: Ints) -> Ints:
    """The site of each entry in a list that is grouped by site."""
    return np.repeat(np.arange(len(first) - 1), np.diff(first))
