"""Array types. A result's annotations also give its columns' SQL types.

NaN marks a missing number in `Floats` and is published as NULL.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Texts = NDArray[np.object_]
