"""What a row says besides times and positions: names, kinds, counts and marks."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from districting.arrays import Floats, Ints
from districting.incidents import Labels
from hexbeat.common.text import counted
from hexbeat.reading.incidents import vocabulary
from hexbeat.reading.incidents.account import Account, quoted
from hexbeat.reading.incidents.mapping import ColumnMapping, SettingNeeded
from hexbeat.reading.incidents.value_words import NO, YES, spelling
from hexbeat.reading.numbers import parse_numbers
from hexbeat.reading.tables import Rows
from hexbeat.reading.text import Text, as_text, distinct, has_value, matches, normalise

_NAMES = ("call_id", "unit", "priority")
_LABELS = ("call_type", "unit_type", "unit_station", "area", "district")
_COUNT_WITH_WORDS = r"^(?P<count>\d{1,3}) +\pL[^\d]*$"
_NAME = r"\pL+-?\d+\pL?"
_LIST = rf"^(?:{_NAME}(?:[ ,;|/+]+{_NAME})+|\pL[\pL -]*\d+(?: ?[,;|] ?\pL[\pL -]*\d+)+)[ ,;|]*$"
_LIST_ENTRIES = (_NAME, r"[^,;|]*\d[^,;|]*")


def read_details(rows: Rows, mapping: ColumnMapping, account: Account) -> dict[str, object]:
    """`vehicles`; the texts `call_id`, `unit` and `priority`; and the other roles that are read."""
    details: dict[str, object] = {}
    for role in _NAMES:
        column = getattr(mapping, role)
        details[role] = _values(
            normalise(rows[column], "NFKC") if column else pa.repeat("", len(rows))
        )
    for role in _LABELS:
        if column := getattr(mapping, role):
            details[role] = _values(rows[column])
    for role in ("unit", *_LABELS):
        if column := getattr(mapping, role):
            account.say(f"{mapping.label(role)} is read from {quoted(column)}.")
    details["vehicles"] = np.full(len(rows), np.nan)
    if mapping.vehicles:
        details["vehicles"] = counts = parse_counts(rows[mapping.vehicles])
        check_read(rows, mapping, "vehicles", counts, account)
    if mapping.self_initiated:
        details["self_initiated"] = _own_work(rows[mapping.self_initiated], mapping, account)
    elif mapping.self_initiated_value:
        raise SettingNeeded(
            "A mark of work started by the crew is given, but no column that has it. Choose one.",
            "self_initiated",
        )
    return details


def check_read(
    rows: Rows, mapping: ColumnMapping, role: str, numbers: Floats, account: Account
) -> None:
    """A column that gives nothing is never passed over."""
    if np.isfinite(numbers).any():
        return
    column = getattr(mapping, role)
    if len(written := rows[column].filter(has_value(rows[column]))):
        raise SettingNeeded(
            f"{mapping.label(role)} cannot be read from {quoted(column)}, which has values such "
            f"as {quoted(written[0].as_py())}. Choose another column, or none.",
            role,
        )
    account.warn(f"{quoted(column)} ({mapping.label(role)}) is empty in every row.")


def parse_counts(text: Text) -> Floats:
    """Numbers, also with words, as in "2 engines"; or the lengths of lists such as "E1, M4"."""
    numbers = parse_numbers(text)
    if np.isfinite(numbers).all():
        return numbers
    if lists_vehicles(text):
        entries = (pc.count_substring_regex(text, each).to_numpy() for each in _LIST_ENTRIES)
        return np.where(has_value(text), np.maximum(*entries), np.nan)
    worded = pc.struct_field(pc.extract_regex(text, _COUNT_WITH_WORDS), "count")
    return np.fmax(numbers, parse_numbers(as_text(worded)))


def lists_vehicles(text: Text) -> bool:
    some = text[:: len(text) // 10_000 + 1]
    return bool(matches(some, _LIST).sum() > 0.03 * has_value(some).sum())


def labels_of(texts: pd.Series, groups: Ints | None = None) -> Labels:
    """The text of each row, or of each group the first that its rows have. Names are sorted."""
    codes, names = distinct(as_text(texts))
    ordered = sorted(filter(None, names))
    place = {name: at for at, name in enumerate(ordered)}
    codes = np.array([place.get(name, -1) for name in names], dtype=np.int64)[codes]
    if groups is not None:
        known = np.flatnonzero(codes >= 0)[::-1]
        codes, of_rows = np.full(groups.max() + 1, -1), codes
        codes[groups[known]] = of_rows[known]
    return Labels(codes, tuple(ordered))


def _values(text: Text) -> object:
    return pd.array(pc.if_else(has_value(text), text, ""), dtype="str")


def _own_work(text: Text, mapping: ColumnMapping, account: Account) -> Floats:
    """1 for the rows of work that a crew started itself, and 0 for the others."""
    codes, values = distinct(text)
    column, mark = str(mapping.self_initiated), mapping.self_initiated_value
    if mark:
        marked = [spelling(value) == spelling(mark) for value in values]
    else:
        marked = [spelling(value) in YES or vocabulary.SELF_INITIATED(value) for value in values]
    if not any(marked) and not any(spelling(value) in NO for value in values):
        raise SettingNeeded(
            f"No value of {quoted(column)} marks work that a crew started itself. It has "
            f"{quoted(values[:8])}. Give the one that does, or choose another column.",
            "self_initiated_value",
        )
    own = np.array(marked, dtype=float)[codes]
    account.say(
        f"By {quoted(column)}, crews started the work of {counted(own.sum(), 'row')} themselves. "
        "It takes a vehicle, but has no response time."
    )
    return own
