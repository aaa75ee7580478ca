"""Splitting the problem, and keeping track of the parts."""
