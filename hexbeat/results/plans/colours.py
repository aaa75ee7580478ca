"""Colours for districts, such that neighbours differ."""

from collections.abc import Sequence

import numpy as np

from districting import Plan, Region
from hexbeat.results.plans.shapes import bordering

# Any two of these stay apart with each of the three kinds of colour blindness, so neighbours
# need only be unequal. All are light enough to carry dark labels and borders.
PALETTE = (
    "#3a9be6",
    "#f5a75d",
    "#49ba97",
    "#f4e38d",
    "#c79fc6",
    "#d27777",
    "#82d5f3",
    "#a5d498",
    "#fcb3be",
    "#838dc8",
    "#bc9661",
    "#979e36",
)
_NONE = -1


def colour_districts(region: Region, plan: Plan, wishes: Sequence[str | None]) -> tuple[str, ...]:
    """A colour for each district: the one that it wishes for, unless a neighbour has it.
    While the colours last, no two districts share one."""
    few = len(wishes) <= len(PALETTE)
    meet = ~np.eye(len(wishes), dtype=np.bool_) if few else bordering(region, plan)
    distance = region.distance[np.ix_(plan.stations, plan.stations)]
    colours = np.full(len(wishes), _NONE)
    # Where two neighbours wish for one colour, the larger keeps it and the map changes least.
    for district in np.argsort(-np.bincount(plan.districts), kind="stable"):
        wish = wishes[district]
        if wish is not None and PALETTE.index(wish) not in colours[meet[district]]:
            colours[district] = PALETTE.index(wish)
    for district in np.argsort(-meet.sum(axis=1), kind="stable"):
        if colours[district] == _NONE:
            has_colour = colours == np.arange(len(PALETTE))[:, None]
            clashes = (has_colour & meet[district]).sum(axis=1)
            # A colour last used far away is unlikely to become a neighbour in another scenario.
            nearest_use = np.where(has_colour, distance[district], np.inf).min(axis=1)
            colours[district] = np.lexsort((-nearest_use, clashes))[0]
    return tuple(PALETTE[colour] for colour in colours)
