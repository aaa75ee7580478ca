"""Times and names as they stand in a verdict's sentences."""

from collections.abc import Sequence
from itertools import takewhile

from hexbeat.common.text import listed, one_line, quoted, shorten
from hexbeat.common.words import Words
from hexbeat.model.scenario import Scenario

_NO_SECONDS = 0.05
_LONGEST_NAME = 80
_STATION_WORDS = ("station", "precinct", "district", "beat", "house", "post", "base", "site)")
_BEAT_WORDS = ("beat", "station", "precinct", "district", "sector", "zone", "area")


def span(minutes: float) -> str:
    """Short times in seconds, which are easier to picture than 0.3 minutes."""
    seconds = abs(minutes) * 60
    if seconds >= 119.5:
        return f"{seconds / 60:.1f} minutes"
    return f"{seconds:.0f} seconds" if seconds >= 9.95 else f"{seconds:.1f} seconds"


def shift(minutes: float) -> str:
    """`12 seconds sooner`, for a change in a response time."""
    if abs(minutes) * 60 < _NO_SECONDS:
        return "no sooner or later"
    return f"{span(minutes)} {'sooner' if minutes < 0 else 'later'}"


def shifts(low: float, high: float) -> str:
    """`10 to 14 seconds sooner`, for two changes on the same side of zero."""
    if shift(low) == shift(high):
        return shift(low)
    return f"{_spans(low, high)} {'sooner' if low + high < 0 else 'later'}"


def gain_between(low: float, high: float) -> str:
    """`a gain of 10 to 14 seconds`, for the ends of an interval."""
    if low < 0 < high:
        return f"between a gain of {span(low)} and a loss of {span(high)}"
    return f"a {'gain' if low + high < 0 else 'loss'} of {_spans(low, high)}"


def _spans(low: float, high: float) -> str:
    least, most = (span(end) for end in sorted((low, high), key=abs))
    number, unit = least.split()
    return most if least == most else f"{number if unit in most else least} to {most}"


def either(phrases: Sequence[str]) -> str:
    """`22 or 34 vehicles`: the words that open or close them all are said once."""
    words = [phrase.split() for phrase in phrases]
    if len(words) == 1:
        return phrases[0]
    start, end = _opening(words), _opening([each[::-1] for each in words])[::-1]
    middles = (" ".join(each[len(start) : len(each) - len(end)]) for each in words)
    return " ".join([*start, " or ".join(middles), *end])


def _opening(phrases: list[list[str]]) -> list[str]:
    columns = zip(*phrases, strict=False)
    return [same[0] for same in takewhile(lambda column: len(set(column)) == 1, columns)]


def from_to(before: float, after: float) -> str:
    """`from 6.9 to 10.6 minutes`."""
    decimals = 1 if abs(after - before) >= 0.3 else 2
    return f"from {before:.{decimals}f} to {after:.{decimals}f} minutes"


def called(scenario: Scenario) -> str:
    """A scenario within a sentence."""
    return (
        "today's layout"
        if scenario.origin == "current"
        else quoted(shorten(scenario.name, _LONGEST_NAME))
    )


def district_called(name: str, words: Words) -> str:
    """`Station 7` for `7`, and `Oak Hill station` for `Oak Hill`, which could be a place."""
    name = one_line(name)
    if not words.has_stations:
        return name if any(word in name.casefold() for word in _BEAT_WORDS) else f"Beat {name}"
    if name[:1].isdigit():
        return f"Station {name}"
    says_so = any(word in name.casefold() for word in _STATION_WORDS)
    return name if says_so or any(map(str.isdigit, name)) else f"{name} station"


def station_called(name: str, words: Words) -> str:
    """As `district_called`, where the site is meant: `the station of District 3`."""
    called = district_called(name, words)
    is_ground = not words.has_stations or (
        "district" in name.casefold() and "station" not in name.casefold()
    )
    return f"the {words.station} of {called}" if is_ground else called


def names_of(scenarios: Sequence[Scenario]) -> str:
    """The scenarios' names, quoted, as a list in a sentence."""
    return listed([quoted(scenario.name) for scenario in scenarios])


def capital(text: str) -> str:
    """With a capital first letter, and all others as they are."""
    return text[:1].upper() + text[1:]
