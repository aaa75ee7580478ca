"""Tables of text from CSV files, workbooks and Parquet files, packed or not."""

from hexbeat.reading.tables.files import open_tables, read_table
from hexbeat.reading.tables.source import Rows, Table

__all__ = ["Rows", "Table", "open_tables", "read_table"]
