"""The flags that give a study its traffic and staffing tables."""

from collections.abc import Callable
from typing import Any

import click

from hexbeat.cli.output import FILE


def table_flags(function: Callable[..., Any]) -> Callable[..., Any]:
    traffic = click.option(
        "--traffic-table",
        type=FILE,
        help="Traffic factors by hour, or the times of sample routes. The study keeps the table.",
    )
    staffing = click.option(
        "--staffing-table",
        type=FILE,
        help="Vehicles on duty by hour at each of today's stations, for each type if you like. The "
        "study keeps the table.",
    )
    return traffic(staffing(function))
