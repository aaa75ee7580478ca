"""Districts as people see them: with names, colours, outlines and figures."""

from hexbeat.results.plans.lineage import Districts, districts_of, name_districts
from hexbeat.results.plans.shapes import district_shapes
from hexbeat.results.plans.table import district_figures, district_table

__all__ = [
    "Districts",
    "district_figures",
    "district_shapes",
    "district_table",
    "districts_of",
    "name_districts",
]
