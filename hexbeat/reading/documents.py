"""JSON and XML files, which are parsed whole."""

import json
import re
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.parsers.expat import errors

import numpy as np

from districting import InputError
from hexbeat.reading import limits

_NO_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_EXCEEDED = "exceededTransferLimit"
_TOTALS = ("numberMatched", "totalFeatures", "total_count", "nhits", "total")
"""Where WFS, Opendatasoft and CKAN say how many rows there are in all."""


def json_documents(path: Path) -> list[Any]:
    """The one value in a file, or the several that follow one another, as in JSON Lines."""
    limits.check_loadable(path)
    raw = path.read_bytes()
    try:
        text = raw.decode(json.detect_encoding(raw))
    except UnicodeDecodeError:
        text = raw.decode("cp1252", errors="replace")
    del raw
    _check_nesting(path.name, text.encode(errors="replace"))
    decoder, start = json.JSONDecoder(strict=False), re.compile(r"[^\s\x1a\x1e]")
    documents, position = [], 0
    try:
        while found := start.search(text, position):
            document, position = decoder.raw_decode(text, found.start())
            documents.append(document)
    except ValueError as error:
        raise damaged(path, error) from None
    return documents or [None]


def _check_nesting(name: str, raw: bytes) -> None:
    plain = raw.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(plain.translate(None, _NO_STRUCTURE), np.uint8)
    is_quote = marks == ord('"')
    brackets = marks[~(np.logical_xor.accumulate(is_quote) | is_quote)]
    opens = (brackets == ord("[")) | (brackets == ord("{"))
    limits.check_parts(name, int(np.count_nonzero(opens)))
    limits.check_depth(name, np.cumsum(2 * opens.view(np.int8) - 1, dtype=np.int32).max(initial=0))


def signs_of_more(name: str, answer: Any, rows: int) -> tuple[str, ...]:
    """A warning if a web service says in its `answer` that it has held back rows."""
    inner = (
        (answer.get(key) for key in ("properties", "result")) if isinstance(answer, dict) else ()
    )
    for part in (each for each in (answer, *inner) if isinstance(each, dict)):
        counts = (key for key in _TOTALS if isinstance(part.get(key), int) and part[key] > rows)
        sign = _EXCEEDED if part.get(_EXCEEDED) is True else next(counts, None)
        if sign:
            return (
                f"Rows are missing: {name} was cut short at row {rows:,} by the server that gave "
                f"it, as its {sign} says. Download the whole data set, or all its pages.",
            )
    return ()


def xml_root(path: Path) -> ElementTree.Element:
    limits.check_loadable(path)
    raw = path.read_bytes().lstrip()
    if b"<!ENTITY" in raw.replace(b"\0", b""):
        raise InputError(f"{path.name} defines XML entities, which are not read. Save it again.")
    limits.check_parts(path.name, raw.count(b"<"))
    try:
        root = _parsed(raw)
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise damaged(path, error) from None
    level, depth = [root], 1
    while level := [child for element in level for child in element if len(child)]:
        limits.check_depth(path.name, depth := depth + 1)
    return root


def _parsed(raw: bytes) -> ElementTree.Element:
    """ArcGIS and others use prefixes such as `xsi:` without declaring them."""
    try:
        return ElementTree.fromstring(raw)
    except ElementTree.ParseError as error:
        root = re.search(rb"(<[\w:.-]+)([^>]*)>", raw)
        if error.code != errors.codes[errors.XML_ERROR_UNBOUND_PREFIX] or root is None:
            raise
    used = set(re.findall(rb"[<\s]([A-Za-z]\w{0,30}):[\w.-]{1,60}[\s=/>]", raw))
    declared = {b"xml", b"xmlns", *re.findall(rb"xmlns:(\w+)", root[2])}
    added = b"".join(b' xmlns:%b="urn:%b"' % (prefix, prefix) for prefix in used - declared)
    return ElementTree.fromstring(raw[: root.end(1)] + added + raw[root.end(1) :])


def damaged(path: Path, cause: object) -> InputError:
    return InputError(f"{path.name} is cut off or damaged ({cause}). Export or download it again.")
