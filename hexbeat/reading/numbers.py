"""Numbers from text, whatever the decimal mark, the grouping and the minus sign."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from districting.arrays import Bools, Floats
from hexbeat.reading.text import Text, as_text, has_value, matches, normalise

_PLAIN = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?$"
_SPELLINGS = (
    (r"^[−–—‐]\s*", "-"),
    (r"^\(([\d.,' ]+)\)$", r"-\1"),
    (r"^([\d.,' ]+)[-−]$", r"-\1"),
    (r'^(?:=?"|\')([-\d.,]+)"?$', r"\1"),
    (r"(\d)[ '’](\d{3})", r"\1\2"),
    (r"(\d)[ '’](\d{3})", r"\1\2"),  # twice, since neighbouring groups share a digit
)
_COULD_BE_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_SAMPLE = 5000
_LARGEST = 1e30  # beyond it lie placeholders, and sums that overflow

Doubt = Literal["decimal", "thousands"] | None


def parse_numbers(values: Iterable[str], *, in_doubt: Doubt = None) -> Floats:
    """The number in each cell, or NaN. The decimal mark is decided for the whole column.

    Where every mark in a column could be either, as in 1,234, `in_doubt` says what it is.
    Without it, it groups thousands if the column also holds small whole numbers.
    """
    text = as_text(values)
    with suppress(pa.ArrowInvalid):  # most columns need no respelling
        numbers = _cast(text, has_value(text))
        if _grouping_mark(text, in_doubt) != ".":
            return numbers
    text = _respell(normalise(text, "NFKC"))
    grouping = _grouping_mark(text, in_doubt)
    if grouping:
        grouped = pa.array(matches(text, rf"^[-+]?[1-9]\d{{0,2}}(\{grouping}\d{{3}})+([.,]\d*)?$"))
        text = pc.if_else(grouped, pc.replace_substring(text, grouping, ""), text)
    text = pc.replace_substring(text, ",", ".")
    return _cast(text, matches(text, _PLAIN))


def _cast(text: Text, which: Bools) -> Floats:
    numbers = pc.if_else(pa.array(which), text, None).cast(pa.float64()).to_numpy(False)
    return np.where(np.abs(numbers) < _LARGEST, numbers, np.nan)


def _respell(text: Text) -> Text:
    odd = matches(text, r"[−–—‐('’\" ]|-$")
    if not odd.any():
        return text
    respelled = pc.utf8_trim_whitespace(text.filter(odd))
    for pattern, plain in _SPELLINGS:
        respelled = pc.replace_substring_regex(respelled, pattern, plain)
    return pc.replace_with_mask(text, pa.array(odd), respelled)


def _grouping_mark(text: Text, in_doubt: Doubt) -> str:
    """The mark that groups thousands in this column, or "" if there is none."""
    marked = text.filter(pc.or_(pc.match_substring(text, "."), pc.match_substring(text, ",")))
    marked = marked[:: len(marked) // _SAMPLE + 1]
    votes = {".": 0, ",": 0}
    doubtful = ""
    for value in marked.filter(matches(marked, r"^[-+]?[\d.,]*[.,]\d+$")).to_pylist():
        last = max(".,", key=value.rfind)
        if _COULD_BE_GROUPED.fullmatch(value):
            doubtful = last
        elif value.count(last) > 1:
            votes[last] += 1
        else:
            votes["." if last == "," else ","] += 1
    if any(votes.values()):
        return max(votes, key=votes.__getitem__)
    if not doubtful or in_doubt == "decimal":
        return ""
    if in_doubt == "thousands":
        return doubtful
    whole = matches(text, r"^[-+]?[1-9]\d{0,2}$").any() and not matches(text, r"^\d{4,}$").any()
    return doubtful if whole else ""
