"""Step sizes for the primal-dual method.

Any positive scale for each row and reach for each column give steps that converge (Pock and
Chambolle, 2011). It is quick when they match how far each dual and share has still to go. Both
are taken from the present values, so a dual that must become huge, such as the price of a remote
cell under d̄, grows geometrically.
"""

from typing import NamedTuple

import numpy as np

from districting.arrays import Floats
from districting.kernels import kernel
from districting.solver.model import Model
from districting.solver.program import Program


class Multipliers(NamedTuple):
    """A number for each row of a program: its dual, or its step."""

    cover: Floats
    shape: Floats
    band: Floats
    station: Floats


@kernel
def step_sizes(
    model: Model, program: Program, duals: Multipliers, matrix: Floats, scale: Floats, T: Floats
) -> tuple[Floats, Multipliers]:
    """Each column's inertia, the inverse of its step, and each row's step.

    `scale` is that of each cell's price, and `matrix` the station rows on the program's sites.
    """
    cell, opening = program.cell, program.first_column
    blocks = len(program.sites)
    reach, inertia = np.empty((2, len(cell)))
    cover = np.zeros(len(scale))
    for column in range(len(cell)):
        reach[column] = T[0] + program.share[column] ** T[1]
        inertia[column] = scale[cell[column]]
        cover[cell[column]] += reach[column]
    for each in range(len(scale)):
        cover[each] = scale[each] / max(cover[each], T[7])

    shape = np.empty(len(program.head))
    for row, head in enumerate(program.head):
        size = T[2] * scale[cell[head]] + T[3] * duals.shape[row]
        inertia[head] += size * program.factor[row]
        spread = reach[head] * program.factor[row]
        for tail in program.tail[program.first_tail[row] : program.first_tail[row + 1]]:
            inertia[tail] += size
            spread += reach[tail]
        shape[row] = size / spread

    district_scale = scale.sum() / model.stations
    band = np.zeros((blocks, 2))
    for block in range(blocks if model.balanced else 0):
        size = T[4] * district_scale + T[3] * (duals.band[block, 0] + duals.band[block, 1])
        inertia[opening[block]] += 2 * size
        spread = reach[opening[block]]
        for column in range(opening[block], opening[block + 1]):
            inertia[column] += 2 * size * model.load[cell[column]]
            spread += reach[column] * model.load[cell[column]]
        band[block] = size / spread

    station = np.empty(len(matrix))
    for row in range(len(matrix)):
        size = (T[5] if row == 0 else T[6]) * district_scale + T[3] * abs(duals.station[row])
        spread = 0.0
        for block in range(blocks):
            inertia[opening[block]] += size * abs(matrix[row, block])
            spread += reach[opening[block]] * abs(matrix[row, block])
        station[row] = size / max(spread, T[7])
    for column in range(len(cell)):
        inertia[column] /= reach[column] * T[8]
    return inertia, Multipliers(cover, shape, band, station)
