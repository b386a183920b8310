"""Makes forecasts add up: causes to all causes, and sexes and subgroups to their roll-ups."""

import functools
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from mortalis.methods import open_age, verdict
from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.inputs.surface import Key, Surface, among, edges_of, widths_of
from mortalis.methods.forecasting.interface import Paths, Projection, Statistics
from mortalis.methods.forecasting.projection import catching_up
from mortalis.methods.forecasting.projection.paths import mixed
from mortalis.methods.life_tables import old_age
from mortalis.methods.life_tables.life_table import Convention, LifeTable, life_table

_LEAST_WEIGHT = 1e-9
_TELLING_SHARE = 0.1  # of a sum's deaths: a doubtful part so large gives the sum its status
_SAMPLED_YEARS = np.cumsum(np.arange(20)).tolist()  # 0, 1, 3, 6, 10, ...


@dataclass(frozen=True)
class Schedule:
    """A projection on its published ages. `exposure` is the latest, and weights every mean.

    If its ages were carried on past the source's open group, `beyond` holds their rates over that
    group's, as [age, year]. A life table's rate for the open group is `closing` times its own.
    If all causes were still observed in a cause's first years, `known_total` has their rates.
    """

    projection: Projection
    ages: Ints
    last_width: float
    exposure: Floats
    rates: Floats
    unreconciled: Floats
    beyond: Floats | None = None
    closing: float = 1.0
    known_total: Floats | None = None

    @property
    def years(self) -> Ints:
        return self.projection.surface.future[: self.rates.shape[1]]

    @property
    def widths(self) -> Floats:
        return widths_of(self.ages, self.last_width)

    @functools.cached_property
    def edges(self) -> Floats:
        return edges_of(self.ages, self.last_width)

    @property
    def intervals(self) -> Floats:
        """Each interval's start and end as one number, to compare grids by."""
        return self.ages * 1000 + self.edges[1:].clip(max=999)

    @functools.cached_property
    def path_columns(self) -> Ints:
        """The years that paths keep, by position: for a cause, ever fewer as they recede.

        Bounds change smoothly from year to year, and causes are most of the series.
        """
        count = len(self.years)
        if not self.projection.surface.key.is_cause:
            return np.arange(count)
        return np.array([*(year for year in _SAMPLED_YEARS if year < count - 1), count - 1])

    def for_life_table(self, rates: NDArray[Any]) -> NDArray[Any]:
        """`rates` on these ages, with the open group's as a life table needs it."""
        return rates if self.closing == 1 else _closed(rates, self.closing)

    def for_cohorts(self, rates: Floats) -> Floats:
        """The same, but allowing for the group's growth even where period tables end in 1/m."""
        return rates if self.beyond is not None else _closed(rates, self.projection.surface.closing)

    def first(self, count: int) -> "Schedule":
        """Only the first `count` years."""
        if count >= self.rates.shape[1]:
            return self
        if count not in self._known:
            rates = self.rates[:, :count]
            own = rates if self.rates is self.unreconciled else self.unreconciled[:, :count]
            self._known[count] = replace(self, rates=rates, unreconciled=own)
        return cast(Schedule, self._known[count])

    def life_table(self, convention: Convention) -> LifeTable:
        """That of each year's central rates."""
        if convention not in self._known:
            rates, sex = self.for_life_table(self.rates).T, self.projection.surface.key.sex
            table = life_table(rates, self.ages, sex, convention, last_width=self.last_width)
            self._known[convention] = table
        return cast(LifeTable, self._known[convention])

    @functools.cached_property
    def _known(self) -> dict[int | Convention, "Schedule | LifeTable"]:
        return {}

    def simulate(self) -> Paths:
        """The model's paths in the years of `path_columns`, moved with the central forecast."""
        projection, kept = self.projection, self.path_columns
        if len(kept) == len(projection.surface.future):
            return self._moved(projection.simulate(), kept)
        if projection.simulate_years is not None:
            return self._moved(projection.simulate_years(kept), kept)
        return self._moved(projection.simulate().take(kept, axis=1), kept)

    @property
    def limits(self) -> Floats | None:
        if (limits := self.projection.limits) is None:
            return None
        years = np.arange(len(self.years))
        return self._moved(limits[:, years], years)

    def of_observed(self, rates: Floats, surface: Surface | None = None) -> Floats:
        """Past `rates` on the ages of `surface`, by default the one fitted, put on these ages."""
        surface = surface or self.projection.surface
        rates = surface.as_published(rates)
        if self.beyond is None:
            return rates
        spread = open_age.spread_rates(
            _closed(rates, surface.closing).T, surface.published_ages, self.ages[-1]
        )
        return np.vstack([rates[:-1], spread.rates.T])

    def _moved(self, values: NDArray[Any], years: Ints) -> NDArray[Any]:
        values = self.projection.surface.as_published(values)
        if self.beyond is not None:
            top = self.beyond.astype(values.dtype)[:, years, None] * values[-1]
            values = np.concatenate([values[:-1], top])
        if self.rates is not self.unreconciled:
            values *= (self.rates / self.unreconciled)[:, years, None].astype(values.dtype)
        return values


