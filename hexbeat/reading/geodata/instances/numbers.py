"""Files that hold nothing but a block of numbers."""

import re
from pathlib import Path

import numpy as np

from districting import InputError
from districting.arrays import Floats
from hexbeat.reading import limits

_LARGEST = 10**9
_WORD = re.compile(r"[^\W\deE]")


def read_numbers(path: Path) -> Floats:
    """Rows of finite numbers, none negative. A first line of words is taken as a header."""
    limits.check_file(path)
    raw = path.read_bytes()
    encoding = "utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    text = raw.decode(encoding, errors="replace").lower().replace("true", "1").replace("false", "0")
    # Beside tabs or semicolons, a comma can only be a decimal mark.
    text = text.replace(",", "." if "\t" in text or ";" in text else " ").replace(";", " ")
    lines = [line for line in text.replace('"', "").splitlines() if line.strip()]
    if lines and all(_WORD.search(entry) for entry in lines[0].split()):
        lines = lines[1:]
    if not lines:
        raise InputError(f"{path.name} holds no numbers. Export it again.")
    try:
        numbers = np.loadtxt(lines, ndmin=2, comments=None)
    except ValueError as error:
        cause = str(error).split(";")[0].rstrip(".")
        raise InputError(
            f"{path.name} must hold only numbers, equally many in each row, but: {cause}."
        ) from None
    if len(bad := np.argwhere(~((numbers >= 0) & (numbers <= _LARGEST)))):
        row, column = bad[0]
        raise InputError(
            f"{path.name} has {numbers[row, column]} in row {row + 1}, column {column + 1}. "
            f"Every value must be a number from 0 to {_LARGEST:,}."
        )
    return numbers
