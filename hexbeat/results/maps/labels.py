"""Places the stations' labels so that none covers another, or a station."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from districting import Plan
from districting.arrays import Bools, Floats, Ints
from hexbeat.common.text import shorten
from hexbeat.results.maps.content import Map
from hexbeat.results.maps.frame import Frame

_LONGEST_NAME = 26
_MOST_COVERED = 0.11  # of the frame; more labels than that hide the districts
_SIDES = np.array([(0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1)], float)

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
    shown: Map, frame: Frame, measure: Measure, *, gap: float, rings: int, only: Ints | None = None
) -> list[Label]:
    """Names where all fit beside their stations, otherwise tags: of all districts, or `only` some.

    Each station is kept clear by `gap` pixels, and `measure` gives a text's width and height.
    A tag may move out by up to `rings` steps, and is left out if that finds no room.
    """
    if shown.districts is None:
        return []
    names = [shorten(name, _LONGEST_NAME) for name in shown.districts.names]
    wanted = np.isin(np.arange(len(names)), range(len(names)) if only is None else only)
    scene = _Scene.of(shown, shown.districts.plan, frame, gap)
    sizes = np.array([measure(name) for name in names])
    if sizes[wanted].prod(axis=1).sum() <= _MOST_COVERED * frame.width * frame.height:
        labels = _place(names, sizes, scene, wanted, rings=1)
        if len(labels) == wanted.sum():
            return labels
    tags = shown.districts.tags
    labels = _place(tags, np.array([measure(tag) for tag in tags]), scene, wanted, rings)
    return [replace(label, is_tag=True) for label in labels]


@dataclass(frozen=True)
class _Scene:
    """What labels are placed in, in pixels."""

    size: Floats
    gap: float
    stations: Floats
    former_sites: Floats
    sides: Floats
    """For each station the directions to try, starting on the side of its district."""

    @classmethod
    def of(cls, shown: Map, plan: Plan, frame: Frame, gap: float) -> Self:
        cells = frame.pixels(shown.data.region.centres)
        middles = np.bincount(plan.districts, cells[:, 1]) / np.bincount(plan.districts)
        sides = np.tile(_SIDES, (len(middles), 1, 1))
        sides[middles > cells[plan.stations, 1], :, 1] *= -1
        former = cells[[old for old, _ in shown.former_sites]]
        return cls(np.array([frame.width, frame.height]), gap, cells[plan.stations], former, sides)


def _place(
    texts: Sequence[str], sizes: Floats, scene: _Scene, wanted: Bools, rings: int
) -> list[Label]:
    """Each turn goes to the label with the fewest places left."""
    steps = scene.gap * (1 + 2 * np.arange(rings))
    reach = sizes[:, None, None, :] / 2 + steps[:, None, None]
    offsets = (reach * scene.sides[:, None]).reshape(len(texts), -1, 2)
    middles, halves = scene.stations[:, None, :] + offsets, sizes[:, None, :] / 2
    free = np.asarray(((middles >= halves) & (middles + halves <= scene.size)).all(axis=2))
    free &= wanted[:, None]
    for dot in np.concatenate([scene.stations, scene.former_sites]):
        free &= _clear_of(middles, halves, dot, np.full(2, 0.9 * scene.gap))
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