def published(projection: Projection, top_age: int | None = None) -> Schedule:
    """The projection on the source's ages; or with the open group as single ages to `top_age`.

    Those allow in full for the group's growth, which keeps its crude rate below a life table's.
    """
    surface = projection.surface
    ages, last_width = surface.published_ages, (surface.tail or surface).last_width
    exposure, rates = surface.published_exposure, surface.as_published(projection.rates)
    beyond, closing = None, _applied_closing(surface)
    if top_age and np.isnan(last_width) and ages[0] < ages[-1] < top_age:
        spread = open_age.spread_rates(_closed(rates, surface.closing).T, ages, top_age)
        if surface.tail is None and ages[-1] < surface.ages[-1] <= top_age:
            spread = open_age.reshaped(spread, _fitted_by_single_age(projection, spread.age))
        shares, beyond = spread.exposure[0] / spread.exposure[0].sum(), spread.rates.T / rates[-1]
        ages, rates = np.append(ages[:-1], spread.age), np.vstack([rates[:-1], spread.rates.T])
        exposure = np.append(exposure[:-1], exposure[-1] * shares)
        closing = 1.0
    weights = exposure.clip(min=_LEAST_WEIGHT)
    limited = rates
    if projection.correction is not None:
        limited = rates * projection.correction[np.searchsorted(surface.ages, ages, "right") - 1]
    if surface.key.is_cause and limited.min() < verdict.LEAST_CAUSE_RATE:
        limited = limited.clip(min=verdict.LEAST_CAUSE_RATE)
    return Schedule(projection, ages, last_width, weights, limited, rates, beyond, closing)


def _fitted_by_single_age(projection: Projection, ages: Ints) -> Floats:
    """The model's rates as [year, age], where it was fitted on ages inside the open group."""
    surface, rates = projection.surface, projection.rates.T
    top = open_age.spread_rates(rates, surface.ages, ages[-1])
    middles = np.append(surface.midpoints[:-1], top.age + 0.5)
    log_rates = np.log(np.hstack([rates[:, :-1], top.rates]))
    return np.exp([np.interp(ages + 0.5, middles, own) for own in log_rates])


def on_old_ages_of(cause: Schedule, whole: Schedule) -> Schedule:
    """A cause with its open group on the ages of all causes, keeping its share at each."""
    is_old = whole.ages >= cause.ages[-1]
    if not np.isnan(cause.last_width) or cause.ages[-1] not in whole.ages[:-1]:
        return cause
    rates, exposure = whole.rates[is_old, :1], whole.exposure[is_old]
    shape = rates / np.average(rates[:, 0], weights=exposure)
    return replace(
        cause,
        ages=np.append(cause.ages[:-1], whole.ages[is_old]),
        exposure=np.append(cause.exposure[:-1], exposure),
        rates=np.vstack([cause.rates[:-1], shape * cause.rates[-1]]),
        unreconciled=np.vstack([cause.unreconciled[:-1], shape * cause.unreconciled[-1]]),
        beyond=np.repeat(shape, len(cause.years), axis=1),
    )


def _applied_closing(surface: Surface) -> float:
    """As much of the open group's closing as observed life tables apply."""
    if surface.closing == 1:
        return 1.0
    return float(old_age.applied_closing(surface.closing, surface.published_ages[-1]))


def _closed(rates: NDArray[Any], closing: float) -> NDArray[Any]:
    return np.concatenate([rates[:-1], rates[-1:] * closing])


