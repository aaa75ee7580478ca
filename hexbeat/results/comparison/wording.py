"""Times and names as they stand in a verdict's sentences."""

from collections.abc import Sequence

from hexbeat.common.text import listed, one_line, quoted, shorten
from hexbeat.model.scenario import Scenario

_NO_SECONDS = 0.05
_LONGEST_NAME = 80
_STATION_WORDS = ("station", "precinct", "district", "beat", "house", "post", "base", "site)")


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
    """`10 to 14 seconds sooner`, or `from 3.0 seconds sooner to 2.0 seconds later`."""
    if shift(low) == shift(high):
        return shift(low)
    if low < 0 < high:
        return f"from {span(low)} sooner to {span(high)} later"
    least, most = sorted((low, high), key=abs)
    number, unit = span(least).split()
    return f"{number if unit in span(most) else span(least)} to {shift(most)}"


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


def station_called(name: str) -> str:
    """`Station 7` for `7` and `Oak Hill station` for `Oak Hill`, which could be a place."""
    name = one_line(name)
    if name[:1].isdigit():
        return f"Station {name}"
    says_so = any(word in name.casefold() for word in _STATION_WORDS)
    return name if says_so or any(map(str.isdigit, name)) else f"{name} station"


def names_of(scenarios: Sequence[Scenario]) -> str:
    """The scenarios' names, quoted, as a list in a sentence."""
    return listed([quoted(scenario.name) for scenario in scenarios])


def capital(text: str) -> str:
    """With a capital first letter, and all others as they are."""
    return text[:1].upper() + text[1:]
