"""A map's legend and credits as HTML, to put under the map on screen."""

from html import escape

from hexbeat.common.words import words_for
from hexbeat.results.maps.content import Key, Map
from hexbeat.results.maps.credits import credit_lines
from hexbeat.results.maps.style import INK, MOVE

_MOST_UNFOLDED = 16  # districts; a longer list would push the rest of the page out of sight
_FOLD = "font-size:.85rem;font-weight:600;cursor:pointer;margin-bottom:.25rem"
_ROW = "display:flex;flex-wrap:wrap;align-items:center;gap:.25rem .9rem;font-size:.85rem"
_ENTRY = "display:inline-flex;align-items:center;gap:.35rem"
_PATCH = (
    "min-width:1.5rem;height:1.1rem;padding:0 .15rem;border-radius:3px;text-align:center;"
    f"font-size:.7rem;font-weight:600;line-height:1.1rem;color:{INK};"
    "box-shadow:inset 0 0 0 1px #0002"
)


def legend_html(shown: Map, *, credits: bool = True) -> str:
    """For `st.html`. Every name in it is escaped."""
    districts = [key for key in shown.keys if key.tag]
    keys = shown.keys + _site_keys(shown)
    if len(districts) <= _MOST_UNFOLDED:
        legend = _row(keys, f"<strong>{escape(shown.legend_title)}</strong>")
    else:
        word = words_for(shown.data.region).district
        legend = (
            f'{_row([key for key in keys if not key.tag])}<details><summary style="{_FOLD}">'
            f"Names of the {len(districts)} {word}s</summary>{_row(districts)}</details>"
        )
    small_print = escape(" ".join(credit_lines(shown.data))) if credits else ""
    if not small_print:
        return legend
    return f'{legend}<div style="font-size:.75rem;opacity:.7;margin-top:.3rem">{small_print}</div>'


def _site_keys(shown: Map) -> list[Key]:
    if shown.districts is None or not shown.districts.new_sites:
        return []
    return [Key("Station of today", INK, "●"), Key("New site", MOVE, "◆")]


def _row(keys: list[Key], heading: str = "") -> str:
    return f'<div style="{_ROW}">{heading}{"".join(map(_entry, keys))}</div>'


def _entry(key: Key) -> str:
    if key.symbol:
        sample = f'<span style="color:{key.colour};font-weight:700">{key.symbol}</span>'
    else:
        sample = f'<span style="{_PATCH};background:{key.colour}">{escape(key.tag)}</span>'
    return f'<span style="{_ENTRY}">{sample}{escape(key.label)}</span>'
