"""Street blocks: faces joined up to a useful size, across the least important streets first."""

import heapq
from collections import defaultdict

import numpy as np
import shapely

from districting.arrays import Floats, Ints, Shapes
from districting.geography.faces import Faces

_LARGE_ENOUGH = 0.6
"""Blocks stop growing at this share of the size, which leaves their mean at about the size."""
_SLIVER = 0.05
_ACROSS_DISTRICTS = 0.05


def join_faces(faces: Faces, sizes: Floats, has_station: Ints, districts: Ints) -> Shapes:
    """The blocks, north to south. `sizes` holds the square metres wanted at each face.

    The smallest block joins a neighbour, again and again. It prefers a small one with which it
    shares a long and minor border. Faces that have a station stay apart, and if they can, those
    that lie in different `districts`.
    """
    fill = (shapely.area(faces.shapes) * ~faces.is_water / sizes).tolist()
    owners = _owners(faces)
    members: dict[int, list[int]] = defaultdict(list)
    for face, owner in enumerate(owners.tolist()):
        members[owner].append(face)
        fill[owner] += fill[face] * (owner != face)
    borders = _borders(faces, owners, districts)
    stations = set(owners[has_station].tolist())
    waiting = [(fill[block], block) for block in members]
    heapq.heapify(waiting)
    while waiting and waiting[0][0] < _LARGE_ENOUGH:
        share, block = heapq.heappop(waiting)
        if block not in members or share != fill[block]:
            continue
        apart = stations if block in stations and share > _SLIVER else set()
        pulls = {
            other: ease / (share + min(fill[other], 3) + _SLIVER) ** 1.5
            for other, ease in borders[block].items()
            if other not in apart
        }
        if not pulls:
            continue
        host = max(pulls, key=pulls.__getitem__)
        _absorb(borders, block, host)
        members[host] += members.pop(block)
        fill[host] += share
        stations.update([host] * (block in stations))
        heapq.heappush(waiting, (fill[host], host))
    blocks = np.array([_united(faces.shapes[own]) for own in members.values()])
    blocks = _with_rocks(blocks, np.array([fill[block] for block in members]))
    return blocks[np.argsort(-shapely.get_y(shapely.centroid(blocks)), kind="stable")]


def _owners(faces: Faces) -> Ints:
    """The face that each goes with. A verge takes that of its longest side, from the land inward,
    so that a border runs down the middle of a river or a motorway."""
    owners = np.where(faces.is_verge, -1, np.arange(len(faces.shapes)))
    sides, metres = np.concatenate([faces.pairs, faces.pairs[:, ::-1]]), np.tile(faces.metres, 2)
    while (reached := (owners[sides[:, 0]] < 0) & (owners[sides[:, 1]] >= 0)).any():
        offers = np.column_stack([sides[reached, 0], owners[sides[reached, 1]]])
        offers, which = np.unique(offers, axis=0, return_inverse=True)
        verge, owner = offers[np.argsort(np.bincount(which, metres[reached]), kind="stable")].T
        owners[verge] = owner
    return np.where(owners < 0, np.arange(len(owners)), owners)


def _borders(faces: Faces, owners: Ints, districts: Ints) -> dict[int, dict[int, float]]:
    """For each face its neighbours, and how readily it joins each."""
    pairs = owners[faces.pairs]
    first, second = districts[pairs].T
    ease = faces.metres * faces.ease * np.where(first == second, 1, _ACROSS_DISTRICTS)
    borders: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for (one, other), amount in zip(pairs.tolist(), ease.tolist(), strict=True):
        if one != other:
            borders[one][other] += amount
            borders[other][one] += amount
    return borders


def _absorb(borders: dict[int, dict[int, float]], block: int, host: int) -> None:
    for other, ease in borders.pop(block).items():
        del borders[other][block]
        if other != host:
            borders[host][other] += ease
            borders[other][host] += ease


def _united(shapes: Shapes) -> shapely.Geometry:
    united = shapely.coverage_union_all(shapes)
    return united if united.is_valid else shapely.union_all(shapes)


def _with_rocks(blocks: Shapes, fill: Floats) -> Shapes:
    """An islet that is far too small for a block becomes part of the nearest."""
    rocks = fill < min(_SLIVER, fill.max())
    kept = blocks[~rocks]
    rock, host = shapely.STRtree(kept).query_nearest(blocks[rocks], all_matches=False)
    for number in np.unique(host):
        kept[number] = shapely.union_all([kept[number], *blocks[rocks][rock[host == number]]])
    return kept
