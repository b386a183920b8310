"""Keeps a cause's forecast near its recent rates at the start, and from running away later.

One index fits a cause far worse than it fits all causes. A cause that has risen fast, most often as
its coding changed, would come to take all deaths. Since causes must sum to all, either fault in one
of them would pass to the others.
"""

from dataclasses import replace

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.interface import Projection

_WIDEST_START_GAP = 0.1  # between the recent log rate and the one that the forecast starts from
_FREE_RISE, _LARGEST_RISE = np.log(1.3), np.log(2.0)
_NOTED_SHARE = 0.02  # of the cause's deaths at the horizon


def levelled(rise: Floats, largest: float = _LARGEST_RISE) -> Floats:
    """What to add to a rise in a logarithm so that it bends, near its `largest`, to that value."""
    room = _LARGEST_RISE - _FREE_RISE
    excess = (rise - (largest - room)).clip(min=0)
    return room * np.tanh(excess / room) - excess


def limited(cause: Projection, horizon: int) -> Projection:
    """With a `correction` that moves its start at each age, and levels off a rise at twofold."""
    levelling = levelled(np.log(cause.rates / cause.rates[:, :1]))
    gap = np.zeros(len(levelling)) if cause.start_gap is None else cause.start_gap
    shift = gap - gap.clip(-_WIDEST_START_GAP, _WIDEST_START_GAP)
    if not (shift.any() or levelling.any()):
        return cause
    deaths = cause.surface.latest_exposure * cause.rates[:, horizon - 1]
    changes = {
        "Its start was moved to within a tenth of the recent rates.": shift,
        "Its rising rates level off at twice today's.": levelling[:, horizon - 1],
    }
    notes = (
        note
        for note, change in changes.items()
        if deaths @ np.abs(np.expm1(change)) > _NOTED_SHARE * deaths.sum()
    )
    return replace(
        cause, correction=np.exp(shift[:, None] + levelling), notes=(*cause.notes, *notes)
    )
