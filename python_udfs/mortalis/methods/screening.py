"""Finds the counts of one series that cannot be believed.

Wars, famines and pandemics raise death rates over a run of ages, and stay data. What is found here
is what they never do: deaths that are too few, too many for the people at risk, or too many at one
age alone. Each test allows for chance, so a small population is not doubted for being small.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import pdtr, pdtrc

from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.verdict import OK, Verdict, combined, highest_rate

_CHANCE = 1e-7  # of a cell's count, below which it is not put down to chance
_OLDEST_JUDGED = 90  # above this, registers and population estimates disagree as a rule
_OLD_AGE = 60  # from here, death rates rise with age in any population
_BAND = 5  # years of age, pooled so that a fault shows in a small population

# A year against the years around it.
_REFERENCE_YEARS = 8
_FEWEST_REFERENCE_YEARS = 4
_FEWEST_EXPECTED = 10  # deaths, for a year with none to be doubted
_YEAR_SHORTFALL = 0.085  # in log deaths, below the best of the years before
_PAST_SHORTFALL = 0.2  # the same for a year that is not the last
_BLIND_SHORTFALL = 0.28  # the same where few years came before, or none
_PANDEMIC_YEARS = (2020, 2021)
_SHORTFALL_AFTER_PANDEMIC = 0.6  # the same where only those years came before
_YEARLY_SWINGS = 4.0  # a shortfall must also exceed this many of the series' usual yearly changes
_STANDARD_ERRORS = 3.5
_LONGEST_SHORTFALL = 3  # years; a longer one is a new level
_EXPOSURE_JUMP = 0.2  # in log exposure, against the years on both sides
_DOUBLING_TOLERANCE = 0.1  # in log deaths

# A cell against the same age in other years, and against the ages beside it.
_YEARS_EACH_SIDE = 5
_COLLAPSE_IN_TIME = 0.55  # of the second lowest rate in the years around
_FASTEST_PROGRESS = 0.15  # a year, in the log rate of one age, over years that are not given
_COLLAPSE_IN_AGE = 0.25  # of the lower of the rates at the ages beside it
_WIDEST_COMPARED = 10  # years; a war can fill a wider group, and its neighbours tell little
_SPIKE_IN_TIME = 3.0  # times the second highest rate in the years around
_SPIKE_IN_AGE = 2.5  # times the rise at the ages beside it
_SMALLEST_SPIKE = 30  # deaths

# A year's first and last ages against those of the series.
_USUAL_SHARE_OF_YEARS = 1 / 3
_NOTABLE_EXPOSURE = 100
_NOTABLE_SHARE = 0.02  # of the exposure or deaths, at the ages that a year lacks


@dataclass(frozen=True)
class Finding:
    """Counts in doubt: those of one year, from `first_age` up to but not including `age_end`."""

    status: str
    year: float
    reason: str
    first_age: float = 0.0
    age_end: float = np.inf


@dataclass(frozen=True)
class Screening:
    """What was found in a series. It holds for the series' causes of death too."""

    findings: tuple[Finding, ...] = ()

    def doubts(self, year: Floats, age: Floats, age_width: Floats) -> Flags:
        """Which rows to keep out of a fit. Its arguments broadcast, and may be on other ages."""
        end = np.where(np.isnan(age_width), np.inf, age + age_width)
        result = np.zeros(np.broadcast_shapes(np.shape(year), np.shape(end)), bool)
        for found in self.findings:
            result |= (year == found.year) & (age < found.age_end) & (end > found.first_age)
        return result

    def of_year(self, year: float, from_age: float = 0) -> Verdict:
        """The verdict on a result that uses one year's counts as they are, from an age on."""
        found = [f for f in self.findings if f.year == year and f.age_end > from_age]
        return combined(*(Verdict(f.status, f.reason) for f in found[:3])) if found else OK

    @property
    def notes(self) -> tuple[str, ...]:
        """What to tell the user of a fit that left the doubted rows out."""
        if not self.findings:
            return ()
        years = sorted({found.year for found in self.findings})
        listed = ", ".join(f"{year:.0f}" for year in years)
        when = listed if len(years) <= 5 else f"{len(years)} years"
        return (f"Doubtful counts of {when} were left out. {self.findings[-1].reason}",)


