"""Where the parts of a date and time stand in a text.

Texts that differ only in their digits share a layout, so each layout is worked out once, on the
text with all digits made 0, and the digits of all rows are then picked out together. That reads
a column with any mixture of spellings as fast as one with a single spelling.
"""

import re
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
import pyarrow as pa

from districting.arrays import Floats
from hexbeat.reading.incidents.value_words import month_number
from hexbeat.reading.text import Text, distinct, normalise

_YEAR = r"(?P<year>0000|00)"
_NAME = r"(?P<name>[^\W\d_]{3,12})"
_ORDINAL = r"(?:st|nd|rd|th|er)?"
_GAP = r"(?:[-/., ]| de | of ){0,3}?"
_DATES = [
    re.compile(rf"(?<!0){pattern}(?!0)", re.IGNORECASE)
    for pattern in (
        # First, since a time may follow as in 08.04.00 (Oracle) or after a colon (SAS).
        rf"^(?P<day>00?)(?P<gap>-?){_NAME}(?P=gap){_YEAR}",
        r"(?P<year>0000)(?P<gap>[-/. ]) ?(?P<month>00?)(?P=gap) ?(?P<day>00?)",
        r"(?P<year>0000)[年년] ?(?P<month>00?)[月월] ?(?P<day>00?)",
        # A letter before the digits names an era, as in R6.05.03.
        rf"(?<![:a-z])(?P<left>00?)(?P<mark>[-/.]) ?(?P<right>00?)(?P=mark) ?{_YEAR}",
        r"^(?P<left>00?) (?P<right>00?) (?P<year>0000)",
        rf"(?P<year>0000){_GAP}{_NAME}{_GAP}(?P<day>00?)",
        rf"(?<!:)(?P<day>00?){_ORDINAL}{_GAP}{_NAME}{_GAP}{_YEAR}(?!:00(?!:00:))",
        rf"\b{_NAME}{_GAP}(?P<day>00?){_ORDINAL}[-/, ]+{_YEAR}(?!:)",
        rf"\b{_NAME} +(?P<day>00?)(?= 00:.* (?P<year>0000))",
        r"^(?P<year>0000)(?P<month>00)(?P<day>00)(?=[T _-]00)",
        r"^(?P<year>0000)(?P<month>00)(?P<day>00)(?P<hour>00)(?P<minute>00)(?P<second>00)"
        r" ?[A-Z][SD]T?$",
    )
]
_CLOCKS = [
    re.compile(rf"(?<![0+]){pattern}(?!0)", re.IGNORECASE)
    for pattern in (
        r"(?P<hour>00?)(?:[:.時时]| ?[hu시] ?)(?P<minute>00?)"
        r"(?:[:.m分](?P<second>00?)(?:[.,:]0+)?)?",
        r"(?P<hour>00)(?P<minute>00)(?P<second>00)?",
        r"(?P<hour>00?)(?= ?(?:[ap]\.? ?m\b|h$|uhr))",
    )
]
_OFFSET = re.compile(r"(?P<sign>[-+−])(?P<zone_hour>00?):?(?P<zone_minute>00)?(?!0)")
_UTC = re.compile(r"(?i)\b(z|utc|gmt)\b")
_AFTERNOON = re.compile(r"(?i)#\s*p(\.? ?m)?\b|下午|午後|오후")
_MORNING = re.compile(r"(?i)#\s*a(\.? ?m)?\b|上午|午前|오전")
_LONGEST = 80
_MOST_OTHER_WORDS = 5
_ZEROED = np.arange(256, dtype=np.uint8)
_ZEROED[ord("0") : ord("9") + 1] = ord("0")


@dataclass
class _Layout:
    spans: dict[str, tuple[int, int]] = field(default_factory=dict)
    """For each part written in digits, its first byte and its length."""
    facts: dict[str, float] = field(default_factory=dict)
    """What follows from the letters and signs alone."""


