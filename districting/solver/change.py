"""The limit on change, as one row: at least so many incidents stay in their district.

A pair counts if its cell and its site lie in the same district of today, and the site is that
district's heir. Until the sites are decided, each one that still could be is taken for an heir,
which counts too many as kept, and so keeps every bound valid.
"""

from typing import NamedTuple

import numpy as np

from districting.arrays import Bools, Floats, Ints
from districting.kernels import inner
from districting.measures import line_of_succession
from districting.problem import Problem


class Change(NamedTuple):
    """Today's districts, and how much of them must stay."""

    home: Ints
    """Each cell's station of today."""
    place: Ints
    """Each site's place in the line of succession to its district."""
    counts: Floats
    least_kept: float

    @staticmethod
    def unlimited(cells: int) -> "Change":
        """One district, of which nothing need stay."""
        return Change(np.zeros(cells, np.int64), np.zeros(cells, np.int64), np.zeros(cells), 0.0)

    @property
    def is_limited(self) -> bool:
        """Whether the row can bind."""
        return self.least_kept > 0

    def heirs(self, opened: Bools) -> Bools:
        """The sites that none of the `opened` ones comes before."""
        first = np.full(len(opened), len(opened))
        np.minimum.at(first, self.home[opened], self.place[opened])
        return self.place <= first[self.home]

    def kept(self, heirs: Bools, site: Ints, cell: Ints) -> Floats:
        """The incidents that each of these pairs keeps in their district."""
        return self.counts[cell] * (heirs[site] & (self.home[site] == self.home[cell]))


def build_change(problem: Problem) -> Change:
    """From `max_change` and today's plan."""
    limit, current, cells = problem.settings.max_change, problem.current, len(problem.region)
    if limit is None or current is None or limit == 1:
        return Change.unlimited(cells)
    place = np.empty(cells, np.int64)
    for station in current.stations.tolist():
        in_line = line_of_succession(problem, current, station)
        place[in_line] = np.arange(len(in_line))
    least_kept = float(np.ceil((1 - limit - 1e-9) * problem.counts.sum()))
    return Change(current.assignment.astype(np.int64), place, problem.counts, least_kept)


@inner
def kept_by(change: Change, heirs: Bools, site: int, cell: int) -> float:
    """`Change.kept` for one pair."""
    return change.counts[cell] if heirs[site] and change.home[site] == change.home[cell] else 0.0
