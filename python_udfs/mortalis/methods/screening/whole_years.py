"""Finds whole years whose counts cannot be believed."""

from collections.abc import Iterator

import numpy as np

from mortalis.methods.arrays import Ints
from mortalis.methods.numerics.sorting import median
from mortalis.methods.screening.age_steps import lasting_rise
from mortalis.methods.screening.findings import Finding
from mortalis.methods.screening.grid import (
    FEWEST_EXPECTED,
    FEWEST_REFERENCE_YEARS,
    STANDARD_ERRORS,
    Grid,
)

# A year against the years around it.
_REFERENCE_YEARS = 8
_YEAR_SHORTFALL = 0.085  # in log deaths, below the best of the years before
_PAST_SHORTFALL = 0.2  # the same for a year that is not the last
_BLIND_SHORTFALL = 0.28  # the same where few years came before, or none
_PANDEMIC_YEARS = {2020, 2021}
_SHORTFALL_AFTER_PANDEMIC = 0.6  # the same where only those years came before
_YEARLY_SWINGS = 4.0  # a shortfall must also exceed this many of the series' usual yearly changes
_LONGEST_SHORTFALL = 3  # years; a longer one is a new level
_EXPOSURE_JUMP = 0.12  # in log exposure, against the years on both sides
_FASTEST_YEARLY_FALL = 0.03  # in log deaths, over years that are not given
_REST_OF_FAULTY_YEAR = 0.2  # in log deaths: how far the other cells of a year with a fault may lie

# A first or last year far from the rest.
_LONE_GAP = 8  # years, and four times the longest step between the others
_SLOWEST_CHANGE = 0.005  # a year, in the log rates and in the log exposure by age

# A step in the rates of all ages alike.
_SMALLEST_STEP = 0.3  # in log rates
_STEP_TOLERANCE = 0.12  # in log rates, between the steps at different ages
_STEP_AGES = (30, 60, 80)  # a pandemic spares the youngest of these bands, and a war the oldest
_STEP_YEARS = 5  # on each side, whose median levels must differ too
_LONGEST_STEP_GAP = 5  # years
_CLEAR_MAJORITY = 2 / 3  # of the years


def misdated_years(grid: Grid) -> Iterator[Finding]:
    """A first or last year far from the rest, in which neither people nor rates have changed."""
    if len(grid.years) <= FEWEST_REFERENCE_YEARS + 1:
        return
    gaps = np.diff(grid.years)
    for row, other in ((0, 1), (-1, -2)):
        if gaps[row] < max(_LONE_GAP, 4 * gaps[1:-1].max()):
            continue
        moved = np.abs(np.log(grid.exposure / grid.exposure[row]))
        is_shared = np.isfinite(moved)
        moved = np.sum(moved, axis=1, where=is_shared) / is_shared.sum(axis=1)
        excess, expected = (values[row] for values in grid.comparisons)
        least = _SLOWEST_CHANGE * gaps[row]
        noise = STANDARD_ERRORS * np.sqrt(2 / expected)
        is_alike = (moved < least) & ~(np.abs(excess) > least + noise)
        if is_alike[1:-1].any():
            reason = (
                f"{grid.years[row]:.0f} is {gaps[row]:.0f} years from {grid.years[other]:.0f}, the "
                "nearest year, yet its counts are like the others': it seems mistyped."
            )
            yield Finding("bad_years", grid.years[row], reason)


def empty_years(grid: Grid) -> Iterator[Finding]:
    has_deaths = grid.deaths.any(axis=1)
    if has_deaths.all():
        return
    rates = grid.deaths[has_deaths].sum(axis=0) / grid.exposure[has_deaths].sum(axis=0)
    expected = grid.exposure @ np.nan_to_num(rates)
    for row in np.flatnonzero(~has_deaths & (expected >= FEWEST_EXPECTED)):
        year = grid.years[row]
        reason = f"{year:.0f} has no deaths, where other years imply about {expected[row]:,.0f}."
        yield Finding("no_deaths", year, reason)


