"""A year of synthetic incidents, with hot spots and the rhythms of day, week and season."""

from dataclasses import dataclass

import numpy as np
import shapely

from districting import Incidents
from districting.arrays import Floats, Ints
from districting.geography.roads import Kind, Level, Roads
from hexbeat.building.demo.land import CENTRE, PLANE, Land, Spots, as_xy, density

_START = np.datetime64("2025-01-01T00:00:00")
_FIRST_WEEKDAY = 2  # a Wednesday
_DAYS = 365
_INCIDENTS = 60_000
_PRIORITIES = ("Emergency", "Urgent", "Routine")
_SCENE_MINUTES = np.array([42.0, 32.0, 24.0])
_PAPERWORK_MINUTES = np.array([28.0, 18.0, 10.0])
_MORE_VEHICLES = np.array([0.8, 0.25, 0.04])


@dataclass(frozen=True)
class _Cause:
    """A kind of incident, with its own places and hours."""

    share: float
    peaks: tuple[tuple[float, float, float], ...]
    """Hour, width in hours and height of each rise above the night's low."""
    weekdays: tuple[float, ...]
    priorities: tuple[float, float, float]
    hot_spots: tuple[tuple[complex, float], ...] = ()
    """Middle and spread. Without any, incidents follow the population."""
    on_main_roads: bool = False


_CAUSES = (
    _Cause(0.60, ((11, 3, 2.2), (18.5, 3.8, 3.6)), (1, 1, 1, 1, 1.08, 1.1, 1), (0.14, 0.38, 0.48)),
    _Cause(  # traffic
        0.15,
        ((8, 1.3, 7), (13, 3, 4), (17, 2, 9)),
        (1.1, 1.1, 1.1, 1.1, 1.25, 0.75, 0.55),
        (0.22, 0.43, 0.35),
        on_main_roads=True,
    ),
    _Cause(  # shops and the railway station
        0.14,
        ((15.5, 3.2, 14),),
        (1, 1, 1, 1, 1.15, 1.35, 0.45),
        (0.07, 0.33, 0.60),
        ((CENTRE, 550), (CENTRE - 1300 + 900j, 300), (7200 - 4300j, 350), (-1300 + 6300j, 300)),
    ),
    _Cause(  # night life
        0.11,
        ((24.3, 2.1, 22),),
        (0.4, 0.4, 0.55, 0.85, 2.2, 2.5, 0.5),
        (0.27, 0.45, 0.28),
        ((CENTRE + 700 - 700j, 380), (2800 + 2500j, 400), (-5000 - 2900j, 350)),
    ),
)


def make_incidents(land: Land, roads: Roads, random: np.random.Generator) -> Incidents:
    """Incidents along the streets, without recorded response times."""
    street = (roads.level == Level.GROUND) & (roads.kind != Kind.MOTORWAY)
    start, end = (PLANE.metres(roads.points[side]) @ np.array([1, 1j]) for side in roads.ends.T)
    for tip in start, end:
        street &= shapely.contains_xy(land.outline, *as_xy(tip).T)
    parts = []
    for cause in _CAUSES:
        count = random.poisson(cause.share * _INCIDENTS)
        weight = street * roads.metres * _pull(cause, (start + end) / 2, roads.kind)
        weight *= random.gamma(1.5, size=len(roads))  # some addresses call again and again
        segment = random.choice(len(roads), count, p=weight / weight.sum())
        spots = start[segment] + random.random(count) * (end - start)[segment]
        levels = random.choice(len(_PRIORITIES), count, p=cause.priorities)
        parts.append((_seconds(cause, count, random), spots, levels))
    seconds, spots, level = (np.concatenate(column) for column in zip(*parts, strict=True))
    order = np.argsort(seconds, kind="stable")
    level, count = level[order], len(order)
    lon, lat = PLANE.degrees(as_xy(spots[order])).round(5).T
    return Incidents(
        time=_START + seconds[order].astype("timedelta64[s]"),
        lon=lon,
        lat=lat,
        priority=level + 1,
        vehicles=1 + random.poisson(_MORE_VEHICLES[level]),
        scene_minutes=around(_SCENE_MINUTES[level], 0.55, random).round().clip(min=1),
        paperwork_minutes=around(_PAPERWORK_MINUTES[level], 0.6, random).round(),
        dispatch_minutes=np.full(count, np.nan),
        arrival_minutes=np.full(count, np.nan),
        priority_names=_PRIORITIES,
    )


def _pull(cause: _Cause, spots: Spots, kind: Ints) -> Floats:
    """How strongly a metre of road at each spot draws incidents."""
    if cause.hot_spots:
        bells = [np.exp(-((abs(spots - at) / wide) ** 2) / 2) for at, wide in cause.hot_spots]
        return np.sum(bells, axis=0)
    # Streets are denser where more live, which gives the rest of the proportion.
    crowd = density(spots) ** 0.6
    return crowd * np.where(kind == Kind.MAIN, 8, 1) if cause.on_main_roads else crowd


def _seconds(cause: _Cause, count: int, random: np.random.Generator) -> Ints:
    hours = np.arange(_DAYS * 24)
    # A day runs from 05:00 to 05:00, so that Saturday night reaches into Sunday.
    day, hour = np.divmod(hours - 5, 24)
    rate = 1 + sum(high * bell(hour + 5.5, peak, wide) for peak, wide, high in cause.peaks)
    rate *= np.array(cause.weekdays)[(day + _FIRST_WEEKDAY) % 7]
    rate *= 1 - 0.1 * np.cos(2 * np.pi * (day - 15) / _DAYS)
    return 3600 * random.choice(hours, count, p=rate / rate.sum()) + random.integers(0, 3600, count)


def bell(hours: Floats, peak: float, width: float) -> Floats:
    """1 at the peak, and falling off to either side."""
    return np.exp(-(((hours - peak) / width) ** 2) / 2)


def around(means: Floats, spread: float, random: np.random.Generator) -> Floats:
    """Positive draws with these means."""
    return means * random.lognormal(-(spread**2) / 2, spread, len(means))
