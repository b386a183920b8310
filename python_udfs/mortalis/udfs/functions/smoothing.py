"""Smooth surfaces of death rates, and single ages from age groups."""

from collections.abc import Iterator

import numpy as np

from mortalis.methods import open_age, screening, verdict
from mortalis.methods.aging import survivorship
from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.numerics.sorting import as_index, distinct, sort_order
from mortalis.methods.smoothing import surfaces, ungrouping
from mortalis.methods.smoothing.psplines import SmoothingFit, SmoothRates
from mortalis.methods.smoothing.surfaces import SmoothingOptions
from mortalis.methods.verdict import RATES_ONLY, Verdict, Verdicts, Withheld
from mortalis.udfs.batch import Arrays, Batch, Rows, rows
from mortalis.udfs.doubted_counts import KNOWN, doubted
from mortalis.udfs.registry import SERIES, NoOptions, columns, udf
from mortalis.udfs.regrouping import is_among, with_widths

MIN_AGES = 4
MIN_DEATHS = 30
MOST_IMPOSSIBLE = 0.1  # share of the cells, beyond which the others cannot be believed either
LAST_AGE = open_age.TOP_AGE  # where ungrouping opens its own last interval
_FROM_COUNTS = ("deviance", "dispersion", "bic", "aic")
NEAR_OPEN_AGE = 15  # years into an open group for which its rates can be quoted


@udf(
    required=columns(age=int, deaths=float, exposure=float),
    optional=columns(
        KNOWN, year=int, age_width=int, cause=str, all_cause_deaths=float, cause_doubt=str
    ),
    returns={
        "smoothed_rates": columns(
            SmoothRates, columns(is_shock=bool), Verdicts, year=int, age=int, age_width=int
        ),
        "smoothing_fits": columns(SmoothingFit, Verdicts, first_year=int, last_year=int),
    },
    var_prefix="smoothing_",
    chunk_rows=20_000,
    order=("year", "age"),
)
def smooth(batch: Batch, options: SmoothingOptions) -> Iterator[Rows]:
    """Smooths death rates over age and year with two-dimensional Poisson P-splines.

    `smoothed_rates` has a rate and its 95% interval for each cell that has exposure, and
    `smoothing_fits` the penalties. A lambda that is not given is chosen by `criterion`.
    `overdispersion` allows for deaths that vary more than Poisson counts do: it widens the
    intervals, and fits years of shock apart. `infants_apart` keeps age 0 out of the smoothing over
    age, and lets the curve bend more in youth. Counts that cannot be believed get no weight; for a
    `cause` they are found from `all_cause_deaths`, if that is given. Where `has_counts` is false
    the counts are only weights, and no interval is given.
    """
    for group, data in with_widths(batch, "year").groups():
        span = {
            "first_year": np.fmin.reduce(data["year"]),
            "last_year": np.fmax.reduce(data["year"]),
        }
        try:
            fit, rates = _smoothed(_usable_cells(data), options)
        except Withheld as fault:
            yield rows(group, span, fault.columns, table="smoothing_fits")
        else:
            yield rows(group, span, fit, table="smoothing_fits")
            yield rows(group, rates, table="smoothed_rates")


def _smoothed(cells: Arrays, options: SmoothingOptions) -> tuple[Arrays, Arrays]:
    """The columns of the fit, and those of its cells."""
    is_all_causes = is_among(cells["cause"], None, "all").all()
    screened = doubted(cells, cells["deaths" if is_all_causes else "all_cause_deaths"])
    if screened.mistyped_years:
        is_dated = ~np.isin(cells["year"], screened.mistyped_years)
        cells = {name: values[is_dated] for name, values in cells.items()}
    year = np.nan_to_num(cells["year"])
    years, row = distinct(year)
    middles, column = np.unique(cells["middle"], return_inverse=True)
    place = row * len(middles) + column
    if np.bincount(place).max(initial=0) > 1:
        reason = "Ages repeat within a year. Add the column that tells them apart to keys."
        raise Withheld("repeated_ages", reason)
    if len(middles) < MIN_AGES:
        raise Withheld("too_few_ages", f"Smoothing needs {MIN_AGES} age groups.")
    is_kept = ~screened.doubts(year, cells["age"], cells["age_width"])
    faulty = [found for found in screened.findings if found.status == "bad_counts"]
    if len(faulty) > MOST_IMPOSSIBLE * len(row):
        raise Withheld("bad_counts", f"Many counts are impossible. {faulty[-1].reason}")
    # With no sound year to draw on, the rates are those of the doubtful counts.
    of_series = verdict.OK if is_kept.any() else screened.of_year(years[-1])
    is_kept |= not is_kept.any()
    deaths, exposure = np.zeros((2, len(years), len(middles)))
    deaths.put(place, cells["deaths"] * is_kept)
    exposure.put(place, cells["exposure"] * is_kept)
    if deaths.sum() < MIN_DEATHS:
        raise Withheld("too_few_deaths", f"There are fewer than {MIN_DEATHS} deaths.")
    try:
        surface = surfaces.smooth_surface(years, middles, deaths, exposure, options)
    except np.linalg.LinAlgError as error:
        raise Withheld("failed", f"Smoothing failed: {error}.") from None
    rates = {name: values.take(place) for name, values in vars(surface.rates).items()}
    if not np.isfinite([*rates.values()]).all():
        raise Withheld("diverged", "The smooth rates are not finite.")

    checks: list[verdict.Check] = [
        (status, np.broadcast_to(where, deaths.shape).take(place), reason)
        for status, where, reason in surfaces.checks(surface, middles, deaths, exposure)
    ]
    for found in screened.findings:
        where = screening.Screening((found,)).doubts(year, cells["age"], cells["age_width"])
        source = " This rate comes from other cells." * of_series.is_reliable
        checks.append((found.status, where, found.reason + source))
    if is_all_causes:
        is_low = rates["upper_95"] < verdict.lowest_rate(cells["age"])
        checks.append(("implausible", is_low, "The rate is far lower than any on record."))
    else:
        checks.append(
            ("ill_defined", ~is_among(cells["cause_doubt"], None, ""), cells["cause_doubt"])
        )
    notes = [*screened.notes * of_series.is_reliable, *_shock_notes(years, surface.is_shock)]
    fit = vars(surface.fit)
    if (cells["has_counts"] == 0).any():
        checks.append(("ok", True, RATES_ONLY))
        notes.append(RATES_ONLY)
        fit = {name: value for name, value in fit.items() if name not in _FROM_COUNTS}
        rates = {"death_rate": rates["death_rate"]}
    key = {name: cells[name] for name in ("year", "age", "age_width")}
    return (
        fit | verdict.combined(of_series, Verdict("ok", " ".join(notes) or None)).columns,
        key | rates | {"is_shock": surface.is_shock[row]} | vars(verdict.judged(checks)),
    )


