"""Reading planners' files as they really are."""

from hexbeat.reading.incidents import (
    ColumnMapping,
    Reading,
    SettingNeeded,
    positions_in,
    read_incidents,
)
from hexbeat.reading.tables import read_table

INCIDENT_SUFFIXES = (
    *("csv", "tsv", "txt", "tab", "dat", "xlsx", "xlsm", "xlsb", "xls", "ods", "parquet"),
    *("prn", "json", "jsonl", "html", "htm", "xml", "geojson", "gpkg", "kml", "kmz"),
    *("zip", "tar", "tgz", "gz", "bz2", "xz"),
)
"""What a file dialogue should offer. Files are told apart by their content."""

__all__ = [
    "INCIDENT_SUFFIXES",
    "ColumnMapping",
    "Reading",
    "SettingNeeded",
    "positions_in",
    "read_incidents",
    "read_table",
]
