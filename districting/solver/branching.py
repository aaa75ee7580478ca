"""Split a relaxation in two, on whether a station stands in a small patch of sites."""

from dataclasses import replace

import numpy as np

from districting.arrays import Bools, Ints
from districting.solver.core import CLOSED, FREE, OPEN, settle
from districting.solver.relaxation import P, Relaxation
from districting.solver.station_rows import with_station_among


def decided(relaxation: Relaxation, sites: Bools | Ints, decision: int) -> Relaxation | None:
    """The relaxation with these sites opened or closed; None if p, δ or q forbid it."""
    status = relaxation.status.copy()
    status[sites] = decision
    settled = settle(relaxation.model, relaxation.core, status)
    return None if settled is None else replace(relaxation, status=settled)


def split(relaxation: Relaxation, patch: Bools) -> list[Relaxation]:
    """A station in the patch, or none."""
    if patch.sum() == 1:
        inside = decided(relaxation, patch, OPEN)
    else:
        rows = with_station_among(relaxation.duals.stations, patch)
        inside = replace(relaxation, duals=relaxation.duals._replace(stations=rows))
    return [part for part in (inside, decided(relaxation, patch, CLOSED)) if part is not None]


def patches(relaxation: Relaxation, count: int) -> list[Bools]:
    """The most promising patches to split on: each about half open, and as wide as possible."""
    model, opened = relaxation.model, relaxation.opened
    free = np.flatnonzero(relaxation.status == FREE)
    doubt = np.minimum(opened[free], 1 - opened[free])
    centres = free[doubt > 0.02]
    if not len(centres) or not P["group"]:
        order = free[np.argsort(-doubt - 1e-3 * opened[free])[:count]]
        return [np.arange(len(opened)) == site for site in order]
    apart = model.drive[np.ix_(centres, free)] + model.drive[np.ix_(free, centres)].T
    apart[centres[:, None] == free] = 0
    order = np.argsort(apart, axis=1)
    inside = np.cumsum(opened[free][order], axis=1)
    radius = np.take_along_axis(apart, order, axis=1)
    radius = np.column_stack([radius[:, 1:], radius[:, -1]])
    score = np.minimum(inside, 1 - inside) * radius ** P["radius"]
    size = score.argmax(axis=1)
    found = {}
    for centre in np.argsort(-score.max(axis=1)):
        patch = np.zeros(len(opened), dtype=np.bool_)
        patch[free[order[centre, : size[centre] + 1]]] = True
        found.setdefault((patch & (opened > 0.02)).tobytes(), patch)
        if len(found) == count:
            break
    return list(found.values())