def _usable_cells(data: Arrays) -> Arrays:
    """The rows with counts, by year and age, each with its place on the age axis."""
    is_usable = (data["age"] >= 0) & (np.isfinite(data["year"]) | np.isnan(data["year"]).all())
    is_usable &= (data["exposure"] > 0) & (data["deaths"] >= 0)
    order = sort_order(np.nan_to_num(data["year"]), data["age"])
    usable = as_index(is_usable[order])
    cells = {name: values[order][usable] for name, values in data.items()}
    return cells | {"middle": survivorship.usual_middles(cells["age"], cells["age_width"])}


def _shock_notes(years: Floats, is_shock: Flags) -> list[str]:
    listed = ", ".join(f"{year:.0f}" for year in years[is_shock])
    return [f"Smoothed apart, as they stand out from their neighbours: {listed}."] * bool(listed)


@udf(
    required=columns(age=int, deaths=float),
    optional=columns(exposure=float, age_width=int),
    returns=columns(
        Verdicts, age=int, age_width=int, deaths=float, exposure=float, death_rate=float
    ),
    keys=(*SERIES, "year"),
    chunk_rows=10_000,
)
def ungroup(batch: Batch, options: NoOptions) -> Iterator[Rows]:
    """Splits deaths, and exposure if given, from age groups into single ages up to 110 and over.

    It uses the penalised composite link model. Each group's totals are kept exactly, so a group
    with no deaths stays at zero, and small counts can step at the edges of groups. An open group
    with exposure is spread along a logistic curve, as in life tables and forecasts.
    """
    for groups, data in with_widths(batch).rectangles("age", "age_width"):
        age, width = data["age"][0], data["age_width"][0]
        is_open = np.isnan(width[-1])
        edges = np.append(age, max(LAST_AGE, age[-1]) + 1 if is_open else age[-1] + width[-1])
        steps = np.diff(edges)
        if not (steps > 0).all() or np.any(np.abs(steps - width) > 0) or np.ptp(edges) > 200:
            reason = "The age groups repeat, overlap or leave a gap."
            yield rows(groups, Verdict("bad_ages", reason).columns)
            continue

        deaths, exposure = _single_ages(data, edges.astype(np.int64))
        is_sound = np.isfinite(deaths.sum(axis=1))
        reason = "A count is missing or negative, or there are deaths without exposure."
        yield rows(groups, Verdict("bad_counts", reason).columns, where=~is_sound)
        ages = np.arange(edges[0], edges[-1])
        is_guess = is_open & (ages >= age[-1]) & (age[-1] < LAST_AGE)
        is_near = open_age.applies(age) & (ages < age[-1] + NEAR_OPEN_AGE) & (exposure > 0)
        guessed = (
            np.where(is_near, "ok", "inflated"),
            is_guess,
            "This age lies in the open group, so it is extrapolated.",
        )
        too_high = (
            "implausible",
            deaths > exposure * verdict.highest_rate(ages),
            "The rate is far higher than any on record at this age.",
        )
        yield rows(
            groups[:, None],
            verdict.judged([guessed, too_high]),
            age=ages,
            age_width=np.where(is_open & (ages == ages[-1]), np.nan, 1),
            deaths=deaths,
            exposure=exposure,
            death_rate=deaths / exposure,
            where=is_sound[:, None],
        )


def _single_ages(data: Arrays, edges: Ints) -> tuple[Floats, Floats]:
    """Deaths and exposure. Where there is exposure, the rates are what is smooth."""
    exposure = ungrouping.ungroup(data["exposure"], edges)
    deaths = np.full_like(exposure, np.nan)
    alone = np.isnan(data["exposure"]).all(axis=1)
    deaths[alone] = ungrouping.ungroup(data["deaths"][alone], edges)
    exposed = np.isfinite(exposure[:, 0]) & ((data["exposure"] > 0) | (data["deaths"] == 0)).all(1)
    deaths[exposed] = ungrouping.ungroup(data["deaths"][exposed], edges, exposure[exposed])
    if open_age.applies(edges[:-1], data["age_width"][0, -1]):
        spread = open_age.spread(data["deaths"], data["exposure"], edges[:-1])
        sound, top = exposed & spread.is_sound, slice(-len(spread.age), None)
        deaths[sound, top], exposure[sound, top] = spread.deaths[sound], spread.exposure[sound]
    return deaths, exposure
