"""Buttons whose press is not lost.

Streamlit forgets a press if the page is drawn again before the script has reached the button.
Callbacks run before the script, so one keeps the press until the button has acted on it.
"""

import time
from typing import Any

import streamlit as st

_PENDING = "press"
_STALE_SECONDS = 30
"""A press whose page was left meanwhile must not act on her return."""


def button(label: str, *, key: str | None = None, **options: Any) -> bool:
    """Like `st.button`, for a button that starts work. It is true once for each press."""
    name = f"{_PENDING}.{key or label}"
    # By this key, style.css blocks it while a field is in error.
    st.button(label, key=f"work-{key or label}", on_click=_remember, args=[name], **options)
    pressed = st.session_state.pop(name, None)
    return pressed is not None and time.monotonic() - pressed < _STALE_SECONDS


def _remember(name: str) -> None:
    st.session_state[name] = time.monotonic()
