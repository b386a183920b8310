"""Makes forecasts add up: causes to all causes, and sexes and subgroups to their roll-ups."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.model import Paths, Projection
from mortalis.methods.forecasting.surface import Key, Surface

_LEAST_WEIGHT = 1e-9


@dataclass(frozen=True)
class Schedule:
    """A projection on its published ages. `exposure` is the latest, and weights every mean."""

    projection: Projection
    ages: Ints
    last_width: float
    exposure: Floats
    rates: Floats
    unreconciled: Floats

    @property
    def years(self) -> Ints:
        return self.projection.surface.future

    def simulate(self) -> Paths:
        """The model's paths, moved with the central forecast."""
        return self._moved(self.projection.simulate())

    @property
    def limits(self) -> Floats | None:
        limits = self.projection.limits
        return None if limits is None else self._moved(limits.copy())

    def _moved(self, values: NDArray[Any]) -> NDArray[Any]:
        values = _with_tail(self.projection.surface, values)
        if self.rates is not self.unreconciled:
            values *= (self.rates / self.unreconciled).astype(values.dtype)[..., None]
        return values


def published(projection: Projection) -> Schedule:
    """The projection with its top ages restored."""
    surface, tail = projection.surface, projection.surface.tail
    ages, last_width, exposure = surface.ages, surface.last_width, surface.latest_exposure
    if tail is not None:
        ages, last_width = np.append(ages[:-1], tail.ages), tail.last_width
        exposure = np.append(exposure[:-1], tail.exposure)
    rates = _with_tail(surface, projection.rates)
    return Schedule(projection, ages, last_width, exposure.clip(min=_LEAST_WEIGHT), rates, rates)


def _with_tail(surface: Surface, values: NDArray[Any]) -> NDArray[Any]:
    if surface.tail is None:
        return values
    tail = np.multiply.outer(surface.tail.ratio.astype(values.dtype), values[-1])
    return np.concatenate([values[:-1], tail])


def parts(key: Key, keys: Collection[Key]) -> list[Key]:
    """The series that the roll-up `key` pools: its subgroups, or else the two sexes."""
    if key.subgroup == "all":
        subgroups = [k for k in keys if k != key and k._replace(subgroup="all") == key]
        if len(subgroups) > 1:
            return sorted(subgroups)
    sexes = [key._replace(sex=sex) for sex in ("female", "male")]
    return sexes if key.sex == "total" and all(sex in keys for sex in sexes) else []


def bottom_up(key: Key) -> tuple[Any, ...]:
    """A sort key that puts each series before those that pool it, and all causes before a cause."""
    return key.population, key.subgroup == "all", key.sex == "total", key[:3], key.is_cause, key


def summed(
    key: Key, terms: Sequence[Projection], weigh: Callable[[Surface], Floats] | None = None
) -> Projection | None:
    """The sum of `terms`, or their mean with weights by age; None if their grids differ."""
    first = terms[0].surface
    if any(
        not np.array_equal(getattr(term.surface, axis), getattr(first, axis))
        for term in terms
        for axis in ("ages", "years", "future")
    ):
        return None
    weights = np.ones((len(terms), len(first.ages)))
    surface = replace(first, key=key, deaths=np.sum([t.surface.deaths for t in terms], axis=0))
    if weigh is not None:
        weights = np.array([weigh(term.surface) for term in terms]).clip(min=_LEAST_WEIGHT)
        weights /= weights.sum(axis=0)
        surface = replace(surface, exposure=np.sum([t.surface.exposure for t in terms], axis=0))
        tails = [term.surface.tail for term in terms if term.surface.tail is not None]
        if tails:
            exposure = np.sum([tail.exposure for tail in tails], axis=0)
            surface = replace(surface, tail=replace(tails[0], exposure=exposure))

    def simulate() -> Paths:
        shares = weights.astype(np.float32)[..., None, None]
        return sum(share * term.simulate() for share, term in zip(shares, terms, strict=True))

    doubtful = [term for term in terms if term.status != "ok"]
    return Projection(
        surface=surface,
        rates=np.einsum("ta,tay->ay", weights, [term.rates for term in terms]),
        simulate=simulate,
        statistics=terms[0].statistics,
        status=doubtful[0].status if doubtful else "ok",
        notes=(f"Summed from the forecasts of its {'members' if weigh else 'causes'}.",),
    )


def averaged(own: Schedule, members: Sequence[Schedule]) -> Schedule:
    """A roll-up as its members' mean at their latest exposures, in the years that all forecast."""
    if not members or any(not np.array_equal(member.ages, own.ages) for member in members):
        return own
    is_shared = np.all([np.isin(own.years, member.years) for member in members], axis=0)
    exposure = np.sum([member.exposure for member in members], axis=0)
    deaths = sum(
        m.exposure[:, None] * m.rates[:, np.isin(m.years, own.years[is_shared])] for m in members
    )
    rates = own.rates.copy()
    rates[:, is_shared] = deaths / exposure[:, None]
    return replace(own, rates=rates, exposure=exposure)


def pooling(whole: Schedule, part: Schedule) -> Floats | None:
    """The matrix that averages the rates of `whole` into the intervals of `part`, if they nest."""
    ends = [np.nan_to_num(s.ages[-1] + s.last_width, nan=np.inf) for s in (whole, part)]
    edges = np.append(part.ages, ends[1])
    if not np.isin(edges, np.append(whole.ages, ends[0])).all():
        return None
    weights = whole.exposure * ((whole.ages >= edges[:-1, None]) & (whole.ages < edges[1:, None]))
    return weights / weights.sum(axis=1, keepdims=True)


def reconciled(
    causes: Mapping[Key, Schedule], whole: Schedule, observed: Surface
) -> dict[Key, Schedule]:
    """One scheme's causes, scaled at each age and year to sum to all causes.

    Where the causes' data end first, the all-cause rates `observed` since then are the target.
    """
    first = next(iter(causes.values()))
    pool = pooling(whole, first)
    if pool is None or not share_grid(causes.values()):
        return dict(causes)
    total = np.sum([cause.rates for cause in causes.values()], axis=0)
    target = total.copy()
    if np.isin(first.ages, observed.ages).all():
        known = observed.below(np.nan_to_num(first.ages[-1] + first.last_width, nan=np.inf))
        rates = known.on_ages(first.ages).rates[:, np.isin(known.years, first.years)]
        is_past = np.isin(first.years, known.years)
        target[:, is_past] = np.where(rates > 0, rates, total[:, is_past])
    target[:, np.isin(first.years, whole.years)] = (
        pool @ whole.rates[:, np.isin(whole.years, first.years)]
    )
    return {key: replace(s, rates=s.rates * target / total) for key, s in causes.items()}


def reconcile_paths(
    causes: Sequence[Paths], first: Schedule, whole: Schedule, whole_paths: Paths
) -> None:
    """Scales the paths of one scheme's causes, in place, to sum to the paths of all causes."""
    pool = pooling(whole, first)
    if pool is None:
        return
    is_shared = np.isin(first.years, whole.years)
    target = np.tensordot(pool.astype(np.float32), whole_paths, axes=1)
    scale = np.ones_like(causes[0])
    scale[:, is_shared] = target[:, np.isin(whole.years, first.years)] / sum(causes)[:, is_shared]
    for paths in causes:
        paths *= scale


def share_grid(schedules: Collection[Schedule]) -> bool:
    """Whether all have the same ages and years."""
    return len({(s.ages.tobytes(), s.years.tobytes()) for s in schedules}) == 1
