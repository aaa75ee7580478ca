"""What must hold for whatever a reader accepts."""

import numpy as np

from districting import Incidents, Region


def check_incidents(incidents: Incidents) -> None:
    assert len(incidents)
    assert (incidents.time[1:] >= incidents.time[:-1]).all()
    unplaced = np.isnan(incidents.lon) & (incidents.area is not None)
    assert (unplaced | (np.abs(incidents.lon) <= 180) & (np.abs(incidents.lat) <= 90)).all()
    assert (
        1 <= incidents.priority.min() <= incidents.priority.max() <= len(incidents.priority_names)
    )
    assert incidents.vehicles.min() >= 1
    for minutes in (incidents.scene_minutes, incidents.paperwork_minutes):
        assert (np.isfinite(minutes) & (minutes >= 0)).all()
    if (responses := incidents.responses) is not None and len(responses.incident):
        assert 0 <= responses.incident.min() <= responses.incident.max() < len(incidents)


def check_region(region: Region) -> None:
    """What the kernels rely on without checking."""
    check_incidents(region.incidents)
    assert region.drive.shape == region.distance.shape == (len(region), len(region))
    assert (np.isfinite(region.drive) & (region.drive >= 0)).all()
    assert 0 <= region.incident_cells.min() <= region.incident_cells.max() < len(region)
    assert -1 <= region.neighbours.min() <= region.neighbours.max() < len(region)
