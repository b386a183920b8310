"""Life tables from death rates, on any contiguous grid of ages.

Rates have ages on their last axis; `age` holds the intervals' starts. In a closed interval of
width n, those who die live a years of it, so q = n m / (1 + (n - a) m). The open interval has
q = 1 and e = 1/m (Preston, Heuveline and Guillot 2001).
"""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mortalis.methods.arrays import Flags, Floats

RADIX = 100_000.0

InfantRule = Literal["andreev_kingkade", "coale_demeny", "none"]
WithinInterval = Literal["hmd", "constant_hazard", "demography"]

# Lines in m0, as (upper limit of m0, intercept, slope), for females and then for males.
_ANDREEV_KINGKADE = (
    ((0.01724, 0.14903, -2.05527), (0.06891, 0.04667, 3.88089), (np.inf, 0.31411, 0.0)),
    ((0.0230, 0.14929, -1.99545), (0.08307, 0.02832, 3.26021), (np.inf, 0.29915, 0.0)),
)
_COALE_DEMENY = (
    ((0.107, 0.053, 2.800), (np.inf, 0.350, 0.0)),
    ((0.107, 0.045, 2.684), (np.inf, 0.330, 0.0)),
)
_COALE_DEMENY_1_TO_4 = (
    ((0.107, 1.522, -1.518), (np.inf, 1.361, 0.0)),
    ((0.107, 1.651, -2.816), (np.inf, 1.352, 0.0)),
)
_GOMPERTZ_SLOPE = 0.096  # the slope that Reed and Merrell's (1939) constant 0.008 stands for
_CHILDHOOD = 15  # years
_FEWEST_SURVIVORS = 1e-200  # well above where floats lose their precision
_FEW_RATES = 8_000  # a whole table of so few is quicker than a loop over ages
_BLOCK = 16_384  # schedules whose working arrays fit the processor's cache


@dataclass(frozen=True)
class Convention:
    """Where deaths fall within an age interval.

    `infant_rule` gives a(0) by sex, and brings Coale and Demeny's a(1-4) and a rule for a first
    group such as 0-4; with `none` these are intervals like any other. `within_interval` is `hmd`
    (a = 1/2 for single ages, a rising hazard in wider groups), `constant_hazard`, or `demography`
    (a = n/2, but 2.6 in five-year groups, as in the R package).
    """

    infant_rule: InfantRule = "andreev_kingkade"
    within_interval: WithinInterval = "hmd"


HMD = Convention()
DEMOGRAPHY = Convention("coale_demeny", "demography")


@dataclass(frozen=True)
class LifeTable:
    """The columns of a life table. `is_corrected` marks an ax that was impossible and replaced."""

    mx: Floats
    ax: Floats
    qx: Floats
    lx: Floats
    dx: Floats
    person_years: Floats
    person_years_above: Floats
    ex: Floats
    is_corrected: Flags


def life_table(
    mx: ArrayLike,
    age: ArrayLike,
    sex: ArrayLike = "total",
    convention: Convention = HMD,
    *,
    last_width: float = np.nan,
    ax: ArrayLike | None = None,
) -> LifeTable:
    """The life tables of the rates `mx`, with `sex` broadcast over their leading axes.

    A `last_width` closes the last interval, which makes `ex` a partial expectancy up to its end.
    Where `ax` is given and lies within its interval, it replaces the convention's.
    """
    mx, age = np.asarray(mx, float), np.asarray(age, float)
    width = widths(age, last_width)
    lived = _years_lived(mx, width, convention.within_interval)
    for index, value in childhood(mx[..., 0], age, width, sex, convention.infant_rule).items():
        lived[..., index] = value
    is_refused: Any = False
    if ax is not None and not np.isnan(given := np.asarray(ax, float)).all():
        is_refused = is_outside_interval(given, width)
        lived = np.where(np.isnan(given) | is_refused, lived, given)
    lived, is_corrected = _feasible(lived, mx, width)
    is_corrected |= is_refused

    share = width / (1 + (width - lived) * mx)  # person-years for each person who enters
    qx = np.minimum(mx * share, 1 - 1e-12)  # rounding must not leave the next age empty
    if np.isnan(last_width):
        with np.errstate(divide="ignore"):
            lived[..., -1] = share[..., -1] = 1 / mx[..., -1]
        qx[..., -1] = 1
    px = 1 - qx
    lx = np.full(mx.shape, RADIX)
    lx[..., 1:] *= np.cumprod(px[..., :-1], axis=-1)
    person_years = lx * share
    ex = _expectancies(lx, px, share, person_years)
    return LifeTable(mx, lived, qx, lx, lx * qx, person_years, lx * ex, ex, is_corrected)


