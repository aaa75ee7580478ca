"""Damage that reaches past the first check: to bytes, cells, JSON, arrays, Parquet and zips."""

import io
import json
import re
import zipfile
from contextlib import suppress
from random import Random
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

ODD_CELLS = [
    *("", " ", "0", "-1", "1", "0.5", "-0.0", "1e308", "-1e308", "1e-320", "nan", "inf", "9" * 30),
    *("90", "180", "360", "-200.5", "4294967296", "1,2,3", "1.234", "١٢٣", "²", "NULL", "x" * 300),
    *(
        '"',
        '""',
        "\x00",
        "\n",
        "\r",
        "\t",
        "\ufeff",
        "😀",
        "=1+1",
        "Total",
        "AM",
        "High",
        "Not given",
    ),
    *("0001-01-01", "9999-12-31 23:59:60", "2024-02-30", "2024-10-27 02:30", "01/02/03", "24:00"),
    *("2024-05-03T10:00+99:99", "2024-05-03T10:00Z", "1716494640000", "45435.5", "99:99:99"),
    *("POINT EMPTY", "POINT (1e999 0)", "(91, 181)", "SRID=0;POINT(5 5)", "8" + "f" * 14),
]
ODD_VALUES: list[Any] = [None, True, 0, -1, 10**30, 1e308, float("nan"), "", "x", "../x", [], {}]


def damaged(content: bytes, random: Random) -> bytes:
    """After one change or several."""
    for _ in range(random.choice([1, 1, 2, 3, 6])):
        content = damage(content, random)
    return content


def damage(content: bytes, random: Random) -> bytes:
    """One change, of a kind that suits the content."""
    if random.random() > 0.12:
        with suppress(ValueError, IndexError, zipfile.BadZipFile):  # damaged before
            if content.startswith(b"PK"):
                return _in_zip(content, random)
            if content.startswith(b"\x93NUMPY"):
                return _in_array(content, random)
            if content.startswith(b"PAR1"):
                return _in_parquet(content, random)
            if content.startswith(b"{"):
                return json.dumps(_in_json(json.loads(content), random)).encode()
            if content.startswith(b"<"):
                return _in_markup(content.decode(), random).encode()
            return _in_table(content.decode(), random).encode()
    return _in_bytes(content, random)


def _in_bytes(content: bytes, random: Random) -> bytes:
    at = random.randint(0, len(content))
    before, after, size = content[:at], content[at:], random.choice([1, 1, 2, 8, 100])
    middle = random.choice([b"", random.randbytes(size), b"\xff" * size, bytes(size)])
    return random.choice(
        [before, after, before + middle + after, *[before + middle + after[size:]] * 4]
    )


def _in_table(text: str, random: Random) -> str:
    separator = max(",;\t", key=text.count)
    rows = [line.split(separator) for line in text.splitlines()]
    row = random.choice(rows)
    place, odd = random.randrange(len(row)), random.choice([*ODD_CELLS, *random.choice(rows)])
    match random.randrange(7):
        case 0:
            del rows[random.choice([1, 2, 3, len(rows) - 1]) :]
        case 1:
            rows.insert(random.randrange(len(rows)), random.choice([row, rows[0], [odd]]))
        case 2:
            rows = [cells[:place] + cells[place + 1 :] for cells in rows]
        case 3 | 4:
            share = random.choice([0.5, 0.95, 1])
            for cells in rows[1:]:
                if random.random() < share:
                    cells[place : place + 1] = [odd]
        case _:
            row[place] = odd
    return "".join(separator.join(cells) + "\n" for cells in rows)


def _in_markup(text: str, random: Random) -> str:
    value = random.choice(list(re.finditer(r'(?<=>)[^<]+|(?<==")[^"]+', text)))
    return text[: value.start()] + random.choice(ODD_CELLS) + text[value.end() :]


def _in_json(value: Any, random: Random) -> Any:
    if not value or not isinstance(value, dict | list) or random.random() < 0.1:
        return random.choice([*ODD_VALUES, [value]])
    key = random.choice(list(value) if isinstance(value, dict) else range(len(value)))
    if random.random() < 0.15:
        del value[key]
    else:
        value[key] = _in_json(value[key], random)
    return value


def _in_array(content: bytes, random: Random) -> bytes:
    try:
        array = np.load(io.BytesIO(content))
    except Exception as error:  # NumPy lets its tokeniser's own errors through
        raise ValueError from error
    changed = array.copy()
    with np.errstate(all="ignore"):
        odd = np.array(random.choice([-1, 0, 2**40, np.nan, np.inf])).astype(array.dtype)
        changed.flat[random.choice([slice(None), random.randrange(array.size)])] = odd
        other = array.astype(random.choice(["f4", "i1", "u8", "U3", "?", "c16"]))
    stream = io.BytesIO()
    shapes = [array[:0], array[1:], array[None], array.T, array.flat[0], array[::-1]]
    np.save(stream, random.choice([*[changed] * 5, other, other, *shapes]))
    return stream.getvalue()


def _in_parquet(content: bytes, random: Random) -> bytes:
    try:
        table = pq.read_table(pa.BufferReader(content), use_threads=False)
        place = random.randrange(table.num_columns)
        name, values = table.column_names[place], table[place].to_pylist()
        odd = random.choice([None, -1, 2**31, [], [None], _in_json(values[0], random)])
        values[random.randrange(len(values))] = odd
        column = pa.array(random.choice([values, values, [odd] * len(values)]))
        changed = table.set_column(place, name, column)
        shapes = [table.remove_column(place), table[1:], table[:0]]
        pq.write_table(random.choice([*[changed] * 6, *shapes]), stream := io.BytesIO())
    except (pa.ArrowException, OSError, OverflowError) as error:
        raise ValueError from error
    return stream.getvalue()


def _in_zip(content: bytes, random: Random) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
    except Exception as error:  # each way of packing has its own
        raise ValueError from error
    weights = [
        5 if name.endswith((".json", ".zip", ".parquet", ".gdbtable")) else 1 for name in members
    ]
    (name,) = random.choices(list(members), weights)
    member = members.pop(name)
    if (chance := random.random()) > 0.08:
        members[name] = damage(member, random)
    elif chance > 0.04:
        members[random.choice(["../x", "/x", "x/" * 200, name.upper(), f"{name}/x"])] = member
    return zipped(members)


def zipped(members: dict[str, bytes]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()
