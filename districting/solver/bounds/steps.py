"""Step sizes for the primal-dual method.

Any positive scale for each row and reach for each column give steps that converge (Pock and
Chambolle, 2011). It is quick when they match how far each dual and share has still to go. Both
are taken from the present values, so a dual that must become huge, such as the price of a remote
cell under d̄, grows geometrically. The factors were tuned on Hamburg, San Francisco and the demo.
"""

from typing import NamedTuple

import numpy as np

from districting.arrays import Floats
from districting.kernels import kernel
from districting.solver.bounds.program import Multipliers, Program
from districting.solver.model import Model

_LEAST_REACH = 0.1
_OF_PRICE = 0.12
_OF_OWN_DUAL = 0.04
_SHAPE_ROW = 0.04
"""As a share of the cell's price. The next three are shares of a district's prices."""
_LOAD_ROW = 0.012
_COUNT_ROW = 0.012
_STATION_ROW = 0.004
_CHANGE_ROW = 0.1
"""As a share of an incident's mean price."""


class Steps(NamedTuple):
    """For each column its step and the inverse of that, and for each row its step."""

    pace: Floats
    inertia: Floats
    rows: Multipliers


def step_sizes(model: Model, program: Program, duals: Multipliers, price_size: Floats) -> Steps:
    """`price_size` is each cell's price, made positive."""
    reach = _LEAST_REACH + np.sqrt(program.share)
    inertia = np.empty_like(reach)
    rows = Multipliers._make(np.zeros_like(each) for each in duals)
    _weigh_rows(model, program, duals, price_size, reach, inertia, rows)
    return Steps(reach / inertia, inertia / reach, rows)


@kernel
def _weigh_rows(
    model: Model,
    program: Program,
    duals: Multipliers,
    price_size: Floats,
    reach: Floats,
    inertia: Floats,
    step: Multipliers,
) -> None:
    """A row's scale adds to its columns' inertia, and its step is that scale over their reach."""
    for column, cell in enumerate(program.cell):
        inertia[column] = _OF_PRICE * price_size[cell]
        step.cover[cell] += reach[column]
    district_size = 0.0
    for cell, size in enumerate(price_size):
        step.cover[cell] = _OF_PRICE * size / max(step.cover[cell], 1.0)
        district_size += size / model.stations

    for row, head in enumerate(program.head):
        scale = _SHAPE_ROW * price_size[program.cell[head]] + _OF_OWN_DUAL * duals.shape[row]
        inertia[head] += scale * program.factor[row]
        spread = reach[head] * program.factor[row]
        for tail in program.tail[program.first_tail[row] : program.first_tail[row + 1]]:
            inertia[tail] += scale
            spread += reach[tail]
        step.shape[row] = scale / spread

    entry = 0
    for row, block in enumerate(program.load_block):
        scale, spread = _LOAD_ROW * district_size + _OF_OWN_DUAL * duals.load[row], 0.0
        for column in range(program.first_column[block], program.first_column[block + 1]):
            inertia[column] += scale * abs(program.load_factor[entry])
            spread += reach[column] * abs(program.load_factor[entry])
            entry += 1
        step.load[row] = scale / max(spread, 1e-3)

    for row, dual in enumerate(duals.station):
        scale = (_STATION_ROW if row else _COUNT_ROW) * district_size + _OF_OWN_DUAL * abs(dual)
        spread = 0.0
        for block, opening in enumerate(program.first_column[:-1]):
            inertia[opening] += scale * abs(program.station_matrix[row, block])
            spread += reach[opening] * abs(program.station_matrix[row, block])
        step.station[row] = scale / max(spread, 1.0)

    if len(program.kept):
        scale = _CHANGE_ROW * district_size * model.stations / model.change.least_kept
        scale, spread = scale + _OF_OWN_DUAL * duals.change[0], 0.0
        for column, kept in enumerate(program.kept):
            inertia[column] += scale * kept
            spread += reach[column] * kept
        step.change[0] = scale / max(spread, 1.0)
