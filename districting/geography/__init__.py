"""Cells, roads, driving times and neighbours. Nothing here reads a file."""
