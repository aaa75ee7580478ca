"""Incidents from the files that dispatch systems export."""

from hexbeat.reading.incidents.mapping import ColumnMapping, SettingNeeded
from hexbeat.reading.incidents.reading import Reading

__all__ = ["ColumnMapping", "Reading", "SettingNeeded"]
