"""Charts over the hours of a day or a week."""

from collections.abc import Mapping
from typing import Literal

import altair as alt
import numpy as np
import pandas as pd

from districting import Incidents
from districting.arrays import Ints
from hexbeat.results.charts import style
from hexbeat.results.charts.series import incidents_an_hour, round_the_clock, stacked_states
from hexbeat.results.charts.style import Chart
from hexbeat.results.maps.style import DEMAND_RAMP
from hexbeat.results.plans import Districts
from simulation import MEASURES, STATES, Outcome

Period = Literal["day", "week"]

_EVERY_ROW = alt.Axis(labelLimit=240, labelOverlap=False, labelFlush=False)


def status_chart(outcome: Outcome, period: Period = "day", district: int | None = None) -> Chart:
    """Vehicles by what they are doing, stacked. `district` is a position in `plan.stations`."""
    status = stacked_states(outcome.status(period, district))
    labels = [STATES[state] for state in status]
    rows = _long(status.set_axis(labels, axis=1))
    rows["level"] = rows["series"].map(labels.index)
    colours = alt.Scale(domain=labels, range=[style.STATE_COLOURS[state] for state in status])
    areas = (
        alt.Chart(rows)
        .mark_area(opacity=1)
        .encode(
            x=style.hour_axis(len(status)),
            y=alt.Y("value:Q", title="Vehicles", stack="zero"),
            color=alt.Color("series:N", scale=colours, legend=style.legend()),
            order="level:Q",
        )
    )
    return _with_readout(areas, status.set_axis(labels, axis=1))


def status_overlay_chart(
    outcomes: Mapping[str, Outcome], state: str = "at_station", period: Period = "day"
) -> Chart:
    """Vehicles in one of `simulation.STATES`, a line for each named outcome, the baseline first."""
    hourly = pd.DataFrame({name: each.status(period)[state] for name, each in outcomes.items()})
    return _lines(hourly, f"Vehicles {STATES[state].lower()}")


def hourly_chart(outcomes: Mapping[str, Outcome], measure: str = "response_minutes") -> Chart:
    """One of `simulation.MEASURES` by hour of the day, a line for each named outcome."""
    hourly = pd.DataFrame({name: each.table("hour")[measure] for name, each in outcomes.items()})
    unit = MEASURES[measure].unit
    if unit == "share":
        return _lines(100 * hourly, f"{MEASURES[measure].label} (%)")
    return _lines(hourly, f"{MEASURES[measure].label} ({unit})")


def demand_chart(incidents: Incidents) -> Chart:
    """Mean incidents in each hour of the week; by day where only dates are known."""
    by_day = incidents_an_hour(incidents).reshape(7, 24)
    days = alt.Y("row:N", sort=list(style.DAYS), title=None, axis=_EVERY_ROW)
    if not incidents.has_time_of_day:
        rows = pd.DataFrame({"row": style.DAYS, "value": by_day.sum(axis=1)})
        bars = alt.Chart(rows, height=style.HEIGHT).mark_bar(color=style.series_colours(1)[0])
        return bars.encode(
            x=alt.X("value:Q", title="Incidents a day"),
            y=days,
            tooltip=alt.Tooltip("value:Q", title="Incidents a day", format=",.1f"),
        )
    rows = pd.DataFrame({"row": np.repeat(style.DAYS, 24), "value": by_day.ravel()})
    return _heat_map(rows, 24, days, "Incidents an hour", ",.1f", style.HEIGHT)


def staffing_chart(outcome: Outcome, districts: Districts) -> Chart:
    """Vehicles on duty at each station through the week."""
    return roster_chart(outcome.staffing.on_duty, districts)


