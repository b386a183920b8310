"""Whether a result can be trusted: what is humanly possible, and how doubts add up.

Every check runs, whatever the others find. A result takes the gravest status found and keeps every
reason. Whatever is made from it takes that verdict too.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import starmap
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mortalis.methods.arrays import Flags, Floats, Texts
from mortalis.methods.statuses import RELIABLE, STATUSES

# Limits by age, as (ages, values), with straight lines between them.
# Remaining years, well beyond those of any population with complete registration.
_LONGEST_OBSERVED = ((0, 65, 85, 90, 100), (100, 36, 18, 15, 11))
_OLDEST_JUDGED = 90
# Remaining years, beyond those of the richest groups in the longest-lived countries.
_RECORD_AGES = (0, 65)
_RECORD_OF_MEN, _RECORD_OF_WOMEN = (89.5, 26.5), (93.0, 30.0)
# Remaining years, below those of the worst famines and epidemics on record.
_SHORTEST_OBSERVED = ((0, 20, 65, 85, 90), (5, 4, 2, 0.5, 0.3))
# All-cause deaths per person-year, above those of any war, famine or epidemic.
_HIGHEST_RATE = ((0, 1, 5, 60, 80, 90, 100, 110), (1.5, 0.7, 0.5, 0.5, 0.8, 1.1, 5.0, 12.0))
# All-cause deaths per person-year, a tenth or less of the lowest national rates.
_LOWEST_RATE = ((0, 1, 30, 60, 80, 100), (1e-5, 1e-7, 1e-6, 1e-4, 1e-3, 2e-2))
# One death in a billion person-years stands for none. No counts can show a cause to be rarer.
LEAST_CAUSE_RATE = 1e-9

# Years of life expectancy at birth a year. The record has risen by 0.25 (Oeppen and Vaupel 2002).
RECORD_PACE = 0.25
FASTEST_LASTING_GAIN = 0.6
LARGEST_FORECAST_FALL = 3.0  # years, over the whole forecast
LARGEST_STEP = 2.0  # years from the observed to the first forecast, beyond sampling error
WIDEST_BOUND = 15.0  # years from a forecast of life expectancy to a 95% bound, 30 years ahead
_BOUND_HORIZON = 30
_STEP_ERRORS = 3.0

Z_95 = 1.959963984540054

BEYOND_RECORD = (
    "Remaining life is beyond any on record: deaths are few, under-registered or of only some "
    "causes, or exposure is overstated."
)
RATES_ONLY = "Made from rates alone, so it has no counts and no sampling interval."

_GRAVITY = {status: place for place, status in enumerate(STATUSES)}


@dataclass(frozen=True)
class Verdict:
    """One result's status, and the reason. `Verdict("ok", note)` records a treatment."""

    status: str = "ok"
    reason: str | None = None

    @property
    def is_reliable(self) -> bool:
        return self.status in RELIABLE

    @property
    def columns(self) -> dict[str, Any]:
        """The values of the columns of `Verdicts`."""
        return {"status": self.status, "reason": self.reason, "is_reliable": self.is_reliable}

    def inherited(self, source: str) -> "Verdict":
        """The verdict of something made from this result, which `source` names: "In 2020"."""
        if self.status == "ok":
            return OK
        return Verdict(self.status, f"{source}: {self.reason or STATUSES[self.status]}")


OK = Verdict()


class Withheld(Exception):
    """A series gets a status and a reason instead of a result."""

    def __init__(self, status: str, reason: str) -> None:
        super().__init__(status, reason)
        self.status, self.reason = status, reason

    @property
    def verdict(self) -> Verdict:
        return Verdict(self.status, self.reason)

    @property
    def columns(self) -> dict[str, Any]:
        """The values of the columns of `Verdicts`."""
        return {"status": self.status, "reason": self.reason, "is_reliable": False}


@dataclass(frozen=True)
class Verdicts:
    """The verdicts of an array of results, and the three columns that publish them."""

    status: Texts
    reason: Texts
    is_reliable: Flags

    def __getitem__(self, index: Any) -> "Verdicts":
        return Verdicts(self.status[index], self.reason[index], self.is_reliable[index])

    def inherited(self, source: str | None = None) -> "Check":
        """A check for `judged` that passes these doubts on, naming their `source` if given."""
        is_doubted, reason = self.status != "ok", self.reason.copy()
        if source:
            reason[is_doubted] = [f"{source}: {text}" for text in reason[is_doubted]]
        return self.status, is_doubted, reason


