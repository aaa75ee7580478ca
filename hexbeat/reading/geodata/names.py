"""Finding the names of stations and districts among a file's columns, and pairing them."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

import pandas as pd

from districting import InputError
from hexbeat.common.text import listed, one_line, quoted, shorten, unescape_formula
from hexbeat.reading.incidents import vocabulary
from hexbeat.reading.incidents.terms import Terms, words_of

NAME = Terms("*name *naam *namn *navn nam nom nome nombre nazwa nimi label title bezeichnung")
STATION = Terms(
    "*station* stn sta firehouse facility depot base department *wache* *revier* caserne* kazerne*"
    " dienststelle* estacion* estacao comisaria cuartel stazione caserma asema*"
)
DISTRICT = Terms(
    "*district* dist beat* sector* zone* zona area precinct* pct division ward territory *bezirk*"
    " *gebiet* secteur* distrito* distretto wijk* gebied* omrade* piiri* psa esz first_due"
)
_MEASURE = Terms("shape* perimeter length leng sq* km ha acres size count pop* geom* wkt lon* lat*")
_SERVICE = Terms("fire police ambulance ems rescue no nr number feuerwehr polizei of the de")
_PLAIN = Terms("full short long common official display site unit en eng text desc* run response")
_ADDRESS = Terms(
    "*address* addr* adres* street* st_name road* linear *strasse* rue calle civi* hausn* house_n*"
    " zip* postal post_code plz"
)
_NUMBER = Terms("no nr num number code engine company")
_MADE_BY_GIS = Terms("*object_id* fid oid gid *global_id* *guid uuid index")
_PERSON = Terms(
    "command* cmdr chief* captain* capt officer* inspector* sergeant* lieutenant* supervisor"
    " contact* manager* owner* editor* creator* user* *phone* tel fax *mail* url *leiter*"
)
_NUMBER_AND_STREET = r"\d+\w? \w+ \w"
_SHOWN = 5


def name_column(table: pd.DataFrame, subject: Terms) -> str | None:
    """The column that best names the rows: one headed as a name or as the `subject`, whose
    values differ. Failing that: their number, any text, an address, or an id."""
    merits = {column: _merit(column, table[column], subject) for column in table.columns}
    return max(merits, key=merits.__getitem__) if any(merits.values()) else None


def _merit(column: str, all_values: pd.Series, subject: Terms) -> float:
    values = all_values[all_values != ""]
    if not _may_name(column, all_values) or _PERSON(column):
        return 0
    if values.str.fullmatch(r"-?\d+[.,]\d{2,}").any():  # more often a measure than a code
        return 0
    distinct = values.nunique() / len(all_values)
    # A list of police stations often goes by their precincts.
    own = subject(column) or (subject is STATION and DISTRICT(column) and distinct > 0.9)
    qualifiers = subject.without(NAME.without(vocabulary.IDENTIFIER.without(column)))
    qualifiers = _PLAIN.without(_SERVICE.without(qualifiers))
    if own:
        qualifiers = DISTRICT.without(STATION.without(qualifiers))
    # WARD_NAME and station_phone are about something else.
    headed = (3 * NAME(column) + 2 * own) * (0.35 if re.search(r"[^\d ]", qualifiers) else 1)
    words = values.str.contains(r"[^\W\d_]").mean() > 0.5
    identifies = vocabulary.IDENTIFIER(column) or values.str.len().max() > 80
    merit = headed + 0.5 * words + 0.25 * (not identifies)
    if _ADDRESS(column) or (not headed and values.str.match(_NUMBER_AND_STREET).mean() > 0.8):
        merit = min(merit, 0.6)
    elif _NUMBER(column) and distinct == 1 and values.str.len().max() <= 4:
        merit = max(merit, 0.7)
    elif _MADE_BY_GIS(column) and not headed:
        return 0.01
    return (merit + 0.1) * (0.4 + 0.6 * distinct) if merit > 0.25 or identifies else 0


def _may_name(column: str, values: pd.Series) -> bool:
    return not _MEASURE(column) and values[values != ""].nunique() >= min(2, len(values))


def name_choices(table: pd.DataFrame) -> dict[str, str]:
    """The columns that could name the rows, each with its first few values."""
    return {
        column: ", ".join(shorten(value, 24) for value in values[values != ""].unique()[:3])
        for column, values in table.items()
        if _may_name(column, values)
    }


def chosen_column(table: pd.DataFrame, wanted: str, file: str) -> str | None:
    """The column that a planner has named, in capitals or not. None if she wants none."""
    alike = [column for column in table.columns if column.casefold() == wanted.casefold()]
    if wanted and not alike:
        columns = listed([*map(quoted, name_choices(table))]) or "none that could name its rows"
        raise InputError(f"{file} has no column {quoted(wanted)}. It has {columns}.")
    return wanted if wanted in alike else next(iter(alike), None)


def tidy_name(value: str) -> str:
    return one_line(unescape_formula(value))


def names_from(values: Sequence[str], noun: str) -> tuple[str, ...]:
    """Bare numbers become `Station 7`, and rows without a name are numbered."""
    names = (re.sub(r"^(\d+)\.0+$", r"\1", tidy_name(value)) for value in values)
    return tuple(
        f"{noun} {name}" if name.isdecimal() else name or f"Unnamed {noun.lower()} {row + 1}"
        for row, name in enumerate(names)
    )


def pair_names(stations: Sequence[str], districts: Sequence[str]) -> dict[int, int]:
    """The district of each station whose name it shares: `Fire Station #7` and `07` are a pair."""
    pairs: dict[int, int] = {}
    keys: tuple[Callable[[str], str], ...] = (_first_number, _own_words, words_of)
    for key in keys:
        of_stations, of_districts = [*map(key, stations)], [*map(key, districts)]
        counts = Counter(of_districts)
        for station, text in enumerate(of_stations):
            if text and counts[text] == 1 and not text.startswith("unnamed"):
                pairs[station] = of_districts.index(text)
    return pairs


def _first_number(name: str) -> str:
    found = re.search(r"\d{1,9}", name)
    return str(int(found[0])) if found and not name.startswith("Unnamed") else ""


def _own_words(name: str) -> str:
    return _SERVICE.without(DISTRICT.without(STATION.without(name)))


def some_of(names: Sequence[str]) -> str:
    """The first few names, and how many more there are."""
    more = [f"{len(names) - _SHOWN:,} more"] if len(names) > _SHOWN else []
    return listed([*map(quoted, names[:_SHOWN]), *more])
