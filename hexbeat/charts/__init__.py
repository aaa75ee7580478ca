"""Altair charts of demand, simulations and sweeps."""

from hexbeat.charts.bars import priority_chart, recorded_chart
from hexbeat.charts.hourly import (
    demand_chart,
    hourly_chart,
    staffing_chart,
    status_chart,
    status_overlay_chart,
)
from hexbeat.charts.trade_off import trade_off_chart

__all__ = [
    "demand_chart",
    "hourly_chart",
    "priority_chart",
    "recorded_chart",
    "staffing_chart",
    "status_chart",
    "status_overlay_chart",
    "trade_off_chart",
]
