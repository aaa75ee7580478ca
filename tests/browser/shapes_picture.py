"""The picture of what C0 to C3 allow: for each rule, a district that the next one forbids."""

import numpy as np
import shapely

from districting import Plan
from hexbeat.results.maps.style import INK
from tests.builders import DEGREES_A_CELL, hex_region

SIDE = 7
STATION = SIDE * SIDE // 2
_DRAWN = """
    . . . . . # #  | . . . . . # .  | . . . . # # .  | . . . . . . .
     # . . . . . . |  # # . . # . . |  . . . # # . . |  . . # # # . .
    . . . # # . .  | . . # # # . .  | # # # # # . .  | . . # # # # .
     . . # # # . . |  . . # # # . . |  # # # # # . . |  . # # # # # .
    . . # # # . .  | . . . # # # .  | . . . # # # .  | . . # # # # .
     . . . . . # . |  . . # . . # # |  . . . . # # . |  . . # # # . .
    # # . . . # #  | . # # . . . .  | . . . . . . .  | . . . . . . .
"""
_FILLS = {True: "#4f9bd0", False: "#e1e7ed"}
_PIXELS_A_CELL, _PANEL = 9, 80


def examples():
    """A region, and a plan for each rule. Cells outside the district are their own stations."""
    region = hex_region(SIDE, SIDE)
    rows = [line.split("|") for line in _DRAWN.strip().splitlines()]
    plans = {}
    for number, panel in enumerate(zip(*rows, strict=True)):
        inside = np.array(" ".join(panel).split()) == "#"
        plans[f"C{number}"] = Plan(np.where(inside, STATION, np.arange(len(region))))
    return region, plans


def shapes_svg():
    region, plans = examples()
    height, parts = SIDE * _PIXELS_A_CELL, []
    for number, plan in enumerate(plans.values()):
        middle = np.array([(number + 0.5) * _PANEL + _PIXELS_A_CELL / 4, height / 2])
        for inside, fill in _FILLS.items():
            shapes = region.shapes[(plan.assignment == STATION) == inside]
            corners = shapely.get_coordinates(shapes) - region.centres[STATION]
            rings = (middle + corners / DEGREES_A_CELL * _PIXELS_A_CELL).reshape(len(shapes), -1, 2)
            path = "".join(
                "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in ring[:-1]) + "z" for ring in rings
            )
            parts.append(f'<path d="{path}" fill="{fill}" stroke="#fff" stroke-width=".5"/>')
        parts.append(f'<circle cx="{middle[0]}" cy="{middle[1]}" r="2.8" fill="{INK}"/>')
    size = f'viewBox="0 0 {len(plans) * _PANEL} {height}"'
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {size}>', *parts, "</svg>\n"])
