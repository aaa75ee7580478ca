"""Geographic files: roads, stations, boundaries, districts, plans and instance folders."""

from hexbeat.reading.geodata.instances.folder import read_instance
from hexbeat.reading.geodata.plans import Candidates, ImportedPlan, read_candidates, read_plan

# What file dialogues should offer. Files are told apart by their content.
AREA_SUFFIXES = ("geojson", "json", "gpkg", "zip", "kml", "kmz", "gz", "csv", "parquet")
TABLE_SUFFIXES = ("csv", "tsv", "txt", "xlsx", "xls", "ods", "parquet", "zip", "gz")
ROAD_SUFFIXES = ("pbf", "osm", "xml", "bz2", *AREA_SUFFIXES)
STATION_SUFFIXES = tuple(dict.fromkeys((*AREA_SUFFIXES, *TABLE_SUFFIXES)))
PLAN_SUFFIXES = STATION_SUFFIXES

__all__ = [
    "AREA_SUFFIXES",
    "PLAN_SUFFIXES",
    "ROAD_SUFFIXES",
    "STATION_SUFFIXES",
    "TABLE_SUFFIXES",
    "Candidates",
    "ImportedPlan",
    "read_candidates",
    "read_instance",
    "read_plan",
]
