"""The browser's window, which pages fit their maps and panels to."""

import streamlit as st

from hexbeat.common.locations import ASSETS

GAP = 24

_STEP = 20
_USUAL = (1360, 760)
_WIDEST = 1920
_NARROW = 1000  # as in style.css
_NARROWEST_RESULT = 380
_FOR_TWO_TABLES = 1100


def measure() -> None:
    """Ask the browser, which answers only if it is not as is assumed."""
    script = (ASSETS / "dashboard" / "window.js").read_text(encoding="utf-8")
    reporter = st.components.v2.component("window_size", js=script)
    reporter(key="window", data={"facts": _facts(), "step": _STEP}, on_facts_change=lambda: None)


def page_width() -> int:
    margins = 34 if _facts()[0] < _NARROW else 70
    return max(320, min(_facts()[0], _WIDEST) - margins)


def is_narrow() -> bool:
    """Too narrow for two tables side by side."""
    return page_width() < _FOR_TWO_TABLES


def panel_width() -> int:
    """Of the settings beside a result."""
    return 320 if _facts()[0] < _NARROW else 380


def result_width() -> int:
    """What the settings leave of the page. In a narrow window, the result goes under them."""
    beside = page_width() - panel_width() - GAP
    return beside if beside >= _NARROWEST_RESULT else page_width()


def height() -> int:
    return _facts()[1]


def _facts() -> tuple[int, int]:
    width, height = st.session_state.get("window", {}).get("facts") or _USUAL
    return int(width), int(height)
