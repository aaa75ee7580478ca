"""One-way streets in a GIS file. What a code means depends on the others in its column."""

import re

import numpy as np
import pandas as pd

from districting.arrays import Floats
from hexbeat.common.text import counted, quoted
from hexbeat.reading.geodata.names import some_of
from hexbeat.reading.incidents.terms import Terms

_ALONG, _AGAINST, _BOTH, _NEITHER = (1, 0), (0, 1), (1, 1), (0, 0)
Codes = dict[str, tuple[int, int]]

_ONE_WAY = Terms("one_way* *einbahn*")
_DIRECTION = Terms(
    "sens sentido direction* traf*_dir* dir_of_travel dir_travel travel_dir* rijrichting"
)
_COMPASS = re.compile("[ns]?[ew]?b?|north|south|east|west")
_USUAL: Codes = {
    code: way
    for way, codes in {
        _ALONG: "yes y true 1 ft f ja forward with indirection sensdirect fromto oneway positive",
        _AGAINST: "-1 tf t reverse backward against inoppositedirection sensinverse "
        "tofrom negative",
        _BOTH: "no n false 0 b bi both nein none twoway tw bothdirections doublesens bidirectional",
        _NEITHER: "nv",
    }.items()
    for code in codes.split()
}
_TRUE_OR_FALSE: Codes = {"t": _ALONG, "f": _BOTH}
# With, against, two-way and pedestrian, as in New York's LION.
_WITH_OR_AGAINST: Codes = {"w": _ALONG, "a": _AGAINST, "t": _BOTH, "p": _NEITHER}
_SAID = {_ALONG: "with the line", _AGAINST: "against it", _BOTH: "both ways", _NEITHER: "closed"}


def read_directions(table: pd.DataFrame, file: str, notes: list[str]) -> Floats:
    """1 where a line may be driven along, and where against."""
    puzzling = []
    for column in [*filter(_ONE_WAY, table.columns), *filter(_DIRECTION, table.columns)]:
        row, written = pd.factorize(table[column])
        values = written.str.lower().str.replace(r"[\s_]|(?<=.)-|\.0$", "", regex=True).tolist()
        if not _ONE_WAY(column) and all(map(_COMPASS.fullmatch, values)):
            continue
        codes = _codes_for(set(values) - {""}, column) | {"": _BOTH}
        ways = np.array([codes.get(value, _BOTH) for value in values], dtype=np.float64)[row]
        unknown = [text for text, value in zip(written, values, strict=True) if value not in codes]
        if unknown:
            puzzling.append(
                f"Not understood in the column {quoted(column)}, and driven both ways: "
                f"{some_of(unknown)}. Write FT for one-way with the line, and TF against it."
            )
        if one_way := int(np.count_nonzero(ways.sum(axis=1) == 1)):
            meanings = ", ".join(
                f"{text} {_SAID[codes[value]]}"
                for text, value in zip(written, values, strict=True)
                if value and value in codes
            )
            lines = counted(one_way, "line")
            notes.append(f"One-way by the column {quoted(column)} ({meanings}): {lines}.")
            notes += puzzling[-1:] if unknown else []
            return ways
    notes += puzzling or [f"{file} marks no one-way streets, so all roads are driven both ways."]
    return np.ones((len(table), 2))


def has_directions(table: pd.DataFrame) -> bool:
    return any(_ONE_WAY(column) or _DIRECTION(column) for column in table.columns)


def _codes_for(values: set[str], column: str) -> Codes:
    if values <= _TRUE_OR_FALSE.keys() and _ONE_WAY(column):
        return _TRUE_OR_FALSE
    # A W among the points of the compass is west.
    if values & {"w", "a"} and (values <= _WITH_OR_AGAINST.keys() or {"w", "a"} <= values):
        return _USUAL | _WITH_OR_AGAINST if values != {"w"} else {}
    # T alone may as well be "two-way" as "towards", and so may 1 where codes count from 1.
    if values == {"t"} or ("2" in values and "0" not in values):
        return {}
    spelled_out = (value for value in values if re.search("digiti[sz]", value))
    return _USUAL | {v: _AGAINST if re.search("against|oppos", v) else _ALONG for v in spelled_out}
