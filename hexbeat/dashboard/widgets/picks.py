"""Select boxes that act when she picks something, and only then.

A request that left the browser before it heard of a box's removal still has that box's value.
Streamlit takes this for a change, and calls back: an old choice would undo a newer one.
"""

from collections.abc import Callable
from typing import Any

import streamlit as st

_KNOWN = "picks"


def one(label: str, *choices: Any, key: str, then: Callable[[Any], object], **options: Any) -> Any:
    """Like `st.selectbox`. Before the page is drawn again, `then` gets what she has picked."""
    return _watched(st.selectbox, label, *choices, key=key, then=then, **options)


def several(
    label: str, *choices: Any, key: str, then: Callable[[Any], object], **options: Any
) -> Any:
    """The same for `st.multiselect`."""
    options |= {"select_all": False, "wrap": True}
    return _watched(st.multiselect, label, *choices, key=key, then=then, **options)


def _watched(
    widget: Callable[..., Any], *given: Any, key: str, then: Callable[[Any], object], **options: Any
) -> Any:
    known = st.session_state.setdefault(_KNOWN, {})

    def changed() -> None:
        picked = st.session_state[key]
        if picked != known.get(key):
            known[key] = picked
            then(picked)

    known[key] = widget(*given, key=key, on_change=changed, **options)
    return known[key]
