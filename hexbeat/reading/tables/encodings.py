"""Which encoding a text file is in."""

import codecs
import re
from pathlib import Path
from typing import TextIO

import charset_normalizer

from hexbeat.reading import limits

HEAD_BYTES = 1 << 20
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_OTHER_LATIN = ["cp1250", "cp850", "mac_roman", "cp1254", "cp1257"]
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "gb18030", "cp932", "cp949", "cp950"]
_SIGN_IN_A_WORD = re.compile(r"[A-Za-z][³¹¿¾±¶„”†‡‚ˆ‰ŠŸŽ™šžì\ufffd][a-zà-ý]")
_STRAY_BYTES = "hexbeat-stray-bytes"


def guess_encoding(path: Path) -> str:
    with path.open("rb") as file:
        head = file.read(HEAD_BYTES)
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[:2000:2].count(0), head[1:2000:2].count(0)
    if max(even, odd) > len(head[:2000]) / 4 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    as_utf8 = codecs.getincrementaldecoder("utf-8")("replace").decode(head)
    faults = as_utf8.count("\ufffd")
    if faults <= len(re.findall(r"[^\x00-\x7f\ufffd]", as_utf8)) / 2:
        return "utf-8"
    return code_page(
        b" ".join(re.findall(rb"[A-Za-z ]{0,20}[\x80-\xff][\x40-\xff ]*", head[:200_000]))
    )


def open_text(path: Path, encoding: str) -> TextIO:
    """Open with any line ends, reading bytes that do not fit the encoding as Windows-1252."""
    errors = _STRAY_BYTES if encoding.lower().startswith(("utf-8", "utf8")) else "replace"
    return path.open(encoding=encoding, errors=errors)


def read_text(path: Path, encoding: str | None) -> str:
    """A whole file, in the encoding that is given or guessed."""
    limits.check_loadable(path)
    with open_text(path, encoding or guess_encoding(path)) as text:
        return text.read()


def code_page(words: bytes) -> str:
    """Statistics mistake Western text with few accents, so that needs evidence against it."""
    runs = re.findall(rb"[\x80-\xff]+", words)
    if sum(len(run) for run in runs if len(run) > 2) > sum(map(len, runs)) / 2:
        candidates = _OTHER_SCRIPTS
    elif len(_SIGN_IN_A_WORD.findall(words.decode("cp1252", "replace"))) > len(runs) / 10:
        candidates = _OTHER_LATIN
    else:
        return "cp1252"
    best = charset_normalizer.from_bytes(words, cp_isolation=candidates).best()
    return best.encoding if best else "cp1252"


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY_BYTES, _as_windows_1252)
