"""Finding a planner's ids again after a spreadsheet has had its way with them."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal

import numpy as np

from districting.arrays import Ints
from hexbeat.reading.geodata.names import tidy_name

_NUMBER = re.compile(r"\d{1,25}([.,]\d{0,25})?(e[+-]?\d{1,4})?")


def find_ids(texts: Iterable[str], ids: Sequence[str]) -> Ints:
    """Each text's position among the ids, or -1.

    `7` finds `007`, and `2.00E+47` finds `2E47`, unless that could as well be another id.
    """
    exact = {text: place for place, text in enumerate(ids)}
    keys = [*map(_loosely, ids)]
    counts = Counter(keys)
    loose = {key: place for place, key in enumerate(keys) if key and counts[key] == 1}
    found = (exact[text] if text in exact else loose.get(_loosely(text), -1) for text in texts)
    return np.fromiter(found, np.int64)


def _loosely(text: str) -> str:
    text = tidy_name(text).casefold()
    return str(Decimal(text.replace(",", ".")).normalize()) if _NUMBER.fullmatch(text) else text