# A status, where it applies, and the reason. Each is one value or an array.
Check = tuple[Any, ArrayLike, Any]


def combined(*verdicts: Verdict) -> Verdict:
    """The gravest status, with every distinct reason, the gravest first."""
    ordered = sorted(verdicts, key=lambda verdict: -_GRAVITY[verdict.status])
    reasons = dict.fromkeys(verdict.reason for verdict in ordered if verdict.reason)
    return Verdict(ordered[0].status if ordered else "ok", " ".join(reasons) or None)


def judged(checks: Iterable[Check], shape: tuple[int, ...] = ()) -> Verdicts:
    """`combined` for arrays. The checks broadcast against each other and against `shape`."""
    arrays = [(np.asarray(s, object), np.asarray(w), np.asarray(r, object)) for s, w, r in checks]
    shape = np.broadcast_shapes(shape, *(part.shape for check in arrays for part in check))
    found: dict[int, tuple[tuple[str, str | None], ...]] = {}
    for status, where, reason in arrays:
        if where.any():
            places = np.flatnonzero(
                where if where.shape == shape else np.broadcast_to(where, shape)
            )
            texts = (
                np.broadcast_to(part, shape).flat[places]
                if part.ndim
                else [part.item()] * len(places)
                for part in (status, reason)
            )
            for place, doubt in zip(places.tolist(), zip(*texts, strict=True), strict=True):
                found[place] = (*found.get(place, ()), doubt)
    # Many results share their doubts, so each distinct set is combined once.
    kinds = {doubts: kind for kind, doubts in enumerate(dict.fromkeys([(), *found.values()]))}
    verdicts = [combined(*starmap(Verdict, doubts)) for doubts in kinds]
    kind = np.zeros(shape, int)
    kind.flat[list(found)] = [kinds[doubts] for doubts in found.values()]
    return Verdicts(
        np.array([one.status for one in verdicts], object)[kind, ...],
        np.array([one.reason for one in verdicts], object)[kind, ...],
        np.array([one.is_reliable for one in verdicts])[kind, ...],
    )


def is_reliable(status: ArrayLike) -> Flags:
    """Whether results with these statuses can be used."""
    return np.isin(np.asarray(status, object), list(RELIABLE))


def highest_rate(age: ArrayLike) -> Floats:
    """The highest all-cause death rate that people of an age can have."""
    return np.interp(np.asarray(age, float), *_HIGHEST_RATE)


def lowest_rate(age: ArrayLike) -> Floats:
    """The lowest all-cause death rate that people of an age can have, chance apart."""
    ages, rates = _LOWEST_RATE
    return np.exp(np.interp(np.asarray(age, float), ages, np.log(rates)))


def longest_life(age: ArrayLike, years_ahead: ArrayLike = 0) -> Floats:
    """The highest possible life expectancy at an age. It rises with the record in a forecast."""
    today = np.interp(np.asarray(age, float), *_LONGEST_OBSERVED)
    return today * (1 + RECORD_PACE * np.asarray(years_ahead) / _LONGEST_OBSERVED[1][0])


def shortest_life(age: ArrayLike) -> Floats:
    """The lowest possible life expectancy at an age, in a table that is not partial."""
    return np.interp(np.asarray(age, float), *_SHORTEST_OBSERVED)


def is_impossible_life(
    expectancy: Floats, age: ArrayLike, years_ahead: ArrayLike = 0, is_partial: bool = False
) -> Flags:
    """Where a life expectancy is too long or too short. Ages above 90 are too noisy to judge."""
    too_long = expectancy > longest_life(age, years_ahead)
    too_short = (expectancy < shortest_life(age)) & (not is_partial)
    return (too_long | too_short) & (np.asarray(age) <= _OLDEST_JUDGED)


def is_beyond_record(expectancy: Floats, age: ArrayLike, sex: ArrayLike) -> Flags:
    """Where a life expectancy made from counts, at an age up to 65, is longer than any known."""
    men, women = (
        np.interp(np.asarray(age, float), _RECORD_AGES, record, right=np.inf)
        for record in (_RECORD_OF_MEN, _RECORD_OF_WOMEN)
    )
    return np.asarray(expectancy > np.where(np.asarray(sex) == "male", men, women))


