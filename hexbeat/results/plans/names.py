"""Districts' names as text: told apart, shortened to tags, and sorted."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count

import numpy as np

from districting.arrays import Ints

NEW_STATION = "New station"
NEW_SITE = " (new site)"
"""Follows the name of one of today's stations wherever it stands elsewhere."""

_NUMBER = re.compile(r"\d+")


def distinct_names(names: Sequence[str], keys: Ints) -> tuple[str, ...]:
    """Of equal names, all but the oldest district's get a number."""
    return _distinct([_numbered(name) for name in names], keys)


def tags_of(names: Sequence[str], keys: Ints, others: Iterable[str]) -> tuple[str, ...]:
    """A few characters of each name, no two alike. `others` are the study's other names."""
    uses = Counter(number for name in {*names, *others} for number in _NUMBER.findall(name))
    return _distinct([_tags(name, uses) for name in names], keys)


def _distinct(choices: Sequence[Iterable[str]], keys: Ints) -> tuple[str, ...]:
    """For each district its first choice that is still free; the oldest district picks first."""
    picked: dict[int, str] = {}
    for at in np.argsort(keys).tolist():
        picked[at] = next(choice for choice in choices[at] if choice not in picked.values())
    return tuple(picked[at] for at in range(len(choices)))


def _numbered(name: str) -> Iterator[str]:
    return chain([name], (f"{name} ({number})" for number in count(2)))


def _tags(name: str, uses: Counter[str]) -> Iterator[str]:
    """`Fire Station #14` gives 14, `New station 2` gives N2, and `Wache Süd` gives WS.
    Of several numbers in a name, the one that other names use least tells it apart."""
    words = re.findall(r"[^\W\d_]+", name) or ["D"]
    numbers = _NUMBER.findall(name)
    initials = "".join(word[0] for word in words[:3]).upper()
    if numbers:
        number = min(numbers, key=uses.__getitem__)[-3:]
        if not name.startswith(NEW_STATION):
            yield number
        yield initials[0] + number
    elif len(words) > 1:
        yield initials
    yield words[-1][:3]
    yield from (f"{initials[:2]}{number}" for number in count(2))


def natural_order(name: str) -> list[tuple[int, str]]:
    """A sort key that puts 2 before 10."""
    parts = re.split(r"(\d+)", name.casefold())
    return [(len(part) if at % 2 else 0, part) for at, part in enumerate(parts)]
