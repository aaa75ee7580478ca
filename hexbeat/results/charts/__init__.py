"""Altair charts of demand, simulations and sweeps."""

from hexbeat.results.charts.bars import priority_chart, recorded_chart
from hexbeat.results.charts.hourly import (
    Period,
    demand_chart,
    hourly_chart,
    staffing_chart,
    status_chart,
    status_overlay_chart,
)
from hexbeat.results.charts.style import DAYS, Chart
from hexbeat.results.charts.trade_off import trade_off_chart

__all__ = [
    "DAYS",
    "Chart",
    "Period",
    "demand_chart",
    "hourly_chart",
    "priority_chart",
    "recorded_chart",
    "staffing_chart",
    "status_chart",
    "status_overlay_chart",
    "trade_off_chart",
]
