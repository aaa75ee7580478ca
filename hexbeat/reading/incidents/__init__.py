"""Incidents from the files that dispatch systems export."""

from hexbeat.reading.incidents.mapping import ColumnMapping, SettingNeeded
from hexbeat.reading.incidents.reader import positions_in, read_incidents
from hexbeat.reading.incidents.result import Reading

__all__ = ["ColumnMapping", "Reading", "SettingNeeded", "positions_in", "read_incidents"]
