"""Improve a program's shares and duals together, without a basis.

This is the primal-dual hybrid gradient method with reflection and a Halpern anchor (Lu and Yang,
2024). It starts from any point, and a step costs a few operations for each column.
"""

import numpy as np

from districting.arrays import Floats
from districting.kernels import kernel, vector_kernel
from districting.solver.model import Model
from districting.solver.program import Program
from districting.solver.steps import Multipliers

Blend = tuple[float, float, float]
"""The parts of the stepped point, the point before and the anchor in the next point."""


@vector_kernel
def iterate(
    model: Model,
    program: Program,
    duals: Multipliers,
    matrix: Floats,
    floor: Floats,
    least_open: Floats,
    inertia: Floats,
    step: Multipliers,
    iterations: int,
) -> None:
    """Update `program.share` and `duals` in place. `matrix` and `floor` are the station rows."""
    share, cell, cost, opening = program.share, program.cell, program.cost, program.first_column
    price, pace = duals.cover, 1 / inertia
    anchor_share = share.copy()
    anchor = Multipliers(price.copy(), duals.shape.copy(), duals.band.copy(), duals.station.copy())
    trial, served = np.empty(len(share)), np.empty(len(price))
    opened = np.array([share[column] for column in opening[:-1]])
    for iteration in range(iterations):
        pull = 1 / (iteration + 2)
        blend = (2 * (1 - pull), pull - 1, pull) if iteration < iterations - 1 else (1.0, 0.0, 0.0)

        for column in range(len(share)):
            trial[column] = cost[column] - price[cell[column]]
        _add_row_duals(model, program, duals, matrix, trial)
        for column in range(len(share)):
            trial[column] = share[column] - pace[column] * trial[column]
        _project(opening, inertia, least_open, opened, trial)
        for column in range(len(share)):
            before, stepped = share[column], trial[column]
            share[column] = _blended(blend, stepped, before, anchor_share[column])
            trial[column] = 2 * stepped - before

        served[:] = 0
        for column in range(len(share)):
            served[cell[column]] += trial[column]
        for each in range(len(price)):
            stepped = price[each] + step.cover[each] * (1 - served[each])
            price[each] = _blended(blend, stepped, price[each], anchor.cover[each])
        _step_shape_duals(program, trial, duals.shape, step.shape, anchor.shape, blend)
        if model.balanced:
            _step_band_duals(model, program, trial, duals.band, step.band, anchor.band, blend)
        for row in range(len(floor)):
            shortfall = floor[row]
            for block in range(len(opened)):
                shortfall -= matrix[row, block] * trial[opening[block]]
            stepped = duals.station[row] + step.station[row] * shortfall
            stepped = stepped if row == 0 else max(stepped, 0.0)
            duals.station[row] = _blended(blend, stepped, duals.station[row], anchor.station[row])


@vector_kernel
def _blended(blend: Blend, stepped: float, before: float, anchor: float) -> float:
    return blend[0] * stepped + blend[1] * before + blend[2] * anchor


@vector_kernel
def _add_row_duals(
    model: Model, program: Program, duals: Multipliers, matrix: Floats, slope: Floats
) -> None:
    opening, first_tail, tail = program.first_column, program.first_tail, program.tail
    for row in range(len(duals.shape)):
        dual = duals.shape[row]
        slope[program.head[row]] += program.factor[row] * dual
        for entry in range(first_tail[row], first_tail[row + 1]):
            slope[tail[entry]] -= dual
    for row in range(len(matrix)):
        for block in range(len(program.sites)):
            slope[opening[block]] -= duals.station[row] * matrix[row, block]
    for block in range(len(program.sites) if model.balanced else 0):
        upper, lower = duals.band[block, 0], duals.band[block, 1]
        slope[opening[block]] -= upper * (1 + model.band) - lower * (1 - model.band)
        for column in range(opening[block], opening[block + 1]):
            slope[column] += (upper - lower) * model.load[program.cell[column]]


@vector_kernel
def _project(
    opening: Floats, inertia: Floats, least_open: Floats, opened: Floats, share: Floats
) -> None:
    """Move to the nearest point where no share exceeds its site's opening: (5)."""
    for block in range(len(opened)):
        own, end = opening[block], opening[block + 1]
        others = range(own + np.uint32(1), end)
        level = opened[block]
        while least_open[block] < 1:  # Newton's method: the shares above the level pull it up
            pull, mass = inertia[own] * share[own], inertia[own]
            for column in others:
                above = inertia[column] if share[column] > level else 0.0
                pull += above * share[column]
                mass += above
            before, level = level, min(max(pull / mass, 0.0), 1.0)
            if not abs(level - before) > 1e-7:
                break
        opened[block] = share[own] = level = max(level, least_open[block])
        for column in others:
            share[column] = min(max(share[column], 0.0), level)


@vector_kernel
def _step_shape_duals(
    program: Program, share: Floats, dual: Floats, step: Floats, anchor: Floats, blend: Blend
) -> None:
    first_tail, tail = program.first_tail, program.tail
    for row in range(len(dual)):
        breach = program.factor[row] * share[program.head[row]]
        for entry in range(first_tail[row], first_tail[row + 1]):
            breach -= share[tail[entry]]
        stepped = max(dual[row] + step[row] * breach, 0.0)
        dual[row] = _blended(blend, stepped, dual[row], anchor[row])


@kernel
def _step_band_duals(
    model: Model,
    program: Program,
    share: Floats,
    dual: Floats,
    step: Floats,
    anchor: Floats,
    blend: Blend,
) -> None:
    opening = program.first_column
    for block in range(len(dual)):
        load, opened = 0.0, share[opening[block]]
        for column in range(opening[block], opening[block + 1]):
            load += model.load[program.cell[column]] * share[column]
        breaches = (load - (1 + model.band) * opened, (1 - model.band) * opened - load)
        for edge, breach in enumerate(breaches):
            stepped = max(dual[block, edge] + step[block, edge] * breach, 0.0)
            dual[block, edge] = _blended(blend, stepped, dual[block, edge], anchor[block, edge])
