"""The vehicles that were sent to each incident, and their times."""

import numpy as np
import pandas as pd

from districting.arrays import Floats, Ints
from districting.incidents import Labels, Responses
from hexbeat.reading.incidents.calls import Calls
from hexbeat.reading.incidents.details import labels_of
from hexbeat.reading.incidents.vehicles import least

_OF_A_VEHICLE = ("unit", "unit_type", "unit_station", "en_route")


def list_responses(
    rows: pd.DataFrame,
    calls: Calls,
    minutes: dict[str, Floats],
    incident_of_call: Ints,
    used: dict[str, tuple[str, ...]],
) -> Responses | None:
    """None if the rows say nothing of single vehicles. `minutes` has each row's moments."""
    if not (calls.rows_are_vehicles or any(used[role] for role in _OF_A_VEHICLE)):
        return None
    incident = incident_of_call[calls.of_row[calls.first_of_vehicle]]
    order = np.argsort(incident, kind="stable")
    place = np.empty_like(order)
    place[order] = np.arange(len(order))
    response = place[calls.vehicle_of_row]

    def labels(role: str) -> Labels:
        return (
            labels_of(rows[role], response) if used[role] else Labels(np.full(len(order), -1), ())
        )

    return Responses(
        incident=incident[order],
        vehicle=labels("unit"),
        vehicle_type=labels("unit_type"),
        station=labels("unit_station"),
        dispatch_minutes=least(response, minutes["dispatched"]),
        en_route_minutes=least(response, minutes["en_route"]),
        arrival_minutes=least(response, minutes["arrived"]),
        free_minutes=-least(response, -minutes["cleared"]),
    )
