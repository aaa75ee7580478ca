"""A sweep's curve: what each further station, or each looser limit, buys."""

import altair as alt
import pandas as pd

from hexbeat.results.charts import style
from hexbeat.results.charts.style import Chart

_MOST_TICKS = 20


def trade_off_chart(
    table: pd.DataFrame,
    x: str,
    y: str,
    *,
    x_title: str,
    y_title: str,
    series: str | None = None,
    reference: tuple[str, float] | None = None,
) -> Chart:
    """Column `y` against column `x`, with a line for each value of the column `series`.

    Columns `{y}_low` and `{y}_high` give a band. Rows without a `y`, such as infeasible cases,
    are left out. `reference` draws a named level, such as today's.
    """
    rows = pd.DataFrame(
        {
            "x": table[x],
            "y": pd.to_numeric(table[y]),
            "series": table[series].astype(str) if series else "",
            "low": pd.to_numeric(table.get(f"{y}_low", table[y])),
            "high": pd.to_numeric(table.get(f"{y}_high", table[y])),
        }
    ).dropna(subset=["x", "y"])
    names = list(dict.fromkeys(rows["series"]))
    base = alt.Chart(rows.reset_index(drop=True)).encode(x=_x_axis(rows["x"], x_title))
    values = alt.Y(
        "y:Q", title=style.upright_title(y_title), scale=alt.Scale(zero=False, padding=12)
    )
    colour = style.series_colour(names)
    tooltip = [
        *([alt.Tooltip("series:N", title="Series")] if series else []),
        alt.Tooltip("x", title=style.inert(x_title)),
        alt.Tooltip("y:Q", title=style.inert(y_title), format=",.2f"),
    ]
    layers = [
        base.mark_area(opacity=0.15).encode(y="low:Q", y2="high:Q", color=colour),
        base.mark_line(strokeWidth=2.2).encode(y=values, color=colour),
        base.mark_point(filled=True, size=70, opacity=1).encode(
            y=values, color=colour, tooltip=tooltip
        ),
    ]
    if reference:
        level = alt.Chart(pd.DataFrame([reference], columns=["name", "y"])).encode(y=values)
        layers.append(level.mark_rule(strokeDash=[5, 4], color="#52606d"))
        caption = level.mark_text(align="right", dy=-8, x="width", color="#52606d")
        layers.append(caption.encode(text="name:N"))
    return alt.LayerChart(layer=layers, height=style.HEIGHT)


def _x_axis(values: pd.Series, title: str) -> alt.X:
    if not pd.api.types.is_numeric_dtype(values):
        return alt.X("x:O", title=title, sort=None, axis=alt.Axis(labelAngle=0))
    ticks = sorted(set(values.tolist()))
    axis = alt.Axis(values=ticks, format=",.6~r") if len(ticks) <= _MOST_TICKS else alt.Axis()
    return alt.X("x:Q", title=title, axis=axis, scale=alt.Scale(zero=False, nice=False, padding=16))
