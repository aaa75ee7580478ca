"""Improve a program's shares and duals together, without a basis.

This is the primal-dual hybrid gradient method, reflected and drawn back towards its starting
point by Halpern's rule. It starts from any point, and a step costs a few operations a column.
"""

from typing import NamedTuple

import numpy as np

from districting.arrays import Floats
from districting.kernels import inner, kernel
from districting.solver.bounds.program import Multipliers, Program
from districting.solver.bounds.steps import Steps
from districting.solver.model import Model

_ITERATIONS = 60

Blend = tuple[float, float, float]
"""The parts of the stepped point, the point before and the starting point in the next point."""


class _Start(NamedTuple):
    share: Floats
    duals: Multipliers


def iterate(model: Model, program: Program, duals: Multipliers, steps: Steps) -> None:
    """Update `program.share` and `duals` in place."""
    start = _Start(program.share.copy(), Multipliers._make(each.copy() for each in duals))
    _iterate(model, program, duals, steps, start, program.opened, _ITERATIONS)


@kernel
def _iterate(
    model: Model,
    program: Program,
    duals: Multipliers,
    steps: Steps,
    start: _Start,
    opened: Floats,
    iterations: int,
) -> None:
    share, pace, first_share = program.share, steps.pace, start.share
    trial, served = np.empty(len(share)), np.empty(len(duals.cover))
    for iteration in range(iterations):
        pull = 1 / (iteration + 2)
        blend = (2 * (1 - pull), pull - 1, pull) if iteration < iterations - 1 else (1.0, 0.0, 0.0)

        _fill_reduced_costs(program, duals, trial)
        for column in range(len(share)):
            trial[column] = share[column] - pace[column] * trial[column]
        _project(program, steps.inertia, opened, trial)
        for column in range(len(share)):
            before, stepped = share[column], trial[column]
            share[column] = _blended(blend, stepped, before, first_share[column])
            trial[column] = 2 * stepped - before

        step, first = steps.rows, start.duals
        _step_prices(program, trial, served, duals.cover, step.cover, first.cover, blend)
        _step_shapes(program, trial, duals.shape, step.shape, first.shape, blend)
        _step_stations(program, trial, duals.station, step.station, first.station, blend)
        _step_loads(program, trial, duals.load, step.load, first.load, blend)
        if len(program.kept):
            _step_change(model, program, trial, duals.change, step.change, first.change, blend)


@inner
def _blended(blend: Blend, stepped: float, before: float, first: float) -> float:
    return blend[0] * stepped + blend[1] * before + blend[2] * first


@inner
def _fill_reduced_costs(program: Program, duals: Multipliers, slope: Floats) -> None:
    opening, first_tail, tail = program.first_column, program.first_tail, program.tail
    for column in range(len(slope)):
        slope[column] = program.cost[column] - duals.cover[program.cell[column]]
    for column in range(len(program.kept)):
        slope[column] -= duals.change[0] * program.kept[column]
    for row in range(len(duals.shape)):
        dual = duals.shape[row]
        slope[program.head[row]] += program.factor[row] * dual
        for entry in range(first_tail[row], first_tail[row + 1]):
            slope[tail[entry]] -= dual
    for row in range(len(duals.station)):
        for block in range(len(program.sites)):
            slope[opening[block]] -= duals.station[row] * program.station_matrix[row, block]
    entry = 0
    for row, block in enumerate(program.load_block):
        own, dual = slope[opening[block] : opening[block + 1]], duals.load[row]
        factor = program.load_factor[entry:]
        for column in range(len(own)):
            own[column] += dual * factor[column]
        entry += len(own)


@inner
def _project(program: Program, inertia: Floats, opened: Floats, share: Floats) -> None:
    """Move to the nearest point where no share exceeds its site's opening: (5)."""
    for block in range(len(opened)):
        own, end = program.first_column[block], program.first_column[block + 1]
        others, weights = share[own + 1 : end], inertia[own + 1 : end]
        level = 1.0 if program.is_open[block] else opened[block]
        while not program.is_open[block]:  # Newton's method: the shares above the level pull it up
            pull, mass = inertia[own] * share[own], inertia[own]
            for other in range(len(others)):
                above = weights[other] * (others[other] > level)
                pull += above * others[other]
                mass += above
            before, level = level, min(max(pull / mass, 0.0), 1.0)
            if not abs(level - before) > 1e-7:
                break
        opened[block] = share[own] = level
        for other in range(len(others)):
            others[other] = min(max(others[other], 0.0), level)


@inner
def _step_prices(
    program: Program,
    share: Floats,
    served: Floats,
    price: Floats,
    step: Floats,
    first: Floats,
    blend: Blend,
) -> None:
    served.fill(0.0)
    for column in range(len(share)):
        served[program.cell[column]] += share[column]
    for cell in range(len(price)):
        stepped = price[cell] + step[cell] * (1 - served[cell])
        price[cell] = _blended(blend, stepped, price[cell], first[cell])


@inner
def _step_shapes(
    program: Program, share: Floats, dual: Floats, step: Floats, first: Floats, blend: Blend
) -> None:
    first_tail, tail = program.first_tail, program.tail
    for row in range(len(dual)):
        breach = program.factor[row] * share[program.head[row]]
        for entry in range(first_tail[row], first_tail[row + 1]):
            breach -= share[tail[entry]]
        stepped = max(dual[row] + step[row] * breach, 0.0)
        dual[row] = _blended(blend, stepped, dual[row], first[row])


@inner
def _step_stations(
    program: Program, share: Floats, dual: Floats, step: Floats, first: Floats, blend: Blend
) -> None:
    for row in range(len(dual)):
        breach = program.station_floor[row]
        for block in range(len(program.sites)):
            breach -= program.station_matrix[row, block] * share[program.first_column[block]]
        stepped = dual[row] + step[row] * breach
        is_equation = row == 0
        stepped = stepped if is_equation else max(stepped, 0.0)
        dual[row] = _blended(blend, stepped, dual[row], first[row])


@inner
def _step_loads(
    program: Program, share: Floats, dual: Floats, step: Floats, first: Floats, blend: Blend
) -> None:
    opening, entry = program.first_column, 0
    for row, block in enumerate(program.load_block):
        own, factor = share[opening[block] : opening[block + 1]], program.load_factor[entry:]
        breach = 0.0
        for column in range(len(own)):
            breach += factor[column] * own[column]
        entry += len(own)
        stepped = max(dual[row] + step[row] * breach, 0.0)
        dual[row] = _blended(blend, stepped, dual[row], first[row])


@inner
def _step_change(
    model: Model,
    program: Program,
    share: Floats,
    dual: Floats,
    step: Floats,
    first: Floats,
    blend: Blend,
) -> None:
    breach = model.change.least_kept
    for column in range(len(share)):
        breach -= program.kept[column] * share[column]
    dual[0] = _blended(blend, max(dual[0] + step[0] * breach, 0.0), dual[0], first[0])
