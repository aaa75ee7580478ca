"""The map's component in the browser: the modules of assets/dashboard/map."""

import hashlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Self

import pydeck
import streamlit as st
from streamlit.components.v1 import declare_component

from hexbeat.common.locations import ASSETS
from hexbeat.results.maps.layers import compact_json

_MODULES = ASSETS / "dashboard" / "map"
_DECK = Path(pydeck.__file__).parent / "nbextension" / "static"
_HEADER_BYTES = 64
# Imports that wait for the same module may end in any order. So all calls queue on one import,
# and a call is dropped once Streamlit has cleaned it up, as newer data has replaced its own.
_LOADER = """const loaded = import(new URL("%s/main.js", document.baseURI));
export default (mount) => {
  let isReplaced = false;
  loaded.then((main) => isReplaced || main.default(mount));
  return () => (isReplaced = true);
};"""


@dataclass(frozen=True)
class Parcel:
    """Large data that seldom changes. Streamlit does not send an unchanged element again."""

    key: str
    content: bytes

    @classmethod
    def of(cls, kind: str, described: object) -> Self:
        body = compact_json(described).encode()
        key = _digest(body)
        return cls(key, f"{kind} {key}".ljust(_HEADER_BYTES).encode() + body)


def mount(data: dict[str, Any] | bytes, *, key: str, **options: Any) -> Any:
    """One instance. See main.js for what `data` can be."""
    loader = _LOADER % _served(_MODULES, _modules_version())
    instance = st.components.v2.component("hexbeat_map", js=loader, isolate_styles=False)
    return instance(key=key, data=data, **options)


def deck_address() -> str:
    """Where this server offers deck.gl, as pydeck installs it."""
    return f"{_served(_DECK, pydeck.__version__)}/index.js"


def _served(folder: Path, version: str) -> str:
    """Only the older kind of component can have a folder served without being a package of its
    own. The version keeps a browser from using the files of an earlier one."""
    return f"component/{declare_component(f'{folder.name}-{version}', path=folder).name}"


@cache
def _modules_version() -> str:
    return _digest(b"".join(file.read_bytes() for file in sorted(_MODULES.glob("*.js"))))


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