def exposure_jumps(grid: Grid) -> Iterator[Finding]:
    """Years whose exposure leaves that of the years beside them, while their deaths do not."""
    rows = grid.rows_with_deaths
    if len(rows) < 3:
        return
    is_shared = (grid.exposure[rows] > 0).all(axis=0)
    size, deaths = (np.log(v[:, is_shared].sum(axis=1)) for v in (grid.exposure, grid.deaths))
    is_step = np.abs(np.diff(size[rows])) > _EXPOSURE_JUMP
    if not is_step.any():
        return
    for place in np.flatnonzero(np.append(is_step, True) & np.append(True, is_step)).tolist():
        row, others = rows[place], _nearest(rows, place)
        jump, change = size[row] - size[others].mean(), deaths[row] - deaths[others].mean()
        noise = STANDARD_ERRORS * np.sqrt(1.5 / np.exp(deaths[others].mean()))
        is_alone = np.ptp(size[others]) < abs(jump) / 3
        if is_alone and abs(change) < abs(jump) / 2 and abs(jump - change) > noise:
            reason = (
                f"The exposure of {grid.years[row]:.0f} is {np.exp(jump):.3g} times that of the "
                "years beside it, but its deaths are not."
            )
            yield Finding("suspect_counts", grid.years[row], reason)


def short_years(grid: Grid) -> Iterator[Finding]:
    """Up to three years in a row with far fewer deaths than even the best year before them.

    They must end the series, or be followed by a return. A first year is held against later ones.
    """
    rows = grid.rows_with_deaths
    excess, expected = (values[rows][:, rows] for values in grid.comparisons)
    changes, count = np.abs(np.diagonal(excess, -1)), len(rows)

    def shortfall(place: int, others: list[int], least: float) -> float:
        """The share of the best other year's deaths, if it is too low for chance; else NaN."""
        best = others[int(np.argmax(excess[place, others]))]
        share = np.exp(excess[place, best])
        # On the scale of square roots, the difference of two counts has a variance of a half.
        errors = np.sqrt(2 * expected[place, best]) * (np.exp(-least / 4) - np.sqrt(share))
        return share if share < np.exp(-least) and errors > STANDARD_ERRORS else np.nan

    def finding(place: int, share: float, is_last: bool) -> Finding:
        year = grid.years[rows[place]]
        reason = f"{year:.0f} has {share:.0%} of the deaths that the best year near it implies, so "
        if is_last:
            return Finding("unfinished", year, reason + "it seems unfinished.")
        return Finding("suspect_counts", year, reason + "some seem to be missing.")

    sound, place = [0], 1
    later = list(range(1, min(count, _REFERENCE_YEARS + 1)))
    is_telling = len(later) >= 2 and not set(grid.years[rows[later]]) <= _PANDEMIC_YEARS
    if is_telling and (share := shortfall(0, later, _BLIND_SHORTFALL)) > 0:
        yield finding(0, share, is_last=False)
        sound, place = [1], 2
    while place < count:
        if not excess.item(place, sound[-1]) < -_YEAR_SHORTFALL:
            sound.append(place)
            place += 1
            continue
        before, least = sound[-_REFERENCE_YEARS:], _BLIND_SHORTFALL
        if len(before) >= FEWEST_REFERENCE_YEARS:
            swing = float(median(changes[max(place - 16, 0) : place - 1]))
            least = min(max(_YEAR_SHORTFALL, _YEARLY_SWINGS * swing), least)
        if set(grid.years[rows[before]]) <= _PANDEMIC_YEARS:
            least = _SHORTFALL_AFTER_PANDEMIC
        gap = grid.years[rows[place]] - grid.years[rows[sound[-1]]]
        least = max(least * np.sqrt(gap), _YEAR_SHORTFALL + _FASTEST_YEARLY_FALL * (gap - 1))
        run: list[float] = []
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