def roster_chart(roster: Ints, districts: Districts) -> Chart:
    """The same for any vehicles by week-hour and station."""
    names = [districts.names[at] for at in districts.order]
    on_duty = roster[:, districts.order]
    rows = pd.DataFrame({"row": np.repeat(names, len(on_duty)), "value": on_duty.T.ravel()})
    stations = alt.Y("row:N", scale=alt.Scale(domain=names), title=None, axis=_EVERY_ROW)
    height = 170 + len(names) * (22 if len(names) < 20 else 15)
    return _heat_map(
        _join_equal_hours(rows), len(on_duty), stations, "Vehicles on duty", "d", height
    )


def _join_equal_hours(rows: pd.DataFrame) -> pd.DataFrame:
    """A row a shift, not an hour: an eighth of the marks to send and to draw."""
    rows = rows.assign(hour=rows.groupby("row").cumcount())
    shift = (rows["value"].diff().ne(0) | rows["hour"].eq(0)).cumsum()
    return rows.groupby(shift).agg(
        row=("row", "first"),
        value=("value", "first"),
        hour=("hour", "first"),
        span=("hour", "size"),
    )


def _heat_map(
    rows: pd.DataFrame, hours: int, y: alt.Y, title: str, number_format: str, height: int
) -> Chart:
    if "hour" not in rows:
        rows = rows.assign(hour=np.arange(len(rows)) % hours, span=1)
    rows = rows.assign(end=rows["hour"] + rows["span"]).dropna().reset_index(drop=True)
    rows["when"] = [
        f"{style.hour_name(start, hours)} to {style.hour_name(end, hours)}"
        for start, end in zip(rows["hour"], rows["end"], strict=True)
    ]
    scale = alt.Scale(range=list(DEMAND_RAMP), zero=True, interpolate="rgb")
    legend = alt.Legend(title=title, orient="bottom", tickMinStep=1 if number_format == "d" else 0)
    return (
        alt.Chart(rows, height=height)
        .mark_rect(stroke="white", strokeWidth=0.5)
        .encode(
            x=style.hour_axis(hours),
            x2="end:Q",
            y=y,
            color=alt.Color("value:Q", scale=scale, legend=legend),
            tooltip=[
                alt.Tooltip("row:N", title="Day" if hours == 24 else "Station"),
                alt.Tooltip("when:N", title="Time"),
                alt.Tooltip("value:Q", title=title, format=number_format),
            ],
        )
    )


def _lines(hourly: pd.DataFrame, title: str) -> Chart:
    names = list(hourly.columns)
    lines = (
        alt.Chart(_long(hourly))
        .mark_line(strokeWidth=2.2)
        .encode(
            x=style.hour_axis(len(hourly)),
            y=alt.Y("value:Q", title=style.upright_title(title)),
            color=style.series_colour(names),
            strokeDash=style.series_dash(names),
        )
    )
    return _with_readout(lines, hourly)


def _long(hourly: pd.DataFrame) -> pd.DataFrame:
    curves = round_the_clock(hourly)
    return pd.concat(
        pd.DataFrame({"hour": curves.index, "series": name, "value": curves[name].to_numpy()})
        for name in curves
    ).reset_index(drop=True)


def _with_readout(chart: alt.Chart, hourly: pd.DataFrame) -> Chart:
    """Pointing anywhere in an hour shows all its values."""
    hours = np.arange(len(hourly))
    fields = [f"value{number}" for number in range(hourly.shape[1])]
    rows = hourly.set_axis(fields, axis=1).reset_index(drop=True)
    rows = rows.assign(hour=hours, end=hours + 1)
    rows["when"] = [style.hour_name(hour, len(hours)) for hour in range(len(hours))]
    values = [
        alt.Tooltip(f"{field}:Q", title=style.inert(name), format=",.2f")
        for field, name in zip(fields, hourly.columns, strict=True)
    ]
    bands = (
        alt.Chart(rows)
        .mark_rect(opacity=0)
        .encode(
            x=style.hour_axis(len(hours)),
            x2="end:Q",
            tooltip=[alt.Tooltip("when:N", title="From"), *values],
        )
    )
    return alt.LayerChart(layer=[chart, bands], height=style.HEIGHT)
