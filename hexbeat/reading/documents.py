"""JSON and XML files, which are parsed whole."""

import json
import re
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from districting import InputError
from hexbeat.reading import limits


def json_documents(path: Path) -> list[Any]:
    """The one value in a file, or the several that follow one another, as in JSON Lines."""
    limits.check_loadable(path)
    raw = path.read_bytes()
    try:
        text = raw.decode(json.detect_encoding(raw))
    except UnicodeDecodeError:
        text = raw.decode("cp1252", errors="replace")
    decoder, start = json.JSONDecoder(strict=False), re.compile(r"[^\s\x1a\x1e]")
    documents, position = [], 0
    try:
        while found := start.search(text, position):
            document, position = decoder.raw_decode(text, found.start())
            documents.append(document)
    except (ValueError, RecursionError) as error:
        raise damaged(path, error) from None
    return documents or [None]


def xml_root(path: Path) -> ElementTree.Element:
    limits.check_loadable(path)
    raw = path.read_bytes().lstrip()
    if b"<!ENTITY" in raw.replace(b"\0", b""):
        raise InputError(f"{path.name} defines XML entities, which are not read. Save it again.")
    try:
        return ElementTree.fromstring(raw)
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise damaged(path, error) from None


def damaged(path: Path, cause: object) -> InputError:
    return InputError(f"{path.name} is cut off or damaged ({cause}). Export or download it again.")