def falling_rates(
    deaths: Floats, exposure: Floats, age: Floats
) -> Iterator[tuple[int, Flags, str]]:
    """Old ages, the tables [table, age] whose rates fall there beyond chance, and the reason."""
    deaths, exposure = (np.where(np.isnan(counts), 0, counts) for counts in (deaths, exposure))
    for start, split in ((70, 80), (80, 85)):
        younger, younger_exposure, older, older_exposure = (
            counts[:, ages].sum(axis=1)
            for ages in ((age >= start) & (age < split), age >= split)
            for counts in (deaths, exposure)
        )
        share = older_exposure / (younger_exposure + older_exposure)
        expected = (younger + older) * share
        yield (
            split,
            older < expected - Z_95 * np.sqrt(expected * (1 - share)),
            f"Death rates are lower from age {split} than at {start} to {split - 1}, a sign of "
            "poor registration.",
        )


def of_rates(rates: Floats, age: ArrayLike, is_cause: bool = False) -> Verdict:
    """Fitted or forecast death rates, with `age` broadcast against them."""
    if not (np.isfinite(rates) & (rates >= 0)).all():
        return Verdict("diverged", "Some death rates are negative or not finite.")
    for is_beyond, side in (
        (rates > highest_rate(age), "higher"),
        ((rates < lowest_rate(age)) & (not is_cause), "lower"),
    ):
        if is_beyond.any():
            at = np.broadcast_to(age, rates.shape)[is_beyond].min()
            reason = f"The death rate at age {at:.0f} is far {side} than any on record."
            return Verdict("implausible", reason)
    return OK


def of_forecast(
    expectancy: Floats, age: ArrayLike, years_ahead: ArrayLike, is_partial: bool = False
) -> Verdict:
    """A forecast of life expectancy as [age, year]: its level, and its change at the first age."""
    age, ahead = np.asarray(age, float), np.asarray(years_ahead, float)
    if not np.isfinite(expectancy).all():
        return Verdict("diverged", "Life expectancy is not finite.")
    doubts = []
    if (is_beyond := is_impossible_life(expectancy, age[:, None], ahead, is_partial)).any():
        row, column = np.argwhere(is_beyond)[0]
        doubts.append(
            f"Life expectancy at age {age[row]:.0f} reaches {expectancy[row, column]:.1f} years, "
            "beyond what is humanly possible."
        )
    gain, years = expectancy[0, -1] - expectancy[0, 0], ahead[-1] - ahead[0]
    if gain < -LARGEST_FORECAST_FALL:
        doubts.append(f"Life expectancy falls by {-gain:.1f} years; try other years or ages.")
    if gain > FASTEST_LASTING_GAIN * years + LARGEST_STEP:
        doubts.append(
            f"Life expectancy rises by {gain:.1f} years in {years:.0f}, faster than it has "
            "anywhere for long; try other years."
        )
    return combined(*(Verdict("implausible", doubt) for doubt in doubts))


def of_bounds(
    expectancy: Floats, lower: Floats, upper: Floats, age: float, years_ahead: ArrayLike
) -> Verdict:
    """The 95% bounds of a forecast of life expectancy at one age, by year."""
    ahead = np.asarray(years_ahead, float)
    if not (np.isfinite(lower) & np.isfinite(upper)).all():
        return Verdict("implausible", "The bounds of life expectancy are not finite.")
    widest = WIDEST_BOUND * np.maximum(ahead / _BOUND_HORIZON, 1)
    reach = np.maximum(expectancy - lower, upper - expectancy)
    is_beyond = upper > longest_life(age, 2 * ahead)
    if (is_wide := (reach >= widest) | is_beyond).any():
        at = np.flatnonzero(is_wide)[-1]
        return Verdict(
            "implausible" if is_beyond.any() else "imprecise",
            f"The 95% bounds of life expectancy run from {lower[at]:.1f} to {upper[at]:.1f} "
            f"years, {ahead[at]:.0f} years ahead.",
        )
    return OK


def of_step(observed: ArrayLike, forecast: float, std_error: float = 0.0) -> Verdict:
    """The step to the first forecast of life expectancy from the `observed` ones of recent years.

    The forecast may lie anywhere among them, so a last year of pandemic raises no doubt.
    """
    recent = np.atleast_1d(np.asarray(observed, float))
    recent = recent[np.isfinite(recent)]
    allowed = LARGEST_STEP + _STEP_ERRORS * np.nan_to_num(std_error)
    if not len(recent) or recent.min() - allowed <= forecast <= recent.max() + allowed:
        return OK
    return Verdict(
        "implausible",
        f"Life expectancy jumps from {recent[-1]:.1f} years, as last observed, to "
        f"{forecast:.1f} in the first year forecast.",
    )
