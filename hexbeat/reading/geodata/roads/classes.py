"""What a road's class, speed limit and direction mean, in OpenStreetMap and in GIS files."""

import re
from functools import lru_cache

from districting.geography.roads import Kind
from hexbeat.reading.incidents.terms import Terms

KMH_A_MPH = 1.609344
FASTEST_KMH = 130.0
RoadClass = tuple[Kind, float]
"""A kind of road, and the speed in km/h at which it is driven unless a limit is given."""

OSM_CLASSES: dict[str, RoadClass] = {
    "motorway": (Kind.MOTORWAY, 100),
    "motorway_link": (Kind.RAMP, 50),
    "trunk": (Kind.MAIN, 70),
    "trunk_link": (Kind.RAMP, 45),
    "primary": (Kind.MAIN, 50),
    "primary_link": (Kind.COLLECTOR, 40),
    "secondary": (Kind.MAIN, 50),
    "secondary_link": (Kind.COLLECTOR, 40),
    "tertiary": (Kind.COLLECTOR, 40),
    "tertiary_link": (Kind.COLLECTOR, 35),
    "unclassified": (Kind.STREET, 35),
    "residential": (Kind.STREET, 30),
    "road": (Kind.STREET, 30),
    "busway": (Kind.STREET, 30),
    "living_street": (Kind.STREET, 10),
    "service": (Kind.SERVICE, 15),
}
SLOW_WAY: RoadClass = (Kind.SERVICE, 10)
FERRY: RoadClass = (Kind.FERRY, 10)
UNKNOWN_CLASS: RoadClass = (Kind.STREET, 35)

# The US Census Bureau's feature classes (MTFCC); None for what cannot be driven.
_CENSUS_CLASSES: dict[str, RoadClass | None] = {
    "s1100": (Kind.MOTORWAY, 90),
    "s1200": OSM_CLASSES["primary"],
    "s1400": UNKNOWN_CLASS,
    "s1630": OSM_CLASSES["motorway_link"],
    "s1640": UNKNOWN_CLASS,
    **dict.fromkeys(("s1500", "s1730", "s1740", "s1750", "s1780"), OSM_CLASSES["service"]),
    **dict.fromkeys(("s1710", "s1720", "s1810", "s1820", "s1830"), None),
}
_CENSUS_NO_ROAD = re.compile(r"[cghklpr]\d{4}")  # rivers, railways, borders and the like
# The first that fits counts: a minor arterial is no minor street.
_CLASS_WORDS: tuple[tuple[Terms, RoadClass | None], ...] = (
    (
        Terms(
            "foot* path* *walk* step* stair* cycle* bike* bicycle bridle* trail pedestrian rail*"
            " tram* proposed planned paper unbuilt construction abandoned platform corridor"
            " fuss* gehweg radweg pfad sentier escalier pieton* cyclable peatonal voetpad fietspad"
            " *railway river creek stream canal *shoreline hydro* *boundary geostatistical"
        ),
        None,
    ),
    (Terms("ferry fahre bac veer*"), FERRY),
    (Terms("*ramp* slip* bretelle* *fahrt oprit afrit"), OSM_CLASSES["motorway_link"]),
    (
        Terms("motorway* freeway* interstate expressway *autobahn autoroute auto?ista *snelweg"),
        OSM_CLASSES["motorway"],
    ),
    (
        Terms("alley* laneway service* private driveway parking track* restricted *feldweg chemin"),
        OSM_CLASSES["service"],
    ),
    (
        Terms("collect* tertiary b_road distributor kreisstr* sammel* departementale"),
        OSM_CLASSES["tertiary"],
    ),
    (
        Terms(
            "arterial* primary secondary princip* major main trunk highway a_road bundesstr*"
            " landesstr* haupt* nationale hoofd*"
        ),
        OSM_CLASSES["primary"],
    ),
    (
        Terms("local* residential minor street neighbo* wohn* neben* gemeinde* rue calle straat"),
        OSM_CLASSES["residential"],
    ),
)
_ZONE_KMH = {
    "walk": 7.0,
    "living_street": 7.0,
    "urban": 50.0,
    "rural": 90.0,
    "nsl_restricted": 48.0,
    "nsl_single": 96.0,
    "nsl_dual": 112.0,
    "trunk": 100.0,
    "motorway": 120.0,
    "expressway": 120.0,
    "bicycle_road": 30.0,
    "none": FASTEST_KMH,
}
# Where a country's law differs from that. Most are as in OSRM's profile for cars.
_COUNTRY_KMH = {
    f"{country}:{zone}": float(kmh)
    for (zone, kmh), countries in {
        ("living_street", 20): "lv ru",
        ("urban", 30): "be-bru",
        ("urban", 40): "ar ph",
        ("urban", 60): "by ru za",
        ("rural", 70): "be-bru be-vlg",
        ("rural", 80): "ca-on ch dk fr nl no ph",
        ("rural", 100): "at de za",
        ("rural", 110): "ar",
        ("trunk", 90): "es",
        ("motorway", 100): "ph",
        ("motorway", 110): "by no ru",
        ("motorway", 112): "gb uk",
        ("motorway", 130): "at bg cz de dk fr it pl ro",
    }.items()
    for country in countries.split()
}


def class_named(value: str) -> RoadClass | None:
    """The class that a GIS file's value stands for. Raises `KeyError` if it is unknown."""
    code = value.lower()
    for classes in OSM_CLASSES, _CENSUS_CLASSES:
        if code in classes:
            return classes[code]
    if _CENSUS_NO_ROAD.fullmatch(code):
        return None
    for terms, road_class in _CLASS_WORDS:
        if terms(value):
            return road_class
    raise KeyError(value)


@lru_cache(maxsize=1024)
def limit_kmh(text: str, unit: float = 1.0) -> float | None:
    """`50`, `30 mph` or `AT:urban` in km/h; of several, the lowest. `unit` is a bare number's."""
    text = text.lower()
    if "mph" in text or text.startswith(("gb:", "uk:", "us:")):
        unit = KMH_A_MPH
    elif re.search("km|kph", text):
        unit = 1.0
    elif "knots" in text:
        unit = 1.852
    numbers = [float(n.replace(",", ".")) for n in re.findall(r"-?\d{1,9}(?:[.,]\d+)?", text)]
    # 0, -1 and 999 stand for "not known".
    if speeds := [number * unit for number in numbers if 3 <= number * unit <= 200]:
        return min(*speeds, FASTEST_KMH)
    place, _, zone = text.rpartition(":")
    by_country = _COUNTRY_KMH.get(text) or _COUNTRY_KMH.get(f"{place[:2]}:{zone}")
    return by_country or _ZONE_KMH.get(zone)