def parts(key: Key, keys: Collection[Key]) -> list[Key]:
    """The series that the roll-up `key` pools: the two sexes, or else its subgroups."""
    if key.sex == "total":
        sexes = [key._replace(sex=sex) for sex in ("female", "male")]
        if all(sex in keys for sex in sexes):
            return sexes
    if key.subgroup != "all":
        return []
    alike = (k for k in keys if k.cause == key.cause and k.sex == key.sex)
    return sorted(k for k in alike if k._replace(subgroup="all") == key and k != key)


def bottom_up(key: Key) -> tuple[Any, ...]:
    """A sort key that puts each series before those that pool it, and all causes before a cause."""
    return key.population, key.subgroup == "all", key.sex == "total", key[:3], key.is_cause, key


def summed(
    key: Key, terms: Sequence[Projection], weigh: Callable[[Surface], Floats] | None = None
) -> Projection | None:
    """The sum of `terms`, or their mean with weights by age; None if their grids differ."""
    if len({(term.surface.edges.tobytes(), term.surface.future[0]) for term in terms}) > 1:
        return None
    years = functools.reduce(np.intersect1d, (term.surface.years for term in terms))
    shared = [term.surface.in_years(among(term.surface.years, years)) for term in terms]
    weights = np.ones((len(terms), len(shared[0].ages)))
    counted = np.sum([s.deaths for s in shared], axis=0)
    surface = replace(shared[0], key=key, deaths=counted, smoothed=None)
    if weigh is not None:
        weights = np.array([weigh(term.surface) for term in terms]).clip(min=_LEAST_WEIGHT)
        weights /= weights.sum(axis=0)
        surface = replace(surface, exposure=np.sum([s.exposure for s in shared], axis=0))
        tails = [term.surface.tail for term in terms if term.surface.tail is not None]
        if tails:
            exposure = np.sum([tail.exposure for tail in tails], axis=0)
            surface = replace(surface, tail=replace(tails[0], exposure=exposure))

    ones = np.ones_like(terms[0].rates)
    factors = weights[..., None] * [ones if t.correction is None else t.correction for t in terms]

    def simulate() -> Paths:
        shares = factors.astype(np.float32)[..., None]
        return sum(share * term.simulate() for share, term in zip(shares, terms, strict=True))

    fits = [term for term in terms if term.status != "held"] or terms
    notes = [note for note in fits[0].notes if all(note in term.notes for term in fits)]
    deaths = np.array([term.surface.latest_exposure @ term.rates[:, 0] for term in terms])
    is_doubtful = np.array([term.status != "ok" for term in terms])
    status = "ok"
    if deaths[is_doubtful].sum() > _TELLING_SHARE * deaths.sum():
        largest = terms[int(np.argmax(deaths * is_doubtful))]
        status, notes = largest.status, [*largest.notes[:1], *notes]
    return Projection(
        surface=surface,
        rates=np.sum(factors * [term.rates for term in terms], axis=0),
        simulate=simulate,
        statistics=replace(fits[0].statistics, explained_variance=np.nan)
        if len({term.statistics.deviance for term in fits}) == 1
        else Statistics(),
        status=status,
        notes=(*notes, f"Summed from the forecasts of its {'members' if weigh else 'causes'}."),
    )


def averaged(own: Schedule, members: Sequence[Schedule]) -> Schedule:
    """A roll-up as its members' mean at their latest exposures, in the cells that all forecast."""
    if share_grid([own, *members]):
        exposure = np.sum([member.exposure for member in members], axis=0)
        deaths = np.sum([member.exposure[:, None] * member.rates for member in members], axis=0)
        return replace(own, rates=deaths / exposure[:, None], exposure=exposure)
    is_age = np.all([among(own.intervals, member.intervals) for member in members], axis=0)
    is_year = np.all([among(own.years, member.years) for member in members], axis=0)
    rates, exposure = own.rates.copy(), np.where(is_age, 0, own.exposure)
    deaths = np.zeros((is_age.sum(), is_year.sum()))
    for member in members:
        ages = among(member.ages, own.ages[is_age])
        cells = np.ix_(ages, among(member.years, own.years[is_year]))
        exposure[is_age] += member.exposure[ages]
        deaths += member.exposure[ages, None] * member.rates[cells]
    rates[np.ix_(is_age, is_year)] = deaths / exposure[is_age, None]
    return replace(own, rates=rates, exposure=exposure)


