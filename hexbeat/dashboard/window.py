"""The browser's window, which pages fit their maps and panels to."""

import streamlit as st

from hexbeat.locations import ASSETS

PANEL = 380
"""Pixels of the settings beside a result."""
GAP = 24

_STEP = 20
_USUAL = (1360, 760)
_WIDEST = 1920
_MARGINS = 70


def measure() -> None:
    """Ask the browser, which answers only if it is not as is assumed."""
    script = (ASSETS / "dashboard" / "window.js").read_text(encoding="utf-8")
    reporter = st.components.v2.component("window_size", js=script)
    reporter(key="window", data={"facts": _facts(), "step": _STEP}, on_facts_change=lambda: None)


def page_width() -> int:
    return max(320, min(_facts()[0], _WIDEST) - _MARGINS)


def result_width() -> int:
    """What the settings leave of the page. In a narrow window, the result goes under them."""
    beside = page_width() - PANEL - GAP
    return beside if beside >= PANEL else page_width()


def height() -> int:
    return _facts()[1]


def _facts() -> tuple[int, int]:
    width, height = st.session_state.get("window", {}).get("facts") or _USUAL
    return int(width), int(height)
