"""Geographic files: roads, stations, boundaries, districts, plans and instance folders."""

from hexbeat.reading.geodata.instance import read_instance

__all__ = ["read_instance"]