def pooling(whole: Schedule, part: Schedule) -> Floats:
    """The matrix that averages the rates of `whole` into the intervals of `part`.

    The row of an interval that is not made of intervals of `whole` is zero.
    """
    is_edge = among(part.edges, whole.edges)
    is_inside = (whole.ages >= part.edges[:-1, None]) & (whole.ages < part.edges[1:, None])
    weights = whole.exposure * is_inside * (is_edge[:-1] & is_edge[1:])[:, None]
    return weights / weights.sum(axis=1, keepdims=True).clip(min=_LEAST_WEIGHT)


def reconciled(
    causes: Mapping[Key, Schedule], whole: Schedule, observed: Surface
) -> dict[Key, Schedule]:
    """One scheme's causes, scaled at each age and year to sum to all causes.

    Where the causes' data end first, the all-cause rates `observed` since then set the level.
    """
    first = next(iter(causes.values()))
    total, weights = np.sum([c.rates for c in causes.values()], axis=0), pooling(whole, first)
    # Causes take the exposure of all causes, or their roll-ups would not sum to that of all causes.
    at_risk = (weights > 0) @ whole.exposure
    exposure = np.where(at_risk > 0, at_risk, first.exposure)
    target = np.zeros_like(total)
    target[:, among(first.years, whole.years)] = (
        weights @ whole.rates[:, among(whole.years, first.years)]
    )
    scale = np.where(target > 0, target / total, 1)
    known = None
    if early := int(np.searchsorted(first.years, whole.years[0])):
        if early < len(first.years):
            scale[:, :early] = scale[:, early, None] ** (np.arange(1, early + 1) / (early + 1))
        seen = _observed_on(first, whole, observed)[:, :early]
        expected, years = (scale * total)[:, :early], first.years[:early]
        known = catching_up.likely_rates(seen, expected, exposure, first.ages, years)
        scale[:, :early] = known / total[:, :early]
    closing = whole.closing if whole.ages[-1] == first.ages[-1] else 1.0
    return {
        key: replace(
            cause,
            rates=cause.rates * scale,
            closing=closing,
            exposure=exposure,
            known_total=known,
        )
        for key, cause in causes.items()
    }


def _observed_on(cause: Schedule, whole: Schedule, observed: Surface) -> Floats:
    """The `observed` all-cause rates in the cells of a cause's forecast; NaN where unknown."""
    found = np.full_like(cause.rates, np.nan)
    since = observed.in_years(among(observed.years, cause.years))
    if len(since.years) and np.array_equal(
        since.published_ages, whole.projection.surface.published_ages
    ):
        rates, weights = whole.of_observed(since.rates, since), pooling(whole, cause)
        if since.folded_from == whole.ages[-1] and whole.beyond is None:
            rates[-1] = since.on_ages(since.ages[since.ages <= since.folded_from]).rates[-1]
        is_known = (weights @ ~np.isfinite(rates) == 0) & weights.any(axis=1, keepdims=True)
        pooled = weights @ np.nan_to_num(rates, posinf=0)
        found[:, among(cause.years, since.years)] = np.where(is_known, pooled, np.nan)
    return found


def reconcile_paths(
    causes: Sequence[Paths], first: Schedule, whole: Schedule, whole_paths: Paths
) -> None:
    """Scales the paths of one scheme's causes, in place, to sum to the paths of all causes."""
    total, years = causes[0].copy(), first.years[first.path_columns]
    for paths in causes[1:]:
        total += paths
    is_shared = among(years, whole.years)
    target = whole_paths[:, np.searchsorted(whole.years, years[is_shared])]
    if not np.array_equal(whole.edges, first.edges):
        target = mixed(pooling(whole, first), target)
    if not is_shared.all():
        shared, target = target, total.copy()
        target[:, is_shared] = shared
    if first.known_total is not None:
        early = first.path_columns[first.path_columns < first.known_total.shape[1]]
        target[:, : len(early)] = catching_up.narrowed(
            total[:, : len(early)], first.known_total[:, early], first.exposure
        )
    if not target.min() > 0:
        target = np.where(target > 0, target, total)
    scale = np.divide(target, total, out=total)
    for paths in causes:
        paths *= scale


def share_grid(schedules: Collection[Schedule]) -> bool:
    """Whether all have the same ages and years."""
    return len({(s.edges.tobytes(), s.years.tobytes()) for s in schedules}) == 1
