"""A map in a page, fitted to the window, with its legend."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from hexbeat.dashboard import session, window
from hexbeat.maps import Map, aspect, clicked_cells, legend_html, to_deck

_LOWEST = 340


def draw(
    shown: Map,
    *,
    key: str,
    width: int,
    above: int = 290,
    legend: bool = True,
    on_click: Callable[[int], None] | None = None,
) -> None:
    """`above` is the height that the rest of the page should keep of the window.
    `on_click` gets the cell, before the page is drawn again."""
    fitting = int(width * aspect(shown.data.region))
    height = max(_LOWEST, min(fitting, window.height() - above))
    options = {name: st.session_state[name] for name in ("tiles", "side_streets")}
    deck = to_deck(shown, width=width, height=height, revision=session.revision(key), **options)
    with st.container(gap="xsmall"):
        st.pydeck_chart(
            deck,
            height=height,
            key=key,
            on_select=partial(_clicked, shown, key, on_click) if on_click else "ignore",
            alt=f"Map: {shown.legend_title}",
        )
        if legend:
            st.html(legend_html(shown))


def _clicked(shown: Map, key: str, on_click: Callable[[int], None]) -> None:
    for cell in shown.data.region.cells_of(clicked_cells(st.session_state[key].selection)):
        session.revise(key)
        on_click(int(cell))