@dataclass(frozen=True)
class _Grid:
    """Counts as [year, age], which are zero where unknown. `edges` bound the age groups."""

    years: Floats
    edges: Floats
    deaths: Floats
    exposure: Floats

    @property
    def rates(self) -> Floats:
        return self.deaths / np.where(self.exposure > 0, self.exposure, np.nan)

    def without(self, findings: list[Finding]) -> "_Grid":
        if not findings:
            return self
        widths = np.diff(self.edges)
        kept = ~Screening(tuple(findings)).doubts(self.years[:, None], self.edges[:-1], widths)
        return _Grid(self.years, self.edges, self.deaths * kept, self.exposure * kept)

    def in_bands(self, width: int) -> "_Grid":
        """Pooled into infants, bands of at least `width` years, and the oldest."""
        ages = self.edges[:-1]
        band = np.where(ages < 1, -1, np.minimum(ages, _OLDEST_JUDGED) // width)
        at = np.flatnonzero(np.diff(band, prepend=-2))
        deaths, exposure = (np.add.reduceat(v, at, axis=1) for v in (self.deaths, self.exposure))
        return _Grid(self.years, np.append(ages[at], self.edges[-1]), deaths, exposure)


@np.errstate(all="ignore")
def screen(
    year: Floats, age: Floats, age_width: Floats, deaths: Floats, exposure: Floats
) -> Screening:
    """Screens one series' deaths from all causes, given as rows in any order.

    `age_width` is NaN in the open group. Rows with a missing count are passed over. The last year
    given is taken as the latest, so pass only the years that a backtest may see.
    """
    is_known = (exposure > 0) & (deaths >= 0) & (age >= 0) & np.isfinite(year)
    if not is_known.any():
        return Screening()
    year, age, width = year[is_known], age[is_known], age_width[is_known]
    deaths, exposure = deaths[is_known], exposure[is_known]
    end = np.where(width > 0, age + width, np.inf)

    findings = list(_impossible_cells(year, age, end, deaths, exposure))
    grid = _tabulated(year, age, end, deaths, exposure)
    if len(grid.years) > 1:
        findings += _spikes(grid.without(findings))
        bands = grid.without(findings).in_bands(_BAND)
        findings += _empty_years(bands)
        findings += _exposure_jumps(bands.without(findings))
        findings += _doubled_years(bands.without(findings))
        findings += _short_years(bands.without(findings))
    findings += _collapses(grid.without(findings).in_bands(_BAND))
    if (np.diff(grid.edges)[1:] == 1).any():
        findings += _collapses(grid.without(findings))
    return Screening(tuple(sorted(findings, key=lambda found: (found.year, found.first_age))))


@np.errstate(all="ignore")
def missing_ends(
    year: Floats, age: Floats, age_width: Floats, deaths: Floats, exposure: Floats
) -> Screening:
    """The years that lack the youngest or oldest ages of their series, as when infants are hidden.

    Their life expectancies cannot be set beside the others'. Ages that a closed fund has grown out
    of do not count: few people had them in the nearest year.
    """
    is_given = (exposure > 0) | ((exposure == 0) & (age >= _OLD_AGE))  # nobody that old is a count
    is_known = is_given & (deaths >= 0) & (age >= 0) & np.isfinite(year)
    year, age, deaths, exposure = (values[is_known] for values in (year, age, deaths, exposure))
    end = np.where(age_width[is_known] > 0, age + age_width[is_known], np.inf)
    years, row = np.unique(year, return_inverse=True)
    findings = []
    # The last ages are judged as the first are, with their signs turned.
    for sign, edge, amount, fewest in (
        (1, age, exposure, _NOTABLE_EXPOSURE),
        (-1, -np.minimum(end, _OLDEST_JUDGED), deaths, _FEWEST_EXPECTED),
    ):
        first = np.full(len(years), np.inf)
        np.minimum.at(first, row, edge)
        usual = np.quantile(first, _USUAL_SHARE_OF_YEARS, method="lower") if len(years) else 0
        for late in np.flatnonzero(first > usual):
            whole = np.flatnonzero(first < first[late])
            nearest = row == whole[np.argmin(np.abs(years[whole] - years[late]))]
            lost = amount[nearest & (edge < first[late])].sum()
            if lost > max(_NOTABLE_SHARE * amount[nearest].sum(), fewest) or usual == 0:
                side = "below" if sign > 0 else "from"
                reason = (
                    f"{years[late]:.0f} has no counts {side} age {abs(first[late]):.0f}, which "
                    "other years have, so it cannot be set beside them."
                )
                findings.append(Finding("incomplete", years[late], reason))
    return Screening(tuple(findings))


def _tabulated(year: Floats, age: Floats, end: Floats, deaths: Floats, exposure: Floats) -> _Grid:
    """The rows on the finest age groups that split none of them."""
    years, row = np.unique(year, return_inverse=True)
    edges = np.union1d(age, end)
    inside = np.bincount(np.searchsorted(edges, age) + 1, minlength=len(edges))
    inside -= np.bincount(np.searchsorted(edges, end), minlength=len(edges))
    edges = edges[np.cumsum(inside) == 0]
    shape = len(years), len(edges) - 1
    cell = row * shape[1] + np.searchsorted(edges, age, side="right") - 1
    summed = (np.bincount(cell, v, shape[0] * shape[1]).reshape(shape) for v in (deaths, exposure))
    return _Grid(years, edges, *(values.astype(float) for values in summed))


def _impossible_cells(
    year: Floats, age: Floats, end: Floats, deaths: Floats, exposure: Floats
) -> Iterator[Finding]:
    most = exposure * np.maximum(highest_rate(age), highest_rate(np.minimum(end, age + 10)))
    for row in np.flatnonzero(deaths > most):
        if _is_too_many(deaths[row], max(most[row], 1)):
            reason = (
                f"{_place(year[row], age[row], end[row])} has {deaths[row]:,.0f} deaths in "
                f"{exposure[row]:,.0f} person-years, which is impossible: look for a code for a "
                "missing count, or for exposure in thousands."
            )
            yield Finding("bad_counts", year[row], reason, age[row], end[row])


def _spikes(grid: _Grid) -> Iterator[Finding]:
    """Cells far above the same age in other years, while the ages beside them are not."""
    if grid.deaths.shape[1] < 3:
        return
    usual = np.maximum(_second_lowest_around(-grid.rates) * -grid.exposure, 1)
    rise = grid.deaths / usual
    padded = np.pad(rise, ((0, 0), (1, 1)), constant_values=np.nan)
    beside = np.fmax(padded[:, :-2], padded[:, 2:])
    is_spike = (rise > _SPIKE_IN_TIME) & (rise > _SPIKE_IN_AGE * beside)
    is_spike &= (grid.deaths >= _SMALLEST_SPIKE) & (grid.edges[:-1] <= _OLDEST_JUDGED)
    is_spike &= (np.diff(grid.edges) <= _WIDEST_COMPARED) | (grid.edges[:-1] >= _OLD_AGE)
    for row, column in np.argwhere(is_spike):
        if _is_too_many(grid.deaths[row, column], 2 * usual[row, column]):
            yield _cell(
                grid, row, column, f"{rise[row, column]:,.0f} times the rate of other years"
            )


def _collapses(grid: _Grid) -> Iterator[Finding]:
    """Cells far below the same age in other years, or far below the ages on both sides."""
    usual = _second_lowest_around(grid.rates) * grid.exposure
    is_compared = np.isfinite(usual)
    level = np.sum(grid.deaths, axis=1, where=is_compared) / np.sum(
        usual, axis=1, where=is_compared
    )
    progress = np.exp(-_FASTEST_PROGRESS * (np.diff(grid.years, prepend=grid.years[0] - 1) - 1))
    expected = np.fmax(
        _COLLAPSE_IN_TIME * usual * (np.minimum(level, 1) * progress)[:, None],
        _COLLAPSE_IN_AGE * _lower_rate_beside(grid) * grid.exposure,
    )
    is_low = (grid.deaths < expected) & (grid.edges[:-1] <= _OLDEST_JUDGED)
    for row, column in np.argwhere(is_low):
        # Chance is judged against a rate nearer the usual one than the threshold is.
        if pdtr(np.floor(grid.deaths[row, column]), 1.5 * expected[row, column]) < _CHANCE:
            yield _cell(grid, row, column, "far fewer than the ages and years around it imply")


def _second_lowest_around(values: Floats) -> Floats:
    """For each cell, among the nearest other years: the lowest of a few, and NaN of one."""
    side = _YEARS_EACH_SIDE
    padded = np.pad(values, ((2 * side, 2 * side), (0, 0)), constant_values=np.nan)
    year = np.arange(len(values))
    start = np.clip(year - side, 0, max(len(values) - 2 * side - 1, 0))
    windows = sliding_window_view(padded, 2 * side + 1, axis=0)[start + 2 * side]
    windows[year, :, year - start] = np.nan
    ordered = np.sort(windows, axis=-1)
    lowest = np.where(np.isnan(ordered[..., 1]), np.nan, ordered[..., 0])
    return np.where(np.isnan(ordered[..., _FEWEST_REFERENCE_YEARS - 1]), lowest, ordered[..., 1])


def _lower_rate_beside(grid: _Grid) -> Floats:
    """The lower of the nearest rates with deaths on each side, less two standard errors.

    Infants need only the older side, and the top group, from age 60, only the younger.
    """
    count = grid.deaths.shape[1]
    rates = np.maximum(np.sqrt(grid.deaths) - 1, 0) ** 2 / grid.exposure
    rates = np.pad(rates, ((0, 0), (1, 1)), constant_values=np.nan)
    place, has_deaths = np.arange(1, count + 1), grid.deaths > 0
    before = np.maximum.accumulate(np.where(has_deaths, place, 0), axis=1)
    after = np.minimum.accumulate(np.where(has_deaths, place, count + 1)[:, ::-1], axis=1)[:, ::-1]
    before = np.pad(before[:, :-1], ((0, 0), (1, 0)))
    after = np.pad(after[:, 1:], ((0, 0), (0, 1)), constant_values=count + 1)
    younger, older = (np.take_along_axis(rates, at, axis=1) for at in (before, after))
    age, is_wide = grid.edges[:-1], np.diff(grid.edges) > _WIDEST_COMPARED
    lower = np.where(age >= _OLD_AGE, np.fmin(younger, older), np.minimum(younger, older))
    lower = np.where((age >= _OLD_AGE) & np.isnan(younger), np.nan, lower)
    lower = np.where((age == 0) & (grid.edges[1] <= _BAND), older, lower)
    return np.where((age < _OLD_AGE) & (is_wide | np.append(is_wide[1:], False)), np.nan, lower)


def _empty_years(grid: _Grid) -> Iterator[Finding]:
    has_deaths = grid.deaths.any(axis=1)
    rates = grid.deaths[has_deaths].sum(axis=0) / grid.exposure[has_deaths].sum(axis=0)
    expected = grid.exposure @ np.nan_to_num(rates)
    for row in np.flatnonzero(~has_deaths & (expected >= _FEWEST_EXPECTED)):
        year = grid.years[row]
        reason = f"{year:.0f} has no deaths, where other years imply about {expected[row]:,.0f}."
        yield Finding("no_deaths", year, reason)


def _comparisons(grid: _Grid) -> tuple[Floats, Floats]:
    """As [year, other year]: the log of deaths over those at the other's rates, and the latter."""
    rates = grid.rates
    expected = grid.exposure @ np.nan_to_num(rates).T
    return np.log(grid.deaths @ np.isfinite(rates).T / expected), expected


def _nearest(rows: Ints, place: int) -> Ints:
    """The rows on either side of `rows[place]`, or the two nearest at an end."""
    start = min(max(place - 1, 0), len(rows) - 3)
    return np.setdiff1d(rows[start : start + 3], rows[place])


def _exposure_jumps(grid: _Grid) -> Iterator[Finding]:
    """Years whose exposure leaves that of the years beside them, while their deaths do not."""
    rows = np.flatnonzero(grid.deaths.any(axis=1))
    if len(rows) < 3:
        return
    is_shared = (grid.exposure[rows] > 0).all(axis=0)
    size, deaths = (np.log(v[:, is_shared].sum(axis=1)) for v in (grid.exposure, grid.deaths))
    is_step = np.abs(np.diff(size[rows])) > _EXPOSURE_JUMP
    for place in np.flatnonzero(np.append(is_step, True) & np.append(True, is_step)).tolist():
        row, others = rows[place], _nearest(rows, place)
        jump, change = size[row] - size[others].mean(), deaths[row] - deaths[others].mean()
        noise = _STANDARD_ERRORS * np.sqrt(1.5 / np.exp(deaths[others].mean()))
        is_alone = np.ptp(size[others]) < abs(jump) / 3
        if is_alone and abs(change) < abs(jump) / 2 and abs(jump - change) > noise:
            reason = (
                f"The exposure of {grid.years[row]:.0f} is {np.exp(jump):.3g} times that of the "
                "years beside it, but its deaths are not."
            )
            yield Finding("suspect_counts", grid.years[row], reason)


def _doubled_years(grid: _Grid) -> Iterator[Finding]:
    """Years with twice the deaths at young and old ages alike, which no disaster brings."""
    rows = np.flatnonzero(grid.deaths.any(axis=1))
    if len(rows) < 3:
        return
    excess = np.diagonal(_comparisons(grid)[0][np.ix_(rows, rows)], -1)
    broad = grid.in_bands(30)
    is_step = np.abs(excess) > np.log(2) / 2
    for place in np.flatnonzero(np.append(is_step, True) & np.append(True, is_step)).tolist():
        row, others = rows[place], _nearest(rows, place)
        expected = 2 * broad.rates[others].mean(axis=0) * broad.exposure[row]
        miss = np.abs(np.log(broad.deaths[row] / expected))
        allowed = _DOUBLING_TOLERANCE + _STANDARD_ERRORS * np.sqrt(2 / expected)
        is_telling = allowed < np.log(2) / 2
        if is_telling.sum() >= 3 and (miss < allowed)[is_telling].all():
            reason = f"{grid.years[row]:.0f} has twice the usual deaths at every age, as if "
            yield Finding("suspect_counts", grid.years[row], reason + "counted twice.")


def _short_years(grid: _Grid) -> Iterator[Finding]:
    """Up to three years in a row with far fewer deaths than even the best year before them.

    They must end the series, or be followed by a return. A first year is held against later ones.
    """
    rows = np.flatnonzero(grid.deaths.any(axis=1))
    excess, expected = (values[np.ix_(rows, rows)] for values in _comparisons(grid))
    changes, count = np.abs(np.diagonal(excess, -1)), len(rows)

    def shortfall(place: int, others: list[int], least: float) -> float:
        """The share of the best other year's deaths, if it is too low for chance; else NaN."""
        best = others[int(np.argmax(excess[place, others]))]
        share = np.exp(excess[place, best])
        # On the scale of square roots, the difference of two counts has a variance of a half.
        errors = np.sqrt(2 * expected[place, best]) * (np.exp(-least / 4) - np.sqrt(share))
        return share if share < np.exp(-least) and errors > _STANDARD_ERRORS else np.nan

    def finding(place: int, share: float, is_last: bool) -> Finding:
        year = grid.years[rows[place]]
        reason = f"{year:.0f} has {share:.0%} of the deaths that the best year near it implies, so "
        if is_last:
            return Finding("unfinished", year, reason + "it seems unfinished.")
        return Finding("suspect_counts", year, reason + "some seem to be missing.")

    sound, place = [0], 1
    later = list(range(1, min(count, _REFERENCE_YEARS + 1)))
    is_telling = len(later) >= 2 and not np.isin(grid.years[rows[later]], _PANDEMIC_YEARS).all()
    if is_telling and (share := shortfall(0, later, _BLIND_SHORTFALL)) > 0:
        yield finding(0, share, is_last=False)
        sound, place = [1], 2
    while place < count:
        run: list[float] = []
        if excess[place, sound[-1]] < -_YEAR_SHORTFALL:
            before = sound[-_REFERENCE_YEARS:]
            least = _BLIND_SHORTFALL
            if len(before) >= _FEWEST_REFERENCE_YEARS:
                swing = np.median(changes[max(place - 16, 0) : place - 1])
                least = min(max(_YEAR_SHORTFALL, _YEARLY_SWINGS * swing), least)
            if np.isin(grid.years[rows[before]], _PANDEMIC_YEARS).all():
                least = _SHORTFALL_AFTER_PANDEMIC
            least *= np.sqrt(grid.years[rows[place]] - grid.years[rows[sound[-1]]])
            while place + len(run) < count and len(run) <= _LONGEST_SHORTFALL:
                if not (share := shortfall(place + len(run), before, least)) > 0:
                    break
                run.append(share)
        after = place + len(run)
        ends = after == count
        # A slight fall that later years follow is a good year, or progress.
        mildest = _BLIND_SHORTFALL if ends else _PAST_SHORTFALL
        is_slight = bool(run) and place < count - 1 and np.log(run[0]) > -mildest
        is_passing = 0 < len(run) <= _LONGEST_SHORTFALL and not is_slight
        if is_passing and (ends or excess[after, after - 1] > least / 2):
            yield from (finding(place + i, share, ends) for i, share in enumerate(run))
            place = after
        else:
            sound.append(place)
            place += 1


def _is_too_many(deaths: float, expected: float) -> bool:
    return bool(pdtrc(np.ceil(deaths) - 1, expected) < _CHANCE)


def _cell(grid: _Grid, row: int, column: int, comparison: str) -> Finding:
    year, age, end = grid.years[row], grid.edges[column], grid.edges[column + 1]
    reason = f"{_place(year, age, end)} has {grid.deaths[row, column]:,.0f} deaths, {comparison}."
    return Finding("suspect_counts", year, reason, age, end)


def _place(year: float, age: float, end: float) -> str:
    """Such as "Age 5-9 in 2020". A series with no years has the year 0."""
    ages = "+" if np.isinf(end) else "" if end == age + 1 else f"-{end - 1:.0f}"
    return f"Age {age:.0f}{ages}" + (f" in {year:.0f}" if year else "")
