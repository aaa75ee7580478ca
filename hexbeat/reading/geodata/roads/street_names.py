"""The names of streets, put together from a file's columns and written as on a sign."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from districting.geography.roads import Roads
from hexbeat.common.text import one_line
from hexbeat.reading.incidents.terms import Terms, words_of
from hexbeat.reading.text import NO_VALUE

_NAME = Terms("*name* *naam *namn *navn nom nome nombre nazwa nimi label* *libelle toponym*")
_STREET = Terms("*street* st* road* rd* full* linear lf *strasse voie via calle rue straat* ulica")
_STREET_ALONE = Terms("street road strasse voie calle rue straat ulica")
_SOMETHING_ELSE = Terms(
    "from to left right alt* alias* old former city town county state muni* owner* user* edit*"
    " creat* layer file district zone *type *typ *class* id code dir* suf* pre"
)
_TYPE = Terms("*type *typ suf* sfx")
_DIRECTION = Terms("*dir *dire *direction prefix")
_AFTER = Terms("suf* post* pos*")
_COMPASS = frozenset({"N", "S", "E", "W", "NE", "NW", "SE", "SW"})
_CAPITALS = _COMPASS | {"US", "IH", "SH", "FM", "SR", "CR", "NB", "SB", "EB", "WB", "MLK", "JFK"}
_SMALL = re.compile("of|the|and|de|del|des|du|la|las|le|les|los|van|von|der|den|da|do|dos|di")
_IN_FULL = {
    "aly": "Alley",
    "av": "Avenue",
    "ave": "Avenue",
    "blvd": "Boulevard",
    "brg": "Bridge",
    "cir": "Circle",
    "cres": "Crescent",
    "ct": "Court",
    "cv": "Cove",
    "dr": "Drive",
    "expy": "Expressway",
    "fwy": "Freeway",
    "hwy": "Highway",
    "ln": "Lane",
    "pkwy": "Parkway",
    "pl": "Place",
    "plz": "Plaza",
    "rd": "Road",
    "sq": "Square",
    "st": "Street",
    "ter": "Terrace",
    "tpke": "Turnpike",
    "trl": "Trail",
    "wy": "Way",
}
_LONGEST = 80


def with_names(roads: Roads, written: Sequence[str], line: np.ndarray) -> Roads:
    """`written` has the name of each line of a file, and `line` the line of each segment."""
    code, distinct = pd.factorize(np.array(written, dtype=object)[line])
    street, names = pd.factorize(np.array([readable(n) or None for n in distinct], dtype=object))
    return replace(roads, street=street[code], street_names=tuple(names)) if len(names) else roads


def names_in(table: pd.DataFrame) -> list[str]:
    """Each row's street. Many files keep `N`, `Main` and `ST` in three columns."""
    merits = {column: _merit(column, table[column]) for column in table.columns}
    if not any(merits.values()):
        return [""] * len(table)
    names = table[max(merits, key=merits.__getitem__)]
    named = names != ""
    if _share(names.str.replace(r".*\s|\.$", "", regex=True).str.lower(), _IN_FULL) < 0.3:
        for column in filter(_TYPE, table.columns):
            if _share(table[column].str.lower(), _IN_FULL) >= 0.3:
                names = _joined(names, table[column])
                break
    for column in filter(_DIRECTION, table.columns):
        # N and S may also be "no" and "south-bound", in a column about the traffic.
        is_compass = _share(table[column], _COMPASS) == 1 and table[column].nunique() > 2
        if is_compass and not re.search("traf|travel|flow|way", column.lower()):
            names = _joined(names, table[column], before=not _AFTER(column))
    return names.where(named, "").tolist()


def readable(name: str) -> str:
    """`N 03RD ST` becomes `N 3rd Street`. Nothing, for what stands for no name."""
    words = one_line(re.sub(r"^I- ", "I-", name[:_LONGEST].split(";")[0])).split()
    if " ".join(words).lower() in NO_VALUE or words_of(name).startswith(("unnamed", "no name")):
        return ""
    if name.isupper():
        words = [_calm(word, first=not at) for at, word in enumerate(words)]
    last = len(words) - 1 - (words[-1] in _COMPASS)
    if last > 0:
        words[last] = _IN_FULL.get(words[last].lower().rstrip("."), words[last])
    return re.sub(r"\b0+(?=\d+(st|nd|rd|th)\b)", "", " ".join(words))


def _calm(word: str, first: bool) -> str:
    if re.fullmatch(r"\d+(ST|ND|RD|TH)", word) or (not first and _SMALL.fullmatch(word.lower())):
        return word.lower()
    if word in _CAPITALS or re.search(r"\d|^[IVX]{2,4}$", word):
        return word
    titled = re.sub(r"(?<=['’])S\b", "s", word.title())
    return re.sub(r"^Mc(\w)", lambda found: f"Mc{found[1].upper()}", titled)


def _merit(column: str, values: pd.Series) -> float:
    headed = _NAME(column) or (_STREET_ALONE(column) and " " not in words_of(column))
    if not headed or _SOMETHING_ELSE(column):
        return 0
    worded = values.str.contains(r"[^\d\s.,-]").mean()
    # Of a base name and a full one, the longer. One value throughout is the file's own name.
    merit = worded * (1 + _STREET(column)) + values.str.len().clip(upper=30).mean() / 100
    return merit if worded and (values.nunique() > 1 or len(values) < 20) else 0


def _share(values: pd.Series, known: frozenset[str] | dict[str, str]) -> float:
    """Of the values that are given."""
    given = values[values != ""]
    return given.isin(list(known)).mean() if len(given) else 0.0


def _joined(names: pd.Series, parts: pd.Series, before: bool = False) -> pd.Series:
    """With a part added, unless it is there already; in capitals only beside capitals."""

    def join(name: str, part: str) -> str:
        if not name.isupper() and part not in _COMPASS:
            part = part.title()
        words = name.lower().split() or [""]
        if words[0 if before else -1] in (part.lower(), _IN_FULL.get(part.lower(), "").lower()):
            return name
        return f"{part} {name}".strip() if before else f"{name} {part}".strip()

    return pd.Series(map(join, names.tolist(), parts.tolist()), names.index, dtype="str")
