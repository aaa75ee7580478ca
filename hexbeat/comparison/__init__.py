"""Scenarios against a baseline: which is better, by how much, for whom, and how surely."""

from hexbeat.comparison.checks import Checks
from hexbeat.comparison.comparing import compare
from hexbeat.comparison.comparison import Comparison
from hexbeat.comparison.entries import Entry
from hexbeat.comparison.figure import Figure
from hexbeat.comparison.settings import ComparisonSettings, Standard

__all__ = ["Checks", "Comparison", "ComparisonSettings", "Entry", "Figure", "Standard", "compare"]