class Parts:
    """The parts of each text of a column, by name, as numbers; NaN where a text has none.

    `year`, `month`, `day`; `left` and `right` where either may be the day, with `dotted`;
    `hour`, `minute`, `second`, `afternoon`; `zone_sign`, `zone_hour`, `zone_minute`.
    """

    def __init__(self, text: Text, *, dated: bool) -> None:
        text = pa.concat_arrays([normalise(text, "NFKC")])  # a copy starts at its first byte
        _, offsets, data = text.buffers()
        self._starts = np.frombuffer(offsets, np.int32, len(text))
        self._bytes = np.frombuffer(data or b"", np.uint8)
        zeroed = pa.StringArray.from_buffers(len(text), offsets, pa.py_buffer(_ZEROED[self._bytes]))
        self._which, shapes = distinct(zeroed)
        self._layouts = [_layout(shape[: _LONGEST + 1], dated) for shape in shapes]
        self._found = {part for layout in self._layouts for part in layout.spans | layout.facts}

    def __len__(self) -> int:
        return len(self._which)

    def __contains__(self, part: str) -> bool:
        return part in self._found

    def __getitem__(self, part: str) -> Floats:
        if part not in self:
            return np.full(len(self), np.nan)
        facts = np.array([layout.facts.get(part, np.nan) for layout in self._layouts])
        spans = np.array([layout.spans.get(part, (0, 0)) for layout in self._layouts], np.int32)
        if not spans.any():
            return facts[self._which]
        at, length = self._starts + spans[:, 0][self._which], spans[:, 1][self._which]
        value = np.zeros(len(at), np.int32)
        for digit in range(spans[:, 1].max()):
            longer = value * 10 + self._bytes.take(at + digit, mode="clip") - ord("0")
            value = np.where(digit < length, longer, value)
        return np.where(length > 0, value, facts[self._which])


@lru_cache(maxsize=20_000)
def _layout(shape: str, dated: bool) -> _Layout:
    """The layout of a date with or without a time, or else of a time alone; empty if neither."""
    layout = _Layout()
    if len(shape) > _LONGEST or "0" not in shape:
        return layout
    rest = _take_date(shape, layout) if dated else shape
    if rest is None:
        return _Layout()
    rest = _take_clock(shape, rest, layout)
    if "0" in rest or len(re.findall(r"\w+", rest)) > _MOST_OTHER_WORDS:
        return _Layout()
    return layout


def _take_date(shape: str, layout: _Layout) -> str | None:
    for pattern in _DATES:
        for found in pattern.finditer(shape):
            written = found.groupdict()
            if "name" in written:
                if not (month := month_number(written["name"])):
                    continue
                layout.facts["month"] = month
            layout.facts["dotted"] = written.get("mark") == "."
            layout.facts["short_year"] = len(written["year"]) == 2
            return _take(shape, shape, found, layout, " ")
    return None


def _take_clock(shape: str, rest: str, layout: _Layout) -> str:
    clock = next(filter(None, (pattern.search(rest) for pattern in _CLOCKS)), None)
    if clock is None:
        return rest
    rest = _take(shape, rest, clock, layout, "#")
    if _AFTERNOON.search(rest) or _MORNING.search(rest):
        layout.facts["afternoon"] = _AFTERNOON.search(rest) is not None
    if offset := _OFFSET.search(rest, clock.end()):
        layout.facts["zone_sign"] = 1 if offset["sign"] == "+" else -1
        return _take(shape, rest, offset, layout, " ")
    if _UTC.search(rest):
        layout.facts["zone_sign"] = 0
    return rest


def _take(shape: str, rest: str, found: re.Match[str], layout: _Layout, blank: str) -> str:
    """Note where a match has its digits, and blank it out."""
    spans = [found.span()]
    for part, written in found.groupdict().items():
        if written and written[0] == "0":
            layout.spans[part] = len(shape[: found.start(part)].encode()), len(written)
            spans.append(found.span(part))
    for start, end in spans:
        rest = rest[:start] + blank * (end - start) + rest[end:]
    return rest
