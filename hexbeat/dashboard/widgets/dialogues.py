"""Dialogues that stay open. Streamlit's own close whenever a job ends and the page is redrawn."""

from collections.abc import Callable
from typing import Any, Literal

import streamlit as st

_OPEN = "dialogue"


def offer(
    label: str,
    title: str,
    body: Callable[[], None],
    *,
    key: str | None = None,
    size: Literal["small", "large"] = "small",
    **options: Any,
) -> None:
    """A button that opens `body`, until she dismisses it or it calls `close`."""
    name = key or label
    st.button(label, key=key, on_click=_open, args=[name], **options)
    if st.session_state.get(_OPEN) == name:
        st.dialog(title, width=size, on_dismiss=close)(body)()


def close() -> None:
    """From the next drawing of the page."""
    st.session_state.pop(_OPEN, None)


def _open(name: str) -> None:
    st.session_state[_OPEN] = name
