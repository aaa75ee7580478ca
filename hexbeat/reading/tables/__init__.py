"""Tables of text from text files, workbooks, Parquet, JSON and GIS files, packed or not."""

from hexbeat.reading.tables.files import open_tables, read_small_table, read_table
from hexbeat.reading.tables.source import OtherKind, Rows, Table

__all__ = ["OtherKind", "Rows", "Table", "open_tables", "read_small_table", "read_table"]