def _expectancies(lx: Floats, px: Floats, share: Floats, person_years: Floats) -> Floats:
    """T / l. In a table whose survivors run out or are unknown, it is found age by age instead."""
    with np.errstate(all="ignore"):
        ex = person_years[..., ::-1].cumsum(axis=-1)[..., ::-1] / lx
    is_lost = ~(lx[..., -1] > _FEWEST_SURVIVORS)
    if is_lost.any():
        own, px = share[is_lost], px[is_lost]
        for index in range(own.shape[1] - 2, -1, -1):
            own[:, index] += px[:, index] * own[:, index + 1]
        ex[is_lost] = own
    return ex


def life_expectancy(
    mx: NDArray[Any],
    age: ArrayLike,
    sex: ArrayLike = "total",
    convention: Convention = HMD,
    *,
    at: Sequence[int] | NDArray[Any] | None = None,
    last_width: float = np.nan,
) -> NDArray[Any]:
    """`life_table(...).ex` alone, for very many schedules, in the precision of `mx`.

    It is e at the first age, or, on a last axis, at the ages `at`, each the start of an interval.
    It is quickest when `mx` is a view of an array that has ages first.
    """
    age = np.asarray(age, float)
    wanted = [0] if at is None else np.searchsorted(age, at).tolist()
    if at is not None and not set(at) <= set(age.tolist()):
        raise ValueError("Each age in `at` must start an interval.")
    if mx.size <= _FEW_RATES and mx.dtype == np.float64:
        ex = life_table(mx, age, sex, convention, last_width=last_width).ex
        return ex[..., 0] if at is None else ex[..., wanted]
    width = widths(age, last_width)
    by_age = np.moveaxis(mx, -1, 0).reshape(len(age), -1)
    lived_young = {
        index: np.broadcast_to(value, mx.shape[:-1]).ravel().astype(mx.dtype)
        for index, value in childhood(mx[..., 0], age, width, sex, convention.infant_rule).items()
    }
    places: list[list[int]] = [[] for _ in age]
    for place, index in enumerate(wanted):
        places[index].append(place)
    result = np.empty((len(wanted), by_age.shape[1]), mx.dtype)
    for start in range(0, by_age.shape[1], _BLOCK):
        block = slice(start, start + _BLOCK)
        ex = np.zeros_like(by_age[0, block])
        for index in range(len(age) - 1, min(wanted, default=0) - 1, -1):
            lived = lived_young[index][block] if index in lived_young else None
            rate = np.ascontiguousarray(by_age[index, block])
            ex = step_back(ex, rate, float(width[index]), lived, convention.within_interval)
            for place in places[index]:
                result[place, block] = ex
    shaped = np.moveaxis(result.reshape(len(wanted), *mx.shape[:-1]), 0, -1)
    return shaped[..., 0] if at is None else shaped


def widths(age: ArrayLike, last_width: float = np.nan) -> Floats:
    """The width of each interval; NaN marks the open one."""
    starts = np.asarray(age, float)
    return np.concatenate([starts[1:] - starts[:-1], [last_width]])


def at_next_age(values: NDArray[Any]) -> NDArray[Any]:
    """Each interval's value in the one after it, and 0 in the last."""
    following = np.zeros_like(values)
    following[..., :-1] = values[..., 1:]
    return following


def is_outside_interval(ax: Floats, width: Floats) -> Flags:
    """Where an ax is impossible. That of the open interval is never used."""
    return ((ax < 0) | (ax > width)) & ~np.isnan(width)


def infant_years_lived(m0: ArrayLike, sex: ArrayLike, rule: InfantRule) -> Floats:
    """a(0) by Andreev and Kingkade (2015) or Coale and Demeny (1983); NaN under `none`."""
    if rule == "none":
        return np.full(np.shape(m0), np.nan)
    return _by_sex(_COALE_DEMENY if rule == "coale_demeny" else _ANDREEV_KINGKADE, m0, sex)


def step_back(ex: Any, mx: Any, width: float, lived: Any, within: WithinInterval) -> Any:
    """e at the start of an interval from e at its end: (n + (1 - a m) e) / (1 + (n - a) m)."""
    if np.isnan(width):
        with np.errstate(divide="ignore"):
            return 1 / mx
    if lived is None and width == 1 and within != "constant_hazard" and mx.max() < 2:
        return (2 + (2 - mx) * ex) / (2 + mx)
    lived, _ = _feasible(_years_lived(mx, width, within) if lived is None else lived, mx, width)
    return (width + (1 - lived * mx) * ex) / (1 + (width - lived) * mx)


