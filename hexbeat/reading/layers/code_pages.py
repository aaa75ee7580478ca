"""The code page of a shapefile's attributes."""

import codecs
import re
from collections.abc import Sequence
from contextlib import suppress

from hexbeat.reading.tables.encodings import code_page

_BY_LANGUAGE_DRIVER = {
    driver: page
    for page, drivers in {
        "cp437": (0x01, 0x09, 0x0B, 0x0D, 0x0F, 0x11, 0x15, 0x18, 0x19, 0x1B),
        "cp850": (0x02, 0x0A, 0x0E, 0x10, 0x12, 0x14, 0x16, 0x1A, 0x1D, 0x25, 0x37),
        "cp852": (0x1F, 0x22, 0x23, 0x40, 0x64, 0x87),
        "cp857": (0x6B, 0x88),
        "cp860": (0x24,),
        "cp865": (0x08, 0x17, 0x66),
        "cp866": (0x26, 0x65),
        "cp874": (0x50, 0x7C),
        "cp932": (0x13, 0x7B),
        "cp936": (0x4D, 0x7A),
        "cp949": (0x4E, 0x79),
        "cp950": (0x4F, 0x78),
        "cp1250": (0xC8,),
        "cp1251": (0xC9,),
        "cp1252": (0x03, 0x58, 0x59),
        "cp1253": (0xCB,),
        "cp1254": (0xCA,),
        "cp1255": (0x7D,),
        "cp1256": (0x7E,),
        "cp1257": (0xCC,),
    }.items()
    for driver in drivers
}
"""Byte 29 of a .dbf. The commonest, 0x57, stands for that of whichever machine wrote it."""


def encoding_of(texts: Sequence[bytes], cpg: str, language_driver: int) -> str:
    """As the .cpg says; else UTF-8 if the `texts` are that; else as the .dbf says, or a guess."""
    if (stated := _named(cpg)) and stated != "utf-8":
        return stated
    as_utf8 = "".join(decoded(text, "utf-8") for text in texts)
    # A last byte that seems cut off may be a whole letter of a code page.
    whole = len(re.findall(r"[^\x00-\x7f\ufffd]", as_utf8))
    if as_utf8.count("\ufffd") <= whole / 2 and (whole or stated):
        return "utf-8"
    return _BY_LANGUAGE_DRIVER.get(language_driver) or code_page(b" ".join(texts[:5000]))


def decoded(text: bytes, encoding: str) -> str:
    """Without a last character that the width of its field has cut in two."""
    return codecs.getincrementaldecoder(encoding)("replace").decode(text)


def _named(cpg: str) -> str | None:
    """`UTF-8`, `1250`, `ANSI 1251` or `88592`."""
    name = re.sub(r"^(ansi|oem|windows)\W*", "", cpg.strip().lower())
    name = re.sub(r"^8859\W?", "iso8859-", name)
    with suppress(LookupError, ValueError):
        encoding = codecs.lookup(f"cp{name}" if name.isdecimal() else name).name
        if b"name 1\\u".decode(encoding) == "name 1\\u":
            return encoding
    return None
