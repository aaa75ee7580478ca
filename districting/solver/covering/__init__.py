"""The sites that reach the most weight in time: the maximal covering problem.

It has a variable for each site and cell, not for each pair. It leaves out shapes, bands and q, so
its bound holds under any of them.
"""