def _years_lived(mx: Floats, width: Any, within: WithinInterval) -> Floats:
    if within == "constant_hazard":
        return width * _mean_position(width * mx)
    lived = np.empty_like(mx)
    lived[...] = np.where((width == 5) & (within == "demography"), 2.6, width / 2)
    if within == "hmd" and np.ndim(width):
        if (is_wide := width > 1).any():
            lived[..., is_wide] = _graduated(mx[..., is_wide], width[is_wide])
    elif within == "hmd" and width > 1:
        lived[...] = _graduated(mx, width)
    return lived


def _graduated(mx: Floats, width: Any) -> Floats:
    """a under a rising hazard: -ln p = n m (1 + s m), where s is how far that delays rare deaths.

    With s = 0.008 n^2, its first-order value, this is Reed and Merrell's (1939) formula.
    """
    delay = (width * (_mean_position(-_GOMPERTZ_SLOPE * width) - 0.5)).astype(mx.dtype)
    excess = 1 + delay * mx
    return delay / excess + width * _mean_position(width * mx * excess)


def _mean_position(hazard: Any) -> Floats:
    """The mean position of deaths in a unit interval of constant hazard: 1/z - 1/(e^z - 1)."""
    square = hazard * hazard
    is_small = square < 0.04
    with np.errstate(all="ignore"):
        series = 0.5 - hazard / 12 * (1 - square / 60 * (1 - square / 42 * (1 - square / 40)))
        if np.all(is_small):
            return np.asarray(series)
        return np.where(is_small, series, 1 / hazard - 1 / np.expm1(hazard))


def _feasible(lived: Floats, mx: Floats, width: Any) -> tuple[Floats, Flags]:
    """`lived`, with a constant hazard's value wherever it would give q >= 1."""
    is_corrected = (lived * mx >= 1) & ~np.isnan(width)
    if is_corrected.any():
        lived = np.where(is_corrected, width * _mean_position(width * mx), lived)
    return lived, is_corrected


def childhood(
    m0: Floats, age: Floats, width: Floats, sex: ArrayLike, rule: InfantRule
) -> dict[int, Floats]:
    """a in the intervals that an infant rule covers, by their index."""
    if rule == "none" or age[0] != 0 or np.isnan(width[0]):
        return {}
    if width[0] > _CHILDHOOD:
        return {0: _from_birth(m0, int(width[0]))}
    if width[0] > 1:
        # Most deaths of a group such as 0-4 are infants'. The line follows HMD's Norwegian tables.
        return {0: np.minimum(0.11 + width[0] * m0, 0.26) * width[0]}
    lived = {0: infant_years_lived(m0, sex, rule)}
    if len(age) > 1 and width[1] == 4:
        lived[1] = _by_sex(_COALE_DEMENY_1_TO_4, m0, sex)
    return lived


def _from_birth(m0: Floats, width: int) -> Floats:
    """a in a first group such as 0-49: that of the usual table with the same rate in the group.

    A rising hazard alone would miss the children's deaths, and put all deaths years too late.
    """
    usual = usual_tables()
    end = min(width, usual.lx.shape[1] - 1)
    deaths, lived = RADIX - usual.lx[:, end], usual.person_years[:, :end].sum(axis=1)
    ax = (lived - end * usual.lx[:, end]) / deaths
    found = np.interp(np.log(np.maximum(m0, 1e-12)), np.log(deaths / lived), ax)
    return np.minimum(found, _graduated(m0, np.float64(width)))


@functools.cache
def usual_tables() -> LifeTable:
    """Siler's (1979) curves from the lowest mortality to a high one, fitted to HMD's Norway."""
    age, level = np.arange(110), np.linspace(-0.2, 1, 13)[:, None]
    infant = 0.0033 * 60 ** (np.maximum(level, 0) ** 4)
    rates = 3e-5 * 200**level + 1e-5 * 5.4**level * np.exp(0.1 * (age + 0.5))
    rates += 0.65 * infant**1.3 * np.exp(-0.7 * (age + 0.5))
    rates[:, :1] = infant
    return life_table(rates, age)


def _by_sex(rule: Any, m0: ArrayLike, sex: ArrayLike) -> Floats:
    """A rule's value for each sex; the mean of the two for any sex but `female` and `male`."""
    m0, sex = np.asarray(m0), np.asarray(sex)
    if not sex.ndim and sex.item() in ("female", "male"):
        return _on_lines(rule[sex.item() == "male"], m0)
    female, male = (_on_lines(lines, m0) for lines in rule)
    return np.where(sex == "female", female, np.where(sex == "male", male, (female + male) / 2))


def _on_lines(lines: Any, m0: Floats) -> Floats:
    found = np.full(m0.shape, lines[-1][1], np.result_type(m0, 1.0))
    for limit, intercept, slope in lines[-2::-1]:
        found = np.where(m0 < limit, intercept + slope * m0, found)
    return found
