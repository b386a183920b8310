"""Finds the counts of one series that cannot be believed.

Wars, famines and pandemics raise death rates over a run of ages, and stay data. What is found here
is what they never do: deaths that are too few, too many for the people at risk, or too many at one
age alone. Each test allows for chance, so a small population is not doubted for being small.
"""

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.numerics.sorting import sort_order, starts_run
from mortalis.methods.screening import age_steps, cells, whole_series, whole_years
from mortalis.methods.screening.findings import Finding, Screening
from mortalis.methods.screening.grid import FEWEST_EXPECTED, OLD_AGE, OLDEST_JUDGED, tabulated

__all__ = ["Finding", "Screening", "miscounted", "missing_ends", "screen"]

# A year's first and last ages against those of the series.
_USUAL_SHARE_OF_YEARS = 1 / 3
_NOTABLE_EXPOSURE = 100
_NOTABLE_SHARE = 0.02  # of the exposure or deaths, at the ages that a year lacks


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
    end = np.where(age_width > 0, age + age_width, np.inf)
    if not is_known.all():
        year, age, end, deaths, exposure = (v[is_known] for v in (year, age, end, deaths, exposure))

    findings = list(cells.impossible_cells(year, age, end, deaths, exposure))
    findings += cells.codes(year, age, end, deaths)
    findings += whole_series.hidden_counts(year, age, end, deaths, exposure)
    grid = tabulated(year, age, end, deaths, exposure)
    findings += whole_years.misdated_years(grid.bands)
    # A spike can hide the one beside it.
    while len(grid.years) > 1 and (found := list(cells.spikes(grid.without(findings)))):
        findings += found
    findings += cells.peaks(grid.without(findings).bands)
    if len(grid.years) > 1:
        bands = grid.without(findings).bands
        findings += whole_years.empty_years(bands)
        findings += whole_years.exposure_jumps(bands.without(findings))
        findings += whole_years.short_years(bands.without(findings))
        findings += whole_years.rescaled_years(bands.without(findings))
        findings += age_steps.lasting_steps(bands.without(findings))
    findings += whole_series.closed_top(grid.without(findings))
    findings += cells.deathless_ages(grid.without(findings).bands)
    findings += cells.collapses(grid.without(findings).bands)
    if (grid.widths[1:] == 1).any():
        findings += cells.collapses(grid.without(findings))
    findings += whole_years.faulty_years(grid.without(findings).bands, findings)
    findings.sort(key=lambda found: (found.year, found.first_age))
    return Screening(tuple(findings), grid.without(findings).bands)


@np.errstate(all="ignore")
def miscounted(screened: Screening, sex: str | None = None) -> Screening:
    """The years whose level of mortality no population has, as when many deaths go unregistered.

    `screened` is the result of `screen`, on counts that are surely those of all causes.
    """
    if (grid := screened.sound) is None:
        return Screening()
    findings = [*whole_series.beyond_record(grid, sex), *whole_series.unbalanced(grid)]
    return Screening((*findings, *whole_series.falling_rates(grid)))


@np.errstate(all="ignore")
def missing_ends(
    year: Floats, age: Floats, age_width: Floats, deaths: Floats, exposure: Floats
) -> Screening:
    """The years that lack the youngest or oldest ages of their series, as when infants are hidden.

    Their life expectancies cannot be set beside the others'. Ages that a closed fund has grown out
    of do not count: few people had them in the nearest year.
    """
    is_given = (exposure > 0) | ((exposure == 0) & (age >= OLD_AGE))  # nobody that old is a count
    is_known = is_given & (deaths >= 0) & (age >= 0) & np.isfinite(year)
    end = np.where(age_width > 0, age + age_width, np.inf)
    if not is_known.all():
        year, age, end, deaths, exposure = (v[is_known] for v in (year, age, end, deaths, exposure))
    order = sort_order(year)
    year, age, end, deaths, exposure = (v[order] for v in (year, age, end, deaths, exposure))
    starts = starts_run(year).nonzero()[0]
    years = year[starts]
    if len(years) < 2:
        return Screening()
    findings = []
    # The last ages are judged as the first are, with their signs turned.
    for sign, edge, amount, fewest in (
        (1, age, exposure, _NOTABLE_EXPOSURE),
        (-1, -np.minimum(end, OLDEST_JUDGED), deaths, FEWEST_EXPECTED),
    ):
        first = np.minimum.reduceat(edge, starts)
        usual = np.sort(first)[int(_USUAL_SHARE_OF_YEARS * (len(years) - 1))]
        for late in np.flatnonzero(first > usual):
            whole = np.flatnonzero(first < first[late])
            nearest = year == years[whole[np.argmin(np.abs(years[whole] - years[late]))]]
            lost = amount[nearest & (edge < first[late])].sum()
            if lost > max(_NOTABLE_SHARE * amount[nearest].sum(), fewest) or usual == 0:
                side = "below" if sign > 0 else "from"
                reason = (
                    f"{years[late]:.0f} has no counts {side} age {abs(first[late]):.0f}, which "
                    "other years have, so it cannot be set beside them."
                )
                findings.append(Finding("incomplete", years[late], reason))
    return Screening(tuple(findings))
