"""What OpenStreetMap's tags say about driving an emergency vehicle along a way."""

import re
from collections.abc import Mapping

from districting.geography.roads import Kind, Level
from hexbeat.reading.geodata.roads.classes import FERRY, OSM_CLASSES, SLOW_WAY, RoadClass, limit_kmh

Tags = Mapping[str, str]

CREDIT = "Roads © OpenStreetMap contributors (ODbL)"

_ACCESS_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")  # the most specific first
_ZONE_KEYS = ("maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic")
KEYS = (
    *("highway", "route", "service", "tracktype", "motorroad", "area", "bridge", "tunnel"),
    *(*_ACCESS_KEYS, "emergency", "psv", "bus", "oneway", "oneway:emergency", "junction"),
    *("maxspeed", "maxspeed:forward", "maxspeed:backward", *_ZONE_KEYS),
)
"""All that `way_rules` looks at."""

_ZONE = re.compile(r"[A-Z]{2}(-\w+)?:")
_OPEN = {"yes", "designated", "permissive", "destination", "delivery", "official"}
_RESTRICTED = {"private", "agricultural", "forestry", "military", "permit", "customers"}
_RESTRICTED_KMH = 15.0
PATHS = {"track", "pedestrian", "path", "footway", "cycleway"}


def way_rules(tags: Tags) -> tuple[float, float, Kind, Level, bool] | None:
    """Speeds along the way and against it, its kind and level, and whether it has a limit.

    None for a way that cannot be driven.
    """
    access = next((value for key in _ACCESS_KEYS if (value := tags.get(key))), None)
    for_buses = any(tags.get(key) in _OPEN for key in ("psv", "bus"))
    exempt = access == "emergency" or for_buses or _is_for_emergencies(tags)
    road_class = _class_of(tags)
    if road_class is None or tags.get("area") == "yes" or (access == "no" and not exempt):
        return None
    # A reversible way runs the other way for hours on end, and no tag says reliably when.
    if (tags.get("oneway:emergency") or tags.get("oneway")) == "reversible":
        return None
    kind, usual = road_class
    general = tags.get("maxspeed") or _zone(tags)
    limits = [limit_kmh(tags.get(f"maxspeed:{way}") or general) for way in ("forward", "backward")]
    # A lane or a track is slow, whatever the general limit on it.
    slow = kind >= Kind.SERVICE or (access in _RESTRICTED and not exempt)
    forward, backward = (
        min(limit or usual, usual, _RESTRICTED_KMH) if slow else limit or usual for limit in limits
    )
    direction = _direction(tags)
    return forward * (direction >= 0), backward * (direction <= 0), kind, _level(tags), any(limits)


def speeds_note(file: str, share_with_limit: float) -> str:
    return (
        f"Roads are driven at their speed limit, which {file} gives for {share_with_limit:.0%} of "
        "their length; the rest at a usual speed for their class. One-way streets and closed "
        "roads are respected."
    )


def _is_for_emergencies(tags: Tags) -> bool:
    return tags.get("emergency") in _OPEN or tags.get("service") == "emergency_access"


def _zone(tags: Tags) -> str:
    """Such as `DE:rural`. These keys also hold where a limit was learnt, such as `survey 2019`."""
    return next((zone for key in _ZONE_KEYS if _ZONE.match(zone := tags.get(key) or "")), "")


def _class_of(tags: Tags) -> RoadClass | None:
    highway = tags.get("highway", "")
    if highway in OSM_CLASSES:
        kind, usual = OSM_CLASSES[highway]
        like_a_motorway = kind == Kind.MAIN and tags.get("motorroad") == "yes"
        return Kind.MOTORWAY if like_a_motorway else kind, usual
    for_cars = (tags.get("motorcar") or tags.get("motor_vehicle")) in _OPEN
    if tags.get("route") == "ferry":
        return FERRY if for_cars else None
    paved_track = highway == "track" and tags.get("tracktype") == "grade1"
    if highway in PATHS and (for_cars or paved_track or _is_for_emergencies(tags)):
        return SLOW_WAY
    return None


def _direction(tags: Tags) -> int:
    """1 along the way only, -1 against it only, and 0 both ways."""
    oneway = tags.get("oneway:emergency") or tags.get("oneway")
    if oneway is None:
        circular = tags.get("junction") in ("roundabout", "circular")
        return int(circular or tags.get("highway") == "motorway")
    return {"yes": 1, "true": 1, "1": 1, "-1": -1, "reverse": -1}.get(oneway, 0)


def _level(tags: Tags) -> Level:
    if tags.get("tunnel", "no") not in ("no", "building_passage"):
        return Level.TUNNEL
    return Level.GROUND if tags.get("bridge", "no") == "no" else Level.BRIDGE


def is_water(tags: Tags) -> bool:
    return tags.get("natural") == "water" or tags.get("waterway") == "riverbank"


def is_river(tags: Tags) -> bool:
    return tags.get("waterway") == "river" and _level(tags) == Level.GROUND
