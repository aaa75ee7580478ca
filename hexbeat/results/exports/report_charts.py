"""The report's charts as SVG, since Altair's would need a script from another host."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from districting import Incidents
from hexbeat.common.text import shorten
from hexbeat.results.charts import style
from hexbeat.results.charts.series import incidents_an_hour, round_the_clock, stacked_states
from hexbeat.results.exports.paper import drawing, figure_bytes
from hexbeat.results.maps.style import MUTED_INK
from simulation import STATES, Outcome

_LINE_STYLES = ("-", "-", "--", ":", "-.")


def status_svg(outcome: Outcome) -> bytes:
    """Vehicles by what they are doing, stacked, over the day."""
    status = round_the_clock(stacked_states(outcome.status("day")))
    with drawing():
        axes = _hourly_axes(24, "Vehicles", width=9.2)
        colours = [style.STATE_COLOURS[state] for state in status]
        areas = axes.stackplot(status.index, status.to_numpy().T, colors=colours, lw=0)
        return _finish(axes, dict(zip((STATES[state] for state in status), areas, strict=True)))


def curves_svg(curves: Mapping[str, pd.Series], title: str) -> bytes:
    """A line over the day for each name."""
    hourly = round_the_clock(pd.DataFrame(curves))
    with drawing():
        axes = _hourly_axes(24, title, width=4.8)
        lines = {}
        for number, colour in enumerate(style.series_colours(len(curves))):
            dashes = _LINE_STYLES[number % len(_LINE_STYLES)]
            name = hourly.columns[number]
            lines[name] = axes.plot(hourly[name], color=colour, ls=dashes, lw=1.7)[0]
        return _finish(axes, lines, columns=2)


def demand_svg(incidents: Incidents) -> bytes:
    """Mean incidents in each hour of the week."""
    with drawing():
        axes = _hourly_axes(168, "Incidents an hour", width=9.2)
        hours = np.arange(169)
        axes.stairs(incidents_an_hour(incidents), hours, fill=True, color="#3a85b5", lw=0)
        return _finish(axes, {})


def _hourly_axes(hours: int, title: str, width: float) -> Axes:
    axes = Figure(figsize=(width, 2.9), layout="constrained").add_subplot()
    if hours == 24:
        axes.set_xticks(range(0, 25, 4), [f"{hour:02}:00" for hour in range(0, 25, 4)])
    else:
        axes.set_xticks(range(0, hours, 24), style.DAYS, ha="left")
    axes.set(xlim=(0, hours), axisbelow=True)
    axes.set_ylabel(title, fontsize=8.5, color=MUTED_INK)
    axes.tick_params(labelsize=8, colors=MUTED_INK, color="#c9d1d9")
    axes.grid(color="#e6ebf0")
    axes.spines[:].set_visible(False)
    return axes


def _finish(axes: Axes, drawn: Mapping[str, Artist], columns: int = 6) -> bytes:
    axes.set_ylim(bottom=0)
    figure = axes.get_figure(root=True)
    assert figure is not None
    if len(drawn) > 1:
        figure.legend(
            list(drawn.values()),
            [shorten(name, 30) for name in drawn],
            loc="outside lower center",
            ncols=columns,
            frameon=False,
            fontsize=8,
        )
    return figure_bytes(figure, "svg", 100)
