"""Names for the array types that the data model is made of."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Indexes = NDArray[np.uint32]  # unsigned, so that kernels skip the test for negative indexes
Bools = NDArray[np.bool_]
Times = NDArray[np.datetime64]
Shapes = NDArray[np.object_]  # of shapely geometries