def rescaled_years(grid: Grid) -> Iterator[Finding]:
    """Years cut off from the others by a step in the rates of all ages alike.

    Deaths counted twice, a region left out or a new unit do that, and no disaster does. The level
    of a clear majority of years is believed; else the highest, as deaths are more often missed.
    """
    rows = grid.rows_with_deaths
    if len(rows) < 3:
        return
    steps = np.append(0, grid.comparisons[0][rows[1:], rows[:-1]])
    if not (np.abs(steps) > _SMALLEST_STEP - _FASTEST_YEARLY_FALL).any():
        return
    level, is_break = np.nan_to_num(steps).cumsum(), np.zeros(len(rows), bool)
    gaps = np.diff(grid.years[rows], prepend=np.nan)
    least = _SMALLEST_STEP + _FASTEST_YEARLY_FALL * (gaps - 1)
    has_young, sizes = {}, np.zeros(len(rows))
    for place in np.flatnonzero((np.abs(steps) > least) & (gaps <= _LONGEST_STEP_GAP)).tolist():
        is_break[place], has_young[place] = _is_even_step(grid, rows[place - 1], rows[place])
    while is_break.any():
        places = np.flatnonzero(is_break)
        runs = np.split(level, places)
        for place, before, after in zip(places.tolist(), runs[:-1], runs[1:], strict=True):
            apart = sizes[place] = median(after[:_STEP_YEARS]) - median(before[-_STEP_YEARS:])
            lasts = min(len(before), len(after)) > _LONGEST_SHORTFALL
            sign = np.sign(steps[place])
            is_apart = apart * sign > _SMALLEST_STEP
            is_apart &= lasting_rise(before * sign, after * sign) > _SMALLEST_STEP / 1.5
            is_break[place] = is_apart and (lasts or has_young[place])
        if is_break[places].all():
            break
    scale = np.where(is_break, np.sign(steps) * np.minimum(abs(steps), abs(sizes)), 0).cumsum()
    is_alike = np.abs(scale[:, None] - scale) < _SMALLEST_STEP / 1.5
    share = is_alike.mean(axis=1)
    is_usual = share >= (_CLEAR_MAJORITY if share.max() >= _CLEAR_MAJORITY else share.max() / 2)
    believed = np.argmax(np.where(is_usual, scale, -np.inf))
    for place in np.flatnonzero(~is_alike[believed]).tolist():
        year, ratio = grid.years[rows[place]], np.exp(scale[place] - scale[believed])
        reason = (
            f"A sudden step puts the death rates of {year:.0f} at {ratio:.2g} times the usual at "
            "every age: look for counts that are missing, counted twice or in another unit."
        )
        yield Finding("suspect_counts", year, reason)


def faulty_years(grid: Grid, findings: list[Finding]) -> Iterator[Finding]:
    """Years with a faulty cell whose other cells are out of line too, as when ages have slipped."""
    rows = grid.rows_with_deaths
    if len(rows) < 3 or not findings:
        return
    is_faulty = np.isin(grid.years[rows], [found.year for found in findings])
    rates = grid.rates
    for place in np.flatnonzero(is_faulty).tolist():
        deaths = grid.deaths[rows[place]]
        expected = rates[_nearest(rows, place)] * grid.exposure[rows[place]]
        excess = np.log(deaths / expected)
        most = _REST_OF_FAULTY_YEAR + np.sqrt(2 / expected) * STANDARD_ERRORS
        is_off = (excess > most).all(axis=0) | (excess < -most).all(axis=0)
        if deaths[is_off].sum() > deaths.sum() / 3:
            year = grid.years[rows[place]]
            yield Finding("suspect_counts", year, f"Other ages of {year:.0f} are out of line too.")


def _is_even_step(grid: Grid, before: int, after: int) -> tuple[bool, bool]:
    """Whether rates move beyond chance and alike at all ages, and whether the young plainly do."""
    is_shared = (grid.exposure[[before, after]] > 0).all(axis=0)
    band = np.searchsorted(_STEP_AGES, grid.edges[:-1], side="right")[is_shared]
    earlier, later, expected = (
        np.bincount(band, values[is_shared], len(_STEP_AGES) + 1)
        for values in (*grid.deaths[[before, after]], grid.rates[before] * grid.exposure[after])
    )
    steps, whole = np.log(later / expected), np.log(later.sum() / expected.sum())
    noise = STANDARD_ERRORS * np.sqrt(1 / earlier + 1 / later)
    chance = STANDARD_ERRORS * np.sqrt(1 / earlier.sum() + 1 / later.sum())
    is_even = not (np.abs(steps - whole) > _STEP_TOLERANCE + noise).any()
    return is_even and abs(whole) > _SMALLEST_STEP / 2 + chance, noise[0] < abs(steps[0])


def _nearest(rows: Ints, place: int) -> Ints:
    """The rows on either side of `rows[place]`, or the two nearest at an end."""
    start = min(max(place - 1, 0), len(rows) - 3)
    return rows[[other for other in range(start, start + 3) if other != place]]
