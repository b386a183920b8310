"""Special functions. SciPy's take a third of a second to import, so they load at their first call.

The simplest are written out, so that a life table needs no SciPy.
"""

import importlib
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mortalis.methods.arrays import Floats


def late(module: str, name: str) -> Callable[..., Any]:
    """The function `name` of `module`, which is imported at the first call."""
    function = None

    def call(*values: Any, **named: Any) -> Any:
        nonlocal function
        function = function or getattr(importlib.import_module(module), name)
        return function(*values, **named)

    return call


betaincinv = late("scipy.special", "betaincinv")
chdtrc = late("scipy.special", "chdtrc")
gammainccinv = late("scipy.special", "gammainccinv")
gammaincinv = late("scipy.special", "gammaincinv")
gammaln = late("scipy.special", "gammaln")
ndtri = late("scipy.special", "ndtri")
pdtr = late("scipy.special", "pdtr")
pdtrc = late("scipy.special", "pdtrc")
rel_entr = late("scipy.special", "rel_entr")
softmax = late("scipy.special", "softmax")
stdtr = late("scipy.special", "stdtr")
stdtrit = late("scipy.special", "stdtrit")


@np.errstate(over="ignore")
def expit(x: Floats) -> Floats:
    """The logistic function."""
    return 1 / (1 + np.exp(-x))


@np.errstate(all="ignore")
def logit(p: Floats) -> Floats:
    """The log odds."""
    return np.log(p / (1 - p))


@np.errstate(all="ignore")
def xlogy(x: ArrayLike, y: ArrayLike) -> Floats:
    """x ln y, which is 0 where x is."""
    return np.multiply(x, np.log(np.where(np.equal(x, 0), 1, y)))
