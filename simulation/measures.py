"""What is measured, and how each measure is named."""

from dataclasses import dataclass
from typing import Literal

from districting import InputError

Grouping = Literal["priority", "district", "hour"]


@dataclass(frozen=True)
class Measure:
    """How to present a measure."""

    label: str
    unit: Literal["minutes", "hours", "share", "incidents"]
    lower_is_better: bool = True


MEASURES = {
    "response_minutes": Measure("Mean response time", "minutes"),
    "response_median_minutes": Measure("Median response time", "minutes"),
    "response_p90_minutes": Measure("90th percentile of response time", "minutes"),
    "within_target_share": Measure("Reached within the target", "share", lower_is_better=False),
    "dispatch_minutes": Measure("Mean dispatch delay", "minutes"),
    "unanswered": Measure("Unanswered incidents", "incidents"),
    "unsent_share": Measure("Vehicles needed but not sent", "share"),
    "exchange_share": Measure("Vehicles sent from another district", "share"),
    "driving_hours": Measure("Total driving", "hours"),
    "at_station_hours": Measure("Time idle at the station", "hours", lower_is_better=False),
    "busy_share": Measure("Time busy", "share"),
    "handling_minutes": Measure("Mean call handling", "minutes"),
    "all_arrived_minutes": Measure("Mean time until all vehicles are there", "minutes"),
}

TYPE_MEASURES = {
    "response_minutes": Measure("Mean time until the first is there", "minutes"),
    "first_from_elsewhere_share": Measure("The first is from another district", "share"),
    "busy_share": MEASURES["busy_share"],
}
"""What is measured for each type of vehicle."""

STATES = {
    "at_station": "At the station",
    "to_incident": "Driving to an incident",
    "at_incident": "At an incident",
    "returning": "Returning",
    "paperwork": "On paperwork",
    "patrol": "On patrol",
    "other_duties": "On other duties",
}
"""What a vehicle can be doing, with labels."""


def measure_column(measure: str) -> int:
    """Where a measure lies in a table of measures."""
    if measure not in MEASURES:
        raise InputError(f"There is no measure {measure!r}. Choose from: {', '.join(MEASURES)}.")
    return list(MEASURES).index(measure)


def group_rows(priorities: int, districts: int) -> dict[Grouping, slice]:
    """Where each grouping lies in a table of measures, whose row 0 is the whole region."""
    first_district = 1 + priorities
    first_hour = first_district + districts
    return {
        "priority": slice(1, first_district),
        "district": slice(first_district, first_hour),
        "hour": slice(first_hour, first_hour + 24),
    }
