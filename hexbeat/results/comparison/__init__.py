"""Scenarios against a baseline: which is better, by how much, for whom, and how surely."""

from hexbeat.results.comparison.assembly import compare
from hexbeat.results.comparison.checks import Checks
from hexbeat.results.comparison.comparison import Comparison
from hexbeat.results.comparison.entries import Entry
from hexbeat.results.comparison.figure import Figure
from hexbeat.results.comparison.settings import ComparisonSettings
from simulation.standard import Standard

__all__ = ["Checks", "Comparison", "ComparisonSettings", "Entry", "Figure", "Standard", "compare"]
