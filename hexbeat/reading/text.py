"""Columns of text, as Arrow arrays: what every kind of table is turned into first."""

import unicodedata
from collections.abc import Iterable
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from districting.arrays import Bools, Ints

Text = Any
"""A `pyarrow.StringArray` without nulls; an empty cell is ""."""

NO_VALUE = frozenset(
    {"", "-", "--", "?", ".", "\\n", "null", "(null)", "<null>", "none", "nil", "na", "n/a", "#n/a"}
    | {"<na>", "nan", "nat", "missing", "unknown", "#nv", "#value!", "#ref!", "k.a.", "n.v.t."}
)
"""What exports write for "no value", in lower case."""

_NO_VALUE = pa.array(sorted(NO_VALUE))
_PADDING = " \t\r\n\x00\x1a\u00a0\u2007\u202f\u200b\u200e\u200f\u3000\ufeff"


def as_text(values: Iterable[str]) -> Text:
    """One array from a list, a pandas column or an Arrow column of strings."""
    array = values if isinstance(values, pa.Array | pa.ChunkedArray) else pa.array(values)
    if isinstance(array, pa.ChunkedArray):
        array = array.combine_chunks()
    return array.cast(pa.string()).fill_null("")


def tidy(text: Text) -> Text:
    """Without padding, and with each accented letter spelled one way."""
    return normalise(pc.utf8_trim(text, _PADDING), "NFC")


def tidy_cell(cell: str) -> str:
    return unicodedata.normalize("NFC", cell.strip(_PADDING))


def normalise(text: Text, form: Any) -> Text:
    """A Unicode normal form; NFKC turns full-width digits and odd spaces into plain ones."""
    if pc.all(pc.string_is_ascii(text), min_count=0).as_py():
        return text
    codes, values = distinct(text)
    return as_text([unicodedata.normalize(form, value) for value in values]).take(codes)


def distinct(text: Text) -> tuple[Ints, list[str]]:
    """The different values, and for each row the index of its value."""
    encoded = text.dictionary_encode()
    return encoded.indices.to_numpy().astype(np.int64), encoded.dictionary.to_pylist()


def matches(text: Text, pattern: str) -> Bools:
    return pc.match_substring_regex(text, pattern).to_numpy(zero_copy_only=False)


def has_value(text: Text) -> Bools:
    """False for empty cells and for words such as NULL."""
    empty = pc.is_in(pc.ascii_lower(text), _NO_VALUE)
    return ~empty.to_numpy(zero_copy_only=False)
