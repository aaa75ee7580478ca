"""Keeps a planner's own text from being taken for markup, a formula or a path."""

import re
import unicodedata
from collections.abc import Sequence

WORD_JOINER = "\u2060"
"""Invisible and without width: it breaks up a pattern and leaves its look alone."""

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds emoji, icons, links and arrows after it has undone the backslashes.
_FOUND_AFTER_ESCAPES = re.compile(
    r":(?=[\w+/-]+:|//)|www(?=\.)|@(?=\w)|[<>~](?==)|<(?=-)|-(?=[->])", re.IGNORECASE
)
# Excel splits at the separator of its own locale, whatever the file's, and then pays no heed to
# the quotes around a field. So a cell may also begin after a semicolon, a tab or a line break.
_CELL_START = r"(?:^|(?<=[;\t\r\n]))"
_FORMULA = r"""(?=(?:['"]|[^\S\t\r\n])*+[=+\-@])"""
_NOT_IN_FILE_NAMES = re.compile(r'[<>:"/\\|?*]')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)\s*(\.|$)", re.IGNORECASE)
_LONGEST_FILE_NAME = 120  # bytes: leaves room for a folder within Windows' limit on a path


def one_line(text: str) -> str:
    """The text with line breaks and control characters turned into single spaces."""
    printable = (" " if unicodedata.category(char) in ("Cc", "Cs") else char for char in text)
    return " ".join("".join(printable).split())


def shorten(text: str, length: int) -> str:
    """One line of at most `length` characters. The end stays, as it often tells names apart."""
    text = one_line(text)
    if len(text) <= length:
        return text
    tail = length // 3
    return f"{text[: length - tail - 1]}…{text[len(text) - tail :]}"


def quoted(name: str) -> str:
    """A name set off within a sentence."""
    return f"“{one_line(name)}”"


def listed(items: Sequence[str]) -> str:
    """`a`, `a and b`, or `a, b and c`."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def counted(number: float, noun: str) -> str:
    """`1 cell` or `1,200 cells`, for nouns whose plural adds an s."""
    return f"{number:,.0f} {noun}{'' if round(number) == 1 else 's'}"


def escape_markdown(text: str) -> str:
    """Markdown that Streamlit shows as exactly this text, in a body or a label."""
    lines = (_FOUND_AFTER_ESCAPES.sub(rf"\g<0>{WORD_JOINER}", line) for line in text.splitlines())
    return "  \n".join(_PUNCTUATION.sub(r"\\\g<0>", line.strip()) for line in lines)


def escape_formula(text: str) -> str:
    """A CSV field that a spreadsheet will not calculate: `=1+1` gets a leading apostrophe,
    and so it does in `North;=1+1`."""
    return re.sub(_CELL_START + _FORMULA, "'", text)


def unescape_formula(field: str) -> str:
    """The text that `escape_formula` made this field from."""
    return re.sub(f"{_CELL_START}'{_FORMULA}", "", field)


def safe_file_name(name: str, extension: str = "") -> str:
    """A name for one file that is valid on Windows, macOS and Linux, and leads to no other
    folder. `extension` includes its dot."""
    visible = "".join(char for char in one_line(name) if unicodedata.category(char) != "Cf")
    stem = _NOT_IN_FILE_NAMES.sub("_", unicodedata.normalize("NFC", visible))
    stem = stem.encode()[:_LONGEST_FILE_NAME].decode(errors="ignore").strip(" ._-") or "unnamed"
    return f"{'_' if _WINDOWS_DEVICE.match(stem) else ''}{stem}{extension}"
