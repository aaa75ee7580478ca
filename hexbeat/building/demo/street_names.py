"""Made-up names for the synthetic city's streets."""

from collections import Counter
from dataclasses import replace

import numpy as np

from districting.arrays import Ints
from districting.geography.neighbours import pieces_of
from districting.geography.roads import Kind, Roads
from hexbeat.building.demo.land import PLANE

_TREES = "Alder Ash Aspen Beech Birch Cedar Elm Fern Hazel Holly Larch Linden Maple Pine Rowan Yew"
_PLACES = "bank brook croft dale field ford gate grove hill hurst lea mead ridge vale well wood"
_NOUNS = {
    Kind.MOTORWAY: ("Expressway",),
    Kind.MAIN: ("Avenue", "Boulevard"),
    Kind.COLLECTOR: ("Road", "Drive", "Parade"),
    Kind.STREET: ("Street", "Lane", "Way", "Row", "Place", "Terrace", "Close", "Walk", "Rise"),
}
_STRAIGHT_ON = np.cos(np.radians(20))


def with_names(roads: Roads) -> Roads:
    """A street runs on as long as it keeps its direction and its class."""
    street = _streets(roads)
    stems = [tree + place for place in _PLACES.split() for tree in _TREES.split()]
    used: Counter[int] = Counter()
    names = []
    for kind in roads.kind[np.unique(street, return_index=True)[1]].tolist():
        round_, stem = divmod(used[kind], len(stems))
        used[kind] += 1
        nouns = _NOUNS[Kind(kind)]
        # Steps of a prime keep streets that lie side by side from sounding alike.
        names.append(f"{stems[(37 * stem + 91 * kind) % len(stems)]} {nouns[round_ % len(nouns)]}")
    distinct, number = np.unique(names, return_inverse=True)
    return replace(roads, street=number[street], street_names=tuple(distinct.tolist()))


def _streets(roads: Roads) -> Ints:
    spots = (PLANE.metres(roads.points) @ np.array([1, 1j]))[roads.ends]
    arms = (spots[:, ::-1] - spots).ravel()
    order = np.argsort(roads.ends.ravel(), kind="stable")
    node, heading, segment = roads.ends.ravel()[order], np.angle(arms[order]), order // 2
    links = []
    for step in range(1, 5):
        one, other = slice(None, -step), slice(step, None)
        same = (node[one] == node[other]) & (roads.kind[segment[one]] == roads.kind[segment[other]])
        same &= np.cos(heading[one] - heading[other]) < -_STRAIGHT_ON
        links.append(np.column_stack([segment[one], segment[other]])[same])
    return pieces_of(np.concatenate(links), len(roads))
