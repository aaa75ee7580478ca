"""The self-check: recorded against simulated times."""

import altair as alt
import pandas as pd

from hexbeat.results.charts import style
from hexbeat.results.charts.style import Chart
from simulation.records import SelfCheck

_SERIES = ["Recorded", "Simulated"]
_MINUTES = ",.1f"


def districts_chart(check: SelfCheck, district: str = "district") -> Chart:
    """A dot for each district. On the diagonal, the simulation has it right."""
    rows = check.districts
    # A district with a call or two can lie anywhere, and would set the scale.
    rows = rows[rows["incidents"] >= min(5, rows["incidents"].median())]
    low, high = (float(rows[["recorded", "simulated"]].stack().agg(end)) for end in ("min", "max"))
    ends = [max(low - 0.08 * (high - low) - 0.1, 0), high + 0.08 * (high - low) + 0.1]
    scale = alt.Scale(domain=ends, nice=False)
    x = alt.X("recorded:Q", title="Recorded mean, minutes", scale=scale, axis=alt.Axis(tickCount=6))
    y = alt.Y(
        "simulated:Q", title="Simulated mean, minutes", scale=scale, axis=alt.Axis(tickCount=6)
    )
    grey, blue = style.series_colours(2)
    diagonal = alt.Chart(pd.DataFrame({"recorded": ends, "simulated": ends}))
    dots = alt.Chart(rows).encode(
        x=x,
        y=y,
        size=alt.Size("incidents:Q", legend=None, scale=alt.Scale(range=[20, 260])),
        tooltip=[
            alt.Tooltip("district:N", title=district.capitalize()),
            alt.Tooltip("incidents:Q", title="Calls", format=","),
            alt.Tooltip("recorded:Q", title="Recorded", format=_MINUTES),
            alt.Tooltip("simulated:Q", title="Simulated", format=_MINUTES),
        ],
    )
    layers = [
        diagonal.mark_line(color=grey, strokeDash=[4, 4], strokeWidth=1).encode(x=x, y=y),
        dots.mark_circle(color=blue, opacity=0.65),
    ]
    return alt.LayerChart(layer=layers, height=style.HEIGHT)


def distance_chart(check: SelfCheck, station: str = "station") -> Chart:
    """Mean times in bands of the base time. The slope is what a moved station gains."""
    rows = check.by_distance.rename(columns={name.lower(): name for name in _SERIES})
    rows = rows.melt(["base", "incidents"], _SERIES, "series", "minutes")
    return (
        alt.Chart(rows, height=style.HEIGHT)
        .mark_line(point=True)
        .encode(
            x=alt.X("base:Q", title=f"Base minutes from the {station}", axis=alt.Axis(tickCount=6)),
            y=alt.Y("minutes:Q", title="Mean minutes"),
            color=style.series_colour(_SERIES),
            tooltip=[
                alt.Tooltip("series:N", title="Of"),
                alt.Tooltip("incidents:Q", title="Calls", format=","),
                alt.Tooltip("minutes:Q", title="Minutes", format=_MINUTES),
            ],
        )
    )
