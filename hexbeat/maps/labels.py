"""Places the stations' labels so that none covers another, or a station."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from districting.arrays import Bools, Floats
from hexbeat.districts import Districts
from hexbeat.maps.frame import Frame
from hexbeat.text import shorten

_LONGEST_NAME = 26
_MOST_COVERED = 0.11  # of the frame; more labels than that hide the districts
_SIDES = np.array([(0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1)])

Measure = Callable[[str], tuple[float, float]]


@dataclass(frozen=True)
class Label:
    """The text for one district."""

    district: int
    text: str
    offset: tuple[float, float]
    """From the station to the middle of the text, in pixels right and down."""
    detached: bool
    """It is too far from its station to do without a line to it."""
    is_tag: bool = False


def label_stations(
    districts: Districts,
    stations: Floats,
    frame: Frame,
    measure: Measure,
    *,
    gap: float,
    rings: int,
) -> list[Label]:
    """Names where all fit beside their stations, otherwise tags.

    `stations` are in pixels, each kept clear by `gap`, and `measure` gives a text's width and
    height. A tag may move out by up to `rings` steps, and is left out if that finds no room.
    """
    names = [shorten(name, _LONGEST_NAME) for name in districts.names]
    sizes = np.array([measure(name) for name in names])
    if sizes.prod(axis=1).sum() <= _MOST_COVERED * frame.width * frame.height:
        labels = _place(names, sizes, stations, frame, gap, rings=1)
        if len(labels) == len(names):
            return labels
    sizes = np.array([measure(tag) for tag in districts.tags])
    labels = _place(districts.tags, sizes, stations, frame, gap, rings)
    return [replace(label, is_tag=True) for label in labels]


def _place(
    texts: Sequence[str], sizes: Floats, stations: Floats, frame: Frame, gap: float, rings: int
) -> list[Label]:
    """Each turn goes to the label with the fewest places left."""
    steps = gap * (1 + 2 * np.arange(rings))
    reach = sizes[:, None, None, :] / 2 + steps[:, None, None]
    offsets = (reach * _SIDES).reshape(len(texts), -1, 2)
    middles, halves = stations[:, None, :] + offsets, sizes[:, None, :] / 2
    free = ((middles >= halves) & (middles + halves <= [frame.width, frame.height])).all(axis=2)
    for station in stations:
        free &= _clear_of(middles, halves, station, np.full(2, 0.9 * gap))
    labels = []
    while free.any():
        places_beside = free[:, : len(_SIDES)].sum(axis=1)
        district = int(np.where(free.any(axis=1), places_beside, np.inf).argmin())
        place = int(free[district].argmax())
        right, down = offsets[district, place].tolist()
        labels.append(Label(district, texts[district], (right, down), place >= len(_SIDES)))
        free &= _clear_of(middles, halves, middles[district, place], halves[district, 0] + 1)
        free[district] = False
    return labels


def _clear_of(middles: Floats, halves: Floats, middle: Floats, half: Floats) -> Bools:
    return np.asarray((np.abs(middles - middle) >= halves + half).any(axis=2))
