"""Colours and axes that all charts share."""

import textwrap
from collections.abc import Sequence
from itertools import cycle, islice

import altair as alt

from hexbeat.common.text import WORD_JOINER, one_line

Chart = alt.Chart | alt.LayerChart | alt.FacetChart

HEIGHT = 370
"""With the axes and the legend, which Streamlit fits into it."""
DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
STATE_COLOURS = {
    "at_incident": "#b8403f",
    "to_incident": "#ef9b4f",
    "returning": "#f3d98b",
    "paperwork": "#5f7fb8",
    "other_duties": "#9a86b8",
    "patrol": "#5fb8a2",
    "at_station": "#ccd5dd",
}
"""From the bottom of the stack to its top: the grey that is left is the spare capacity."""

_SERIES_COLOURS = ("#52606d", "#0b74b8", "#dd7a1f", "#1f9e7a", "#b4569a", "#7a5c2e")
_DASHES = ([1, 0], [1, 0], [6, 3], [2, 2], [8, 3, 2, 3])


def series_colours(count: int) -> list[str]:
    """Grey for the first series, which is the baseline; blue for a series on its own."""
    return list(islice(cycle(_SERIES_COLOURS), count == 1, count + (count == 1)))


def series_colour(names: Sequence[str], title: str | None = None) -> alt.Color:
    """Colours the field `series`. Names are only ever values, never fields or expressions."""
    scale = alt.Scale(domain=list(names), range=series_colours(len(names)))
    return alt.Color("series:N", scale=scale, legend=legend(title) if len(names) > 1 else None)


def series_dash(names: Sequence[str], title: str | None = None) -> alt.StrokeDash:
    """Tells lines apart without their colour."""
    scale = alt.Scale(domain=list(names), range=list(islice(cycle(_DASHES), len(names))))
    return alt.StrokeDash("series:N", scale=scale, legend=legend(title) if len(names) > 1 else None)


def legend(title: str | None = None) -> alt.Legend:
    """Under the chart, where it takes none of a narrow column's width."""
    return alt.Legend(title=title, orient="bottom", columns=3, labelLimit=220, symbolOpacity=1)


def upright_title(title: str) -> list[str]:
    """A y axis's title, in lines that are no longer than the axis."""
    return textwrap.wrap(title, 32)


def hour_axis(hours: int) -> alt.X:
    """The field `hour` over a day of 24 hours or a week of 168."""
    if hours == 24:
        axis = alt.Axis(values=list(range(0, 24, 3)), labelExpr="format(datum.value, '02') + ':00'")
        title = "Time of day"
    else:
        axis = alt.Axis(
            values=list(range(0, 168, 24)),
            labelExpr=f"{list(DAYS)}[datum.value / 24]",
            labelAlign="left",
            labelFlush=False,
            grid=True,
        )
        title = "Day of the week"
    return alt.X("hour:Q", title=title, axis=axis, scale=alt.Scale(domain=[0, hours], nice=False))


def hour_name(hour: int, hours: int) -> str:
    """`14:00` in a day, `Tue 14:00` in a week."""
    clock = f"{hour % 24:02}:00"
    return clock if hours == 24 else f"{DAYS[hour // 24 % 7]} {clock}"


def inert(name: str) -> str:
    """A name as a tooltip's heading. Vega-Lite pastes those into an expression, and gives
    `title` and `image` a meaning of their own."""
    return one_line(name).replace("\\", "⧵").replace('"', "”") + WORD_JOINER
