"""The small print that every map carries."""

from hexbeat.common.text import counted, one_line
from hexbeat.common.words import words_for
from hexbeat.model.study_data import StudyData
from hexbeat.results.maps.frame import far_off


def credit_lines(data: StudyData) -> list[str]:
    """What a reader must know about the data, and whom it is owed to, as sentences."""
    lines = [f"{one_line(line).rstrip('.')}." for line in data.backdrop.credits]
    if data.origin == "demo" and not any("synthetic" in line.lower() for line in lines):
        lines.insert(0, "Synthetic data: the city and its incidents are generated.")
    if data.region.drive_source == "straight line":
        lines.append("Driving times are a straight-line estimate, not measured on roads.")
    if not data.region.georeferenced:
        lines.append("The cells' place on Earth is unknown: the map is a sketch, not to scale.")
    if far := int(far_off(data.region).sum()):
        cells = counted(far, f"far-off {words_for(data.region).cell}")
        lines.append(f"The map leaves {cells} out of view.")
    return lines
