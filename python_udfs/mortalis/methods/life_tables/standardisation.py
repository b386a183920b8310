"""The interval of a directly standardised death rate."""

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.numerics.special import gammaincinv


@np.errstate(all="ignore")
def gamma_interval(rate: Floats, variance: Floats, one_death: Floats) -> tuple[Floats, Floats]:
    """Fay and Feuer's (1997) 95% interval. `one_death` is the most that a death adds to the rate.

    With equal weights it is the exact interval of a Poisson count.
    """

    def quantile(mean: Floats, spread: Floats, level: float) -> Floats:
        return gammaincinv(mean**2 / spread, level) * spread / mean

    lower = np.where(rate == 0, 0, quantile(rate, variance, 0.025))
    return lower, quantile(rate + one_death, variance + one_death**2, 0.975)
