"""Scenarios and comparisons as images, GIS files, tables and reports."""

from hexbeat.results.exports.formats import FORMATS, VIEWS, formats_for, views_for
from hexbeat.results.exports.writing import export, export_bytes, file_name

__all__ = ["FORMATS", "VIEWS", "export", "export_bytes", "file_name", "formats_for", "views_for"]
