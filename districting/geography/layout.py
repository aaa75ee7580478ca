"""Today's layout as a plan."""

import numpy as np

from districting.plan import Plan
from districting.region import Region


def nearest_station_plan(region: Region) -> Plan:
    """Every cell goes to the station of today that reaches it soonest."""
    stations = region.station_cells
    assignment = stations[np.argmin(region.drive[stations], axis=0)]
    assignment[stations] = stations
    return Plan(assignment, {station.cell: station.name for station in region.stations})
