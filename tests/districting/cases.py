"""Small random problems with holes, bays, islands, one-way times and cells without demand."""

from dataclasses import replace

import numpy as np

from districting import PlanSettings, Problem
from tests.builders import hex_region, nearest_plan

LIMITS = ("moves", "support", "max_drive", "balance", "candidates", "required", "barred", "tied")


def rugged_region(seed, rows=5, columns=6):
    """Odd seeds have a bay, or a channel that cuts off an island; all may have holes."""
    random = np.random.default_rng(seed)
    holes = set(random.choice(rows * columns, random.integers(0, 5), replace=False).tolist())
    if seed % 2:
        column, depth = random.integers(1, columns - 1), random.integers(2, rows + 1)
        holes |= {row * columns + column for row in range(depth)}
    cells = rows * columns - len(holes)
    stations = random.choice(cells, random.integers(2, 5), replace=False)
    region = hex_region(rows, columns, seed=seed, holes=sorted(holes), stations=stations)
    # Times that are no shortest paths make the nearest-station districts ragged.
    return replace(region, drive=(region.drive * random.uniform(0.6, 1.6, (cells, cells))).round(2))


def random_problem(seed, constraints, limits=None, objective="drive", **size):
    """With the named limits, or with a random few, often so tight that there is no plan."""
    region, random = rugged_region(seed, **size), np.random.default_rng([seed, 1])

    def some_cells(count):
        return tuple(random.choice(region.cell_ids, count, replace=False).tolist())

    def minutes(low, high):
        return float(np.quantile(region.drive, random.uniform(low, high)))

    values = {
        "moves": {"moves": int(random.integers(0, 3))},
        "support": {"support": int(random.integers(1, 3)), "support_minutes": minutes(0.05, 0.5)},
        "max_drive": {"max_drive": minutes(0.2, 0.7)},
        "balance": {"balance": float(random.choice([0.05, 0.15, 0.4]))},
        "candidates": {"candidates": some_cells(len(region) // 3)},
        "required": {"required": some_cells(1)},
        "barred": {"barred": some_cells(4)},
        "tied": {"tied": (some_cells(2),)},
    }
    later = np.random.default_rng([seed, 2])
    values["max_change"] = {"max_change": float(later.choice([0, 0.1, 0.25, 0.5]))}
    values["priorities"] = {"priority_weights": (2.5, 1, 0)}
    if limits is None:
        limits = [limit for limit in LIMITS if random.random() < 0.25]
    settings = PlanSettings(
        stations=int(random.integers(1, 6)),
        constraints=constraints,
        objective=objective,
        cover_minutes=float(np.quantile(region.drive, later.uniform(0.1, 0.4))),
        base_weight=float(random.choice([0, 0.001, 1])),
        **{name: value for limit in limits for name, value in values[limit].items()},
    )
    if "max_change" in limits:
        settings = settings.replace(stations=len(region.stations) + int(later.integers(-1, 2)))
    return Problem(region, settings, current=nearest_plan(region, region.station_cells))
