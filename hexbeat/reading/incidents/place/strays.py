"""Telling positions that are far from the rest by mistake from outlying villages and islands."""

import numpy as np
import pandas as pd
from scipy.sparse import coo_array, csgraph
from scipy.spatial import KDTree

from districting.arrays import Bools, Floats, Ints

_EARTH_KM = 6371.0
_LEAST_GAP_KM = 30.0
"""Positions closer than this to one another, or than the region's radius, belong together."""
_NEAR, _FAR = 4, 25
"""In such gaps: how far away a village may lie, and how far a second town."""


def find_strays(lon: Floats, lat: Floats) -> Bools:
    """True for the positions in groups that are far from the main one, and no real place.

    A real place has calls from several addresses. A geocoder's fallback is a single point,
    however many calls it gets, so each position counts once.
    """
    which, places = pd.factorize(np.round(lon, 4) + 1j * np.round(lat, 4))
    points = _in_space(places.real, places.imag)
    from_middle = np.linalg.norm(points - np.median(points, axis=0), axis=1)
    gap = max(_LEAST_GAP_KM, 2 * np.sort(from_middle)[(len(points) - 1) // 2])
    if from_middle.max() <= gap or len(points) < 3:
        return np.zeros(len(lon), dtype=bool)
    group = _groups(points, gap)
    addresses, calls = np.bincount(group), np.bincount(group[which])
    main = addresses.argmax()
    centres = np.column_stack([np.bincount(group, axis) for axis in points.T]) / addresses[:, None]
    inside = points[group == main]
    distance = KDTree(inside[:: len(inside) // 20_000 + 1]).query(centres)[0] / gap
    hamlet = (distance <= 2) & ((calls >= 5) | (addresses >= 3))
    village = (distance <= _NEAR) & (addresses >= max(3, len(points) / 10_000))
    town = (distance <= _FAR) & (addresses >= max(10, len(points) / 100))
    real = hamlet | village | town
    real[main] = True
    return ~real[group][which]


def _in_space(lon: Floats, lat: Floats) -> Floats:
    """Kilometres from the Earth's centre, where the date line is no edge."""
    lon, lat = np.radians(lon), np.radians(lat)
    ring = np.cos(lat)
    return _EARTH_KM * np.column_stack([ring * np.cos(lon), ring * np.sin(lon), np.sin(lat)])


def _groups(points: Floats, gap: float) -> Ints:
    """Number the groups that chains of steps up to `gap` join, on a coarse grid for speed."""
    boxes = np.round(points / (gap / 5)).astype(np.int64)
    which, _ = pd.factorize(boxes @ [1, 1 << 20, 1 << 40])
    occupied = np.empty((which.max() + 1, 3))
    occupied[which] = points
    near = KDTree(occupied).query_pairs(gap, output_type="ndarray")
    links = coo_array((np.ones(len(near)), tuple(near.T)), shape=(len(occupied),) * 2)
    return csgraph.connected_components(links, directed=False)[1][which]
