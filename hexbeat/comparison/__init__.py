"""Scenarios against a baseline: which is better, by how much, and how surely."""

from hexbeat.comparison.comparison import Comparison, compare
from hexbeat.comparison.entries import Entry, Figure

__all__ = ["Comparison", "Entry", "Figure", "compare"]
