"""Response times side by side."""

from collections.abc import Mapping, Sequence

import altair as alt
import pandas as pd

from hexbeat.results.charts import style
from hexbeat.results.charts.style import Chart
from simulation import MEASURES, Outcome

_BAR_PIXELS = 20


def priority_chart(outcomes: Mapping[str, Outcome], measure: str = "response_minutes") -> Chart:
    """A measure for each priority with its 95% interval, a bar for each named outcome."""
    unit = MEASURES[measure].unit
    factor = 100 if unit == "share" else 1
    columns = {measure: "value", f"{measure}_low": "low", f"{measure}_high": "high"}
    rows = pd.concat(
        (factor * outcome.table("priority")[list(columns)].rename(columns=columns))
        .reset_index(names="group")
        .assign(series=name)
        for name, outcome in outcomes.items()
    )
    title = f"{MEASURES[measure].label} ({'%' if unit == 'share' else unit})"
    return _bars(rows, list(outcomes), "Priority", title)


def recorded_chart(outcome: Outcome, span: str | None = None) -> Chart | None:
    """Simulated beside recorded times; None where the incidents have no recorded times.
    `span` is one from `Outcome.beside_recorded`, by default the first."""
    table = outcome.beside_recorded()
    if table.empty:
        return None
    span = span or table["span"].iloc[0]
    rows = pd.DataFrame(
        {"group": f"{row['priority']}: {label}", "series": source, "value": row[column]}
        for row in table[table["span"] == span].to_dict("records")
        for statistic, label in (("median", "median"), ("p90", "90th percentile"))
        for source in ("Recorded", "Simulated")
        for column in [f"{source.lower()}_{statistic}"]
    )
    return _bars(rows, ["Recorded", "Simulated"], "Priority", f"Minutes from {span}")


def _bars(rows: pd.DataFrame, series: Sequence[str], group_title: str, title: str) -> Chart:
    groups = list(dict.fromkeys(rows["group"]))
    rows = rows.dropna(subset="value").reset_index(drop=True)
    rows["end"] = rows.filter(["value", "high"]).max(axis=1)
    base = alt.Chart(rows).encode(
        y=alt.Y(
            "group:N",
            title=group_title,
            scale=alt.Scale(domain=groups, paddingInner=0.25),
            axis=alt.Axis(labelLimit=220),
        ),
        yOffset=alt.YOffset("series:N", scale=alt.Scale(domain=list(series), paddingInner=0.08)),
    )
    room_for_text = alt.Scale(domain=[0, 1.12 * float(rows["end"].max()) if len(rows) else 1])
    bars = base.mark_bar(cornerRadiusEnd=2).encode(
        x=alt.X("value:Q", title=title, scale=room_for_text),
        color=style.series_colour(series),
        tooltip=[
            alt.Tooltip("series:N", title="Of"),
            alt.Tooltip("group:N", title=group_title),
            alt.Tooltip("value:Q", title=title, format=",.2f"),
        ],
    )
    layers = [bars]
    if "low" in rows:
        layers.append(base.mark_rule(color="#1f2933").encode(x="low:Q", x2="high:Q"))
    texts = base.mark_text(align="left", dx=4, color="#52606d")
    layers.append(texts.encode(x="end:Q", text=alt.Text("value:Q", format=",.1f")))
    return alt.LayerChart(layer=layers, height=120 + len(groups) * (len(series) * _BAR_PIXELS + 12))
