"""Errors and notes. They may quote a planner's own text, so all of them are escaped."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import streamlit as st

from districting import InputError
from hexbeat.common.text import escape_markdown
from hexbeat.dashboard.widgets import dialogues


def error(text: str, title: str | None = None) -> None:
    st.error(escape_markdown(text), icon=":material/error:", title=title and escape_markdown(title))


def warning(text: str) -> None:
    st.warning(escape_markdown(text), icon=":material/warning:")


def caption(text: str) -> None:
    st.caption(escape_markdown(text))


def bullets(lines: Sequence[str]) -> str:
    """A list in Markdown."""
    return "\n".join(f"- {escape_markdown(line)}" for line in lines)


def notes(title: str, lines: Sequence[str]) -> None:
    """Folded away, if there are any."""
    if lines:
        st.expander(f"{title} ({len(lines)})").markdown(bullets(lines))


def ask_name(label: str, suggestion: str, action: str) -> str | None:
    """The body of a dialogue that asks for a name, which it returns once that is sent."""
    with st.form("name", border=False):
        name = st.text_input(label, suggestion).strip()
        return name if st.form_submit_button(action, type="primary") else None


def confirmed(consequence: str) -> bool:
    """The body of a dialogue that asks before something is deleted."""
    st.markdown(escape_markdown(consequence))
    with st.container(horizontal=True):
        if st.button("Keep it"):
            dialogues.close()
            st.rerun()
        return st.button("Delete for good", type="primary")


@contextmanager
def reporting() -> Iterator[None]:
    """Show bad input as a message in this place, and carry on after the block."""
    try:
        yield
    except InputError as fault:
        error(str(fault))


@contextmanager
def reporting_later() -> Iterator[None]:
    """`reporting` for a callback, which runs before there is a page to write on."""
    try:
        yield
    except InputError as fault:
        later(str(fault))


def later(text: str) -> None:
    """Show a passing message when the page is next drawn."""
    st.session_state.setdefault("pending", []).append(text)


def show_pending() -> None:
    for text in st.session_state.pop("pending", []):
        st.toast(escape_markdown(text), icon=":material/info:", duration="long")
