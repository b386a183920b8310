# Written by `python -m scripts.reference`; edit the source, not this file.
# fmt: off
# ruff: noqa
from collections.abc import Sequence
from typing import Any

from mortalis.notebook.forecasts import Forecast as Forecast
from mortalis.errors import MortalisError as MortalisError
from mortalis.errors import MortalisWarning as MortalisWarning
from mortalis.notebook.building import build_warehouse as build_warehouse
from mortalis.warehouse import connect as connect
from mortalis.notebook.demo import demo_counts as demo_counts
from mortalis.notebook.forecasts import fit_forecast as fit_forecast
from mortalis.notebook.building import read as read
from mortalis.notebook.building import write_report as write_report

__version__: str

def aging_fits(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    forms: Any = ...,
    start_age: int | None = ...,
    evaluate_at: str = ...,
) -> Any:
    r"""Fits the gamma-Gompertz-Makeham law from `start_age`, for each year and cause in the rows.

    `aging_fits` has the estimates and the age of deceleration, `aging_rates` the observed and
    fitted life-table aging rates, and `aging_laws` the simpler laws with their tests. The law is
    averaged over each age group, unless `evaluate_at` is `start`. Pass all of a series' causes
    together: their sum says how old the members of each group are, and gives the cohorts' survival.
    Where `has_counts` is false the counts are only weights, and no sampling error is given.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns age,
            deaths, exposure, and may have age_width, cause_doubt, cause_scheme, cause, year,
            has_counts, counts_status, counts_reason, sex. Headings and labels may be as in an
            input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart. By default those it has
            of population, sex, subgroup.
        forms: forms of the law to fit: closed, cohort_survival, period_survival, shared_frailty
        start_age: first age fitted
        evaluate_at: middle: a rate is the law's average over its age group; start: the law at
            its first age

    Returns:
        A table of the same kind as data: the keys, and cause_scheme, cause, year, form,
            start_age, a, a_se, b, b_se, gamma, gamma_se, c, c_se, b_lower_95, b_upper_95,
            boundary, log_likelihood, deviance, status, reason, is_reliable, deceleration_age,
            deceleration_age_lower_95, deceleration_age_upper_95, rate_at_80, slowing_at_90,
            ages_fitted, deaths, evaluate_at, formula, empirical_deceleration_age. A series that
            gives no result raises a MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.aging_fits(counts)
    """

def aging_rates(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    forms: Any = ...,
    start_age: int | None = ...,
    evaluate_at: str = ...,
) -> Any:
    r"""Fits the gamma-Gompertz-Makeham law from `start_age`, for each year and cause in the rows.

    `aging_fits` has the estimates and the age of deceleration, `aging_rates` the observed and
    fitted life-table aging rates, and `aging_laws` the simpler laws with their tests. The law is
    averaged over each age group, unless `evaluate_at` is `start`. Pass all of a series' causes
    together: their sum says how old the members of each group are, and gives the cohorts' survival.
    Where `has_counts` is false the counts are only weights, and no sampling error is given.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns age,
            deaths, exposure, and may have age_width, cause_doubt, cause_scheme, cause, year,
            has_counts, counts_status, counts_reason, sex. Headings and labels may be as in an
            input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart. By default those it has
            of population, sex, subgroup.
        forms: forms of the law to fit: closed, cohort_survival, period_survival, shared_frailty
        start_age: first age fitted
        evaluate_at: middle: a rate is the law's average over its age group; start: the law at
            its first age

    Returns:
        A table of the same kind as data: the keys, and cause_scheme, cause, year, age,
            empirical_lar, model_lar, form, evaluated_at, death_rate, fitted_rate, survival,
            fit_status, status, reason, is_reliable. A series that gives no result raises a
            MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.aging_rates(counts)
    """

def aging_laws(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    forms: Any = ...,
    start_age: int | None = ...,
    evaluate_at: str = ...,
) -> Any:
    r"""Fits the gamma-Gompertz-Makeham law from `start_age`, for each year and cause in the rows.

    `aging_fits` has the estimates and the age of deceleration, `aging_rates` the observed and
    fitted life-table aging rates, and `aging_laws` the simpler laws with their tests. The law is
    averaged over each age group, unless `evaluate_at` is `start`. Pass all of a series' causes
    together: their sum says how old the members of each group are, and gives the cohorts' survival.
    Where `has_counts` is false the counts are only weights, and no sampling error is given.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns age,
            deaths, exposure, and may have age_width, cause_doubt, cause_scheme, cause, year,
            has_counts, counts_status, counts_reason, sex. Headings and labels may be as in an
            input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart. By default those it has
            of population, sex, subgroup.
        forms: forms of the law to fit: closed, cohort_survival, period_survival, shared_frailty
        start_age: first age fitted
        evaluate_at: middle: a rate is the law's average over its age group; start: the law at
            its first age

    Returns:
        A table of the same kind as data: the keys, and cause_scheme, cause, year, form,
            start_age, law, a, a_se, b, b_se, gamma, gamma_se, c, c_se, b_lower_95, b_upper_95,
            boundary, log_likelihood, deviance, status, reason, is_reliable, aic, p_value. A
            series that gives no result raises a MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.aging_laws(counts)
    """

def arriaga(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    infant_rule: str = ...,
    within_interval: str = ...,
    old_age_smoothing: str = ...,
) -> Any:
    r"""Splits a gap in life expectancy by age (Arriaga) and, given a `cause` column, by cause.

    `side` tells the two schedules apart, as in `select year as side, ...`; the gap is the later
    side's expectancy, in text order, less the earlier's. Each has `deaths` and `exposure`, or
    `death_rate`. Where their ages differ, the result is on the ages they share.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns side,
            age, and may have cause, deaths, exposure, death_rate, age_width, sex, ax,
            open_growth, counts_status, counts_reason, has_counts. Headings and labels may be as
            in an input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart. By default those it has
            of comparison, cause_scheme.
        infant_rule: andreev_kingkade, coale_demeny or none: the rule for the time lived by
            infants who die
        within_interval: hmd, constant_hazard or demography: how deaths fall within an age
            interval
        old_age_smoothing: kannisto smooths the oldest ages and spreads a low open group; none
            is the textbook table

    Returns:
        A table of the same kind as data: the keys, and from_side, to_side, cause, age,
            age_width, contribution, gap, status, reason, is_reliable. A series that gives no
            result raises a MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.arriaga(counts.query("year == 2019").rename(columns={"sex": "side"}))
    """

def backtest_scores(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    horizon: int | None = ...,
    first_year: int | None = ...,
    last_year: Any = ...,
    intervals: str = ...,
    options: Any = ...,
    paths: int | None = ...,
    coherent_over: str = ...,
    seed: int | None = ...,
    infant_rule: str = ...,
    within_interval: str = ...,
    shock_years: Any = ...,
    scenarios: Any = ...,
    multinomial_uncertainty: str = ...,
    old_age_smoothing: str = ...,
    top_age: Any = ...,
    levels: Any = ...,
    models: Any = ...,
    origins: Any = ...,
) -> Any:
    r"""Scores `models` and random_walk on the `horizon` years after each of `origins`.

    An origin is the last year that a forecast sees. Without `origins` the test is light: from one
    and two horizons before the last year, and causes from one origin and not by subgroup. Series
    are told apart as in `forecast`. backtest_runs says why a run has no scores, and
    backtest_coverage has the intervals at 80%, 95% and any further `levels`.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns year,
            age, deaths, exposure, and may have age_width, population, sex, subgroup,
            cause_scheme, cause, has_counts, cause_doubt. Headings and labels may be as in an
            input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart.
        horizon: years scored after each origin
        first_year: first year fitted; null is the earliest
        last_year: last year fitted; null is the latest
        intervals: observed, underlying or classic: what the bounds are bounds for
        options: per model: ages, years, jump-off, drift window and more
        paths: simulated paths behind each interval
        coherent_over: subgroup, sex or population: the series that a coherent model fits
            together
        seed: starts every simulation; the same seed gives the same tables
        infant_rule: andreev_kingkade, coale_demeny or none: the rule for the time lived by
            infants who die
        within_interval: hmd, constant_hazard or demography: how deaths fall within an age
            interval
        shock_years: years to treat as passing shocks; null detects them, [] allows none
        scenarios: views of your own, by name; each lands in the forecast tables as a model
        multinomial_uncertainty: hessian, bootstrap, metropolis or nuts: how a multinomial fit's
            parameters are drawn
        old_age_smoothing: kannisto smooths the oldest ages and spreads a low open group; none
            is the textbook table
        top_age: age, such as 120, to which forecasts are carried on by single ages; null keeps
            the data's
        levels: levels in percent, such as [50, 90], of further intervals to publish in
            forecast_bounds
        models: models to fit; a costly one runs only when named
        origins: years from which backtests forecast; null picks two, [] turns backtests off

    Returns:
        A table of the same kind as data: the keys, and population, sex, subgroup, cause_scheme,
            cause, model, origin, horizon, interval_kind, measure, age_band, year, cells,
            mean_absolute_error, mean_squared_error, bias, coverage_80, coverage_95, width_95,
            interval_score_80, interval_score, status, reason, is_reliable. A series that gives
            no result raises a MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.backtest_scores(counts)
    """

def backtest_coverage(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    horizon: int | None = ...,
    first_year: int | None = ...,
    last_year: Any = ...,
    intervals: str = ...,
    options: Any = ...,
    paths: int | None = ...,
    coherent_over: str = ...,
    seed: int | None = ...,
    infant_rule: str = ...,
    within_interval: str = ...,
    shock_years: Any = ...,
    scenarios: Any = ...,
    multinomial_uncertainty: str = ...,
    old_age_smoothing: str = ...,
    top_age: Any = ...,
    levels: Any = ...,
    models: Any = ...,
    origins: Any = ...,
) -> Any:
    r"""Scores `models` and random_walk on the `horizon` years after each of `origins`.

    An origin is the last year that a forecast sees. Without `origins` the test is light: from one
    and two horizons before the last year, and causes from one origin and not by subgroup. Series
    are told apart as in `forecast`. backtest_runs says why a run has no scores, and
    backtest_coverage has the intervals at 80%, 95% and any further `levels`.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns year,
            age, deaths, exposure, and may have age_width, population, sex, subgroup,
            cause_scheme, cause, has_counts, cause_doubt. Headings and labels may be as in an
            input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart.
        horizon: years scored after each origin
        first_year: first year fitted; null is the earliest
        last_year: last year fitted; null is the latest
        intervals: observed, underlying or classic: what the bounds are bounds for
        options: per model: ages, years, jump-off, drift window and more
        paths: simulated paths behind each interval
        coherent_over: subgroup, sex or population: the series that a coherent model fits
            together
        seed: starts every simulation; the same seed gives the same tables
        infant_rule: andreev_kingkade, coale_demeny or none: the rule for the time lived by
            infants who die
        within_interval: hmd, constant_hazard or demography: how deaths fall within an age
            interval
        shock_years: years to treat as passing shocks; null detects them, [] allows none
        scenarios: views of your own, by name; each lands in the forecast tables as a model
        multinomial_uncertainty: hessian, bootstrap, metropolis or nuts: how a multinomial fit's
            parameters are drawn
        old_age_smoothing: kannisto smooths the oldest ages and spreads a low open group; none
            is the textbook table
        top_age: age, such as 120, to which forecasts are carried on by single ages; null keeps
            the data's
        levels: levels in percent, such as [50, 90], of further intervals to publish in
            forecast_bounds
        models: models to fit; a costly one runs only when named
        origins: years from which backtests forecast; null picks two, [] turns backtests off

    Returns:
        A table of the same kind as data: the keys, and population, sex, subgroup, cause_scheme,
            cause, model, origin, measure, level, cells, coverage, width, interval_score,
            status, reason, is_reliable. A series that gives no result raises a MortalisWarning
            with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.backtest_coverage(counts)
    """

def backtest_runs(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    horizon: int | None = ...,
    first_year: int | None = ...,
    last_year: Any = ...,
    intervals: str = ...,
    options: Any = ...,
    paths: int | None = ...,
    coherent_over: str = ...,
    seed: int | None = ...,
    infant_rule: str = ...,
    within_interval: str = ...,
    shock_years: Any = ...,
    scenarios: Any = ...,
    multinomial_uncertainty: str = ...,
    old_age_smoothing: str = ...,
    top_age: Any = ...,
    levels: Any = ...,
    models: Any = ...,
    origins: Any = ...,
) -> Any:
    r"""Scores `models` and random_walk on the `horizon` years after each of `origins`.

    An origin is the last year that a forecast sees. Without `origins` the test is light: from one
    and two horizons before the last year, and causes from one origin and not by subgroup. Series
    are told apart as in `forecast`. backtest_runs says why a run has no scores, and
    backtest_coverage has the intervals at 80%, 95% and any further `levels`.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns year,
            age, deaths, exposure, and may have age_width, population, sex, subgroup,
            cause_scheme, cause, has_counts, cause_doubt. Headings and labels may be as in an
            input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart.
        horizon: years scored after each origin
        first_year: first year fitted; null is the earliest
        last_year: last year fitted; null is the latest
        intervals: observed, underlying or classic: what the bounds are bounds for
        options: per model: ages, years, jump-off, drift window and more
        paths: simulated paths behind each interval
        coherent_over: subgroup, sex or population: the series that a coherent model fits
            together
        seed: starts every simulation; the same seed gives the same tables
        infant_rule: andreev_kingkade, coale_demeny or none: the rule for the time lived by
            infants who die
        within_interval: hmd, constant_hazard or demography: how deaths fall within an age
            interval
        shock_years: years to treat as passing shocks; null detects them, [] allows none
        scenarios: views of your own, by name; each lands in the forecast tables as a model
        multinomial_uncertainty: hessian, bootstrap, metropolis or nuts: how a multinomial fit's
            parameters are drawn
        old_age_smoothing: kannisto smooths the oldest ages and spreads a low open group; none
            is the textbook table
        top_age: age, such as 120, to which forecasts are carried on by single ages; null keeps
            the data's
        levels: levels in percent, such as [50, 90], of further intervals to publish in
            forecast_bounds
        models: models to fit; a costly one runs only when named
        origins: years from which backtests forecast; null picks two, [] turns backtests off

    Returns:
        A table of the same kind as data: the keys, and population, sex, subgroup, cause_scheme,
            cause, model, origin, status, reason, is_reliable. A series that gives no result
            raises a MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.backtest_runs(counts)
    """

def cause_deleted(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    infant_rule: str = ...,
    within_interval: str = ...,
    old_age_smoothing: str = ...,
) -> Any:
    r"""Life expectancy without each cause of death, and the `multiple_decrement` table.

    Give `deaths` and `exposure`, or `death_rate`, by `cause` and `age`. Rows of the cause `all`
    give the life table, and may have finer ages; without them it is that of the causes' sum. Inside
    an open age group the hazard rises with age, unless `old_age_smoothing` is `none`.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns cause,
            age, and may have deaths, exposure, death_rate, age_width, sex, ax, open_growth,
            counts_status, counts_reason, has_counts. Headings and labels may be as in an input
            file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart. By default those it has
            of population, sex, subgroup, cause_scheme, year.
        infant_rule: andreev_kingkade, coale_demeny or none: the rule for the time lived by
            infants who die
        within_interval: hmd, constant_hazard or demography: how deaths fall within an age
            interval
        old_age_smoothing: kannisto smooths the oldest ages and spreads a low open group; none
            is the textbook table

    Returns:
        A table of the same kind as data: the keys, and cause, first_age, last_age,
            life_expectancy, years_gained, death_probability, status, reason, is_reliable,
            age_end. A series that gives no result raises a MortalisWarning with the reason.

    Example:
        >>> mortalis.cause_deleted({"cause": ["a", "b"] * 2, "age": [0, 0, 60, 60], "death_rate": [0.001, 0.002, 0.03, 0.02]})
    """

def multiple_decrement(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    infant_rule: str = ...,
    within_interval: str = ...,
    old_age_smoothing: str = ...,
) -> Any:
    r"""Life expectancy without each cause of death, and the `multiple_decrement` table.

    Give `deaths` and `exposure`, or `death_rate`, by `cause` and `age`. Rows of the cause `all`
    give the life table, and may have finer ages; without them it is that of the causes' sum. Inside
    an open age group the hazard rises with age, unless `old_age_smoothing` is `none`.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns cause,
            age, and may have deaths, exposure, death_rate, age_width, sex, ax, open_growth,
            counts_status, counts_reason, has_counts. Headings and labels may be as in an input
            file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart. By default those it has
            of population, sex, subgroup, cause_scheme, year.
        infant_rule: andreev_kingkade, coale_demeny or none: the rule for the time lived by
            infants who die
        within_interval: hmd, constant_hazard or demography: how deaths fall within an age
            interval
        old_age_smoothing: kannisto smooths the oldest ages and spreads a low open group; none
            is the textbook table

    Returns:
        A table of the same kind as data: the keys, and cause, age, age_width, death_share, qx,
            dx, lx, status, reason, is_reliable. A series that gives no result raises a
            MortalisWarning with the reason.

    Example:
        >>> mortalis.multiple_decrement({"cause": ["a", "b"] * 2, "age": [0, 0, 60, 60], "death_rate": [0.001, 0.002, 0.03, 0.02]})
    """

def cohort_life_table(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    infant_rule: str = ...,
    within_interval: str = ...,
) -> Any:
    r"""Follows each birth cohort through period death rates, from their lowest age, by single ages.

    A cohort followed to 100 gets a whole table. Any other `is_partial`: its `ex` counts only the
    years lived before `followed_to_age`. A missing year ends the cohorts that meet it. A cohort
    that is older than the lowest age in the first year is followed from its `first_age` then.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns year,
            age, death_rate, and may have age_width, sex. Headings and labels may be as in an
            input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart. By default those it has
            of population, sex, subgroup, cause_scheme, cause.
        infant_rule: andreev_kingkade, coale_demeny or none: the rule for the time lived by
            infants who die
        within_interval: hmd, constant_hazard or demography: how deaths fall within an age
            interval

    Returns:
        A table of the same kind as data: the keys, and birth_year, age, age_width,
            followed_to_age, is_partial, mx, ax, qx, lx, dx, person_years, person_years_above,
            ex, is_corrected, first_age, status, reason, is_reliable. A series that gives no
            result raises a MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.cohort_life_table(counts.assign(death_rate=counts.deaths / counts.exposure))
    """

def death_ratio(
    data: Any,
    keys: Sequence[str] | None = None,
) -> Any:
    r"""Sums `deaths` and `expected_deaths`, and gives their ratio with its exact 95% interval.

    Rows that lack either are left out. `expected_variance` is for expected deaths that are
    themselves uncertain.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns
            deaths, expected_deaths, and may have expected_variance. Headings and labels may be
            as in an input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart. By default those it has
            of population, sex, subgroup, cause_scheme, cause, reference.

    Returns:
        A table of the same kind as data: the keys, and deaths, expected_deaths, ratio,
            lower_95, upper_95. A series that gives no result raises a MortalisWarning with the
            reason.

    Example:
        >>> mortalis.death_ratio({"deaths": [12, 30], "expected_deaths": [10.5, 24.0]})
    """

def disjoint_causes(
    data: Any,
    keys: Sequence[str] | None = None,
) -> Any:
    r"""Tells which causes of a nested list add up to all causes, from the counts alone.

    Give a row for each `cause` in each `cell` (a number for a year, sex and age), with the cell's
    `all_deaths`. A cause that is not counted repeats deaths of those that are.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns cell,
            cause, deaths, all_deaths. Headings and labels may be as in an input file: country,
            Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart. By default those it has
            of population.

    Returns:
        A table of the same kind as data: the keys, and cause, is_counted. A series that gives
            no result raises a MortalisWarning with the reason.

    Example:
        >>> mortalis.disjoint_causes({"cell": [1, 1, 1, 2, 2, 2], "cause": ["cancer", "lung", "other"] * 2, "deaths": [30, 18, 70, 60, 10, 40], "all_deaths": [100] * 6})
    """

def expected_deaths(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    horizon: int | None = ...,
    first_year: int | None = ...,
    last_year: Any = ...,
    intervals: str = ...,
    options: Any = ...,
    paths: int | None = ...,
    coherent_over: str = ...,
    seed: int | None = ...,
    infant_rule: str = ...,
    within_interval: str = ...,
    shock_years: Any = ...,
    scenarios: Any = ...,
    multinomial_uncertainty: str = ...,
    old_age_smoothing: str = ...,
    top_age: Any = ...,
    levels: Any = ...,
) -> Any:
    r"""Observed and expected deaths in each of `shock_years`, or in the shock years detected.

    Expected deaths and their bounds are the ensemble's, from the years before the shock.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns year,
            age, deaths, exposure, and may have age_width, population, sex, subgroup,
            cause_scheme, cause, has_counts. Headings and labels may be as in an input file:
            country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart.
        horizon: years ahead
        first_year: first year fitted; null is the earliest
        last_year: last year fitted; null is the latest
        intervals: observed, underlying or classic: what the bounds are bounds for
        options: per model: ages, years, jump-off, drift window and more
        paths: simulated paths behind each interval
        coherent_over: subgroup, sex or population: the series that a coherent model fits
            together
        seed: starts every simulation; the same seed gives the same tables
        infant_rule: andreev_kingkade, coale_demeny or none: the rule for the time lived by
            infants who die
        within_interval: hmd, constant_hazard or demography: how deaths fall within an age
            interval
        shock_years: years to treat as passing shocks; null detects them, [] allows none
        scenarios: views of your own, by name; each lands in the forecast tables as a model
        multinomial_uncertainty: hessian, bootstrap, metropolis or nuts: how a multinomial fit's
            parameters are drawn
        old_age_smoothing: kannisto smooths the oldest ages and spreads a low open group; none
            is the textbook table
        top_age: age, such as 120, to which forecasts are carried on by single ages; null keeps
            the data's
        levels: levels in percent, such as [50, 90], of further intervals to publish in
            forecast_bounds

    Returns:
        A table of the same kind as data: the keys, and population, sex, subgroup, year, deaths,
            expected_deaths, lower_95, lower_80, upper_80, upper_95, status, reason,
            is_reliable. A series that gives no result raises a MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.expected_deaths(counts)
    """

def forecast_fits(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    horizon: int | None = ...,
    first_year: int | None = ...,
    last_year: Any = ...,
    intervals: str = ...,
    options: Any = ...,
    paths: int | None = ...,
    coherent_over: str = ...,
    seed: int | None = ...,
    infant_rule: str = ...,
    within_interval: str = ...,
    shock_years: Any = ...,
    scenarios: Any = ...,
    multinomial_uncertainty: str = ...,
    old_age_smoothing: str = ...,
    top_age: Any = ...,
    levels: Any = ...,
    interest_rate: float = ...,
    annuity_payments: int | None = ...,
    annuity_timing: str = ...,
    saved_paths: int | None = ...,
    models: Any = ...,
) -> Any:
    r"""Forecasts each series of a table with each of `models`; see dim_model for their names.

    The columns population, sex, subgroup, cause_scheme and cause tell series apart. Causes are
    scaled to sum to the series with no cause, and a roll-up (sex total, subgroup all) is the mean
    of its members. `options` holds each model's own, as in {lee_carter: {jump_off: 'observed'}}.
    Without age_width, an interval ends where the next begins and the last is open. has_counts is
    false where the counts only stand for rates; cause_doubt says why a year's causes mislead.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns year,
            age, deaths, exposure, and may have age_width, population, sex, subgroup,
            cause_scheme, cause, has_counts, cause_doubt. Headings and labels may be as in an
            input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart.
        horizon: years ahead
        first_year: first year fitted; null is the earliest
        last_year: last year fitted; null is the latest
        intervals: observed, underlying or classic: what the bounds are bounds for
        options: per model: ages, years, jump-off, drift window and more
        paths: simulated paths behind each interval
        coherent_over: subgroup, sex or population: the series that a coherent model fits
            together
        seed: starts every simulation; the same seed gives the same tables
        infant_rule: andreev_kingkade, coale_demeny or none: the rule for the time lived by
            infants who die
        within_interval: hmd, constant_hazard or demography: how deaths fall within an age
            interval
        shock_years: years to treat as passing shocks; null detects them, [] allows none
        scenarios: views of your own, by name; each lands in the forecast tables as a model
        multinomial_uncertainty: hessian, bootstrap, metropolis or nuts: how a multinomial fit's
            parameters are drawn
        old_age_smoothing: kannisto smooths the oldest ages and spreads a low open group; none
            is the textbook table
        top_age: age, such as 120, to which forecasts are carried on by single ages; null keeps
            the data's
        levels: levels in percent, such as [50, 90], of further intervals to publish in
            forecast_bounds
        interest_rate: yearly rate at which annuities are discounted
        annuity_payments: payments a year of an annuity: 1, 2, 4 or 12
        annuity_timing: advance or arrears: when an annuity is paid
        saved_paths: paths of each all-cause forecast to publish in forecast_paths
        models: models to fit; a costly one runs only when named

    Returns:
        A table of the same kind as data: the keys, and population, sex, subgroup, cause_scheme,
            cause, model, first_year, last_year, first_age, last_age, deviance, log_likelihood,
            parameters, cells, explained_variance, iterations, aic, bic, options, status,
            reason, is_reliable, age_end. A series that gives no result raises a MortalisWarning
            with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.forecast_fits(counts)
    """

def forecast_rates(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    horizon: int | None = ...,
    first_year: int | None = ...,
    last_year: Any = ...,
    intervals: str = ...,
    options: Any = ...,
    paths: int | None = ...,
    coherent_over: str = ...,
    seed: int | None = ...,
    infant_rule: str = ...,
    within_interval: str = ...,
    shock_years: Any = ...,
    scenarios: Any = ...,
    multinomial_uncertainty: str = ...,
    old_age_smoothing: str = ...,
    top_age: Any = ...,
    levels: Any = ...,
    interest_rate: float = ...,
    annuity_payments: int | None = ...,
    annuity_timing: str = ...,
    saved_paths: int | None = ...,
    models: Any = ...,
) -> Any:
    r"""Forecasts each series of a table with each of `models`; see dim_model for their names.

    The columns population, sex, subgroup, cause_scheme and cause tell series apart. Causes are
    scaled to sum to the series with no cause, and a roll-up (sex total, subgroup all) is the mean
    of its members. `options` holds each model's own, as in {lee_carter: {jump_off: 'observed'}}.
    Without age_width, an interval ends where the next begins and the last is open. has_counts is
    false where the counts only stand for rates; cause_doubt says why a year's causes mislead.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns year,
            age, deaths, exposure, and may have age_width, population, sex, subgroup,
            cause_scheme, cause, has_counts, cause_doubt. Headings and labels may be as in an
            input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart.
        horizon: years ahead
        first_year: first year fitted; null is the earliest
        last_year: last year fitted; null is the latest
        intervals: observed, underlying or classic: what the bounds are bounds for
        options: per model: ages, years, jump-off, drift window and more
        paths: simulated paths behind each interval
        coherent_over: subgroup, sex or population: the series that a coherent model fits
            together
        seed: starts every simulation; the same seed gives the same tables
        infant_rule: andreev_kingkade, coale_demeny or none: the rule for the time lived by
            infants who die
        within_interval: hmd, constant_hazard or demography: how deaths fall within an age
            interval
        shock_years: years to treat as passing shocks; null detects them, [] allows none
        scenarios: views of your own, by name; each lands in the forecast tables as a model
        multinomial_uncertainty: hessian, bootstrap, metropolis or nuts: how a multinomial fit's
            parameters are drawn
        old_age_smoothing: kannisto smooths the oldest ages and spreads a low open group; none
            is the textbook table
        top_age: age, such as 120, to which forecasts are carried on by single ages; null keeps
            the data's
        levels: levels in percent, such as [50, 90], of further intervals to publish in
            forecast_bounds
        interest_rate: yearly rate at which annuities are discounted
        annuity_payments: payments a year of an annuity: 1, 2, 4 or 12
        annuity_timing: advance or arrears: when an annuity is paid
        saved_paths: paths of each all-cause forecast to publish in forecast_paths
        models: models to fit; a costly one runs only when named

    Returns:
        A table of the same kind as data: the keys, and population, sex, subgroup, cause_scheme,
            cause, model, year, age, age_width, death_rate, lower_80, upper_80, lower_95,
            upper_95, interval_kind, death_probability, unreconciled_rate, improvement_rate,
            exposure, status, reason, is_reliable. A series that gives no result raises a
            MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.forecast_rates(counts)
    """

def forecast_life_expectancy(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    horizon: int | None = ...,
    first_year: int | None = ...,
    last_year: Any = ...,
    intervals: str = ...,
    options: Any = ...,
    paths: int | None = ...,
    coherent_over: str = ...,
    seed: int | None = ...,
    infant_rule: str = ...,
    within_interval: str = ...,
    shock_years: Any = ...,
    scenarios: Any = ...,
    multinomial_uncertainty: str = ...,
    old_age_smoothing: str = ...,
    top_age: Any = ...,
    levels: Any = ...,
    interest_rate: float = ...,
    annuity_payments: int | None = ...,
    annuity_timing: str = ...,
    saved_paths: int | None = ...,
    models: Any = ...,
) -> Any:
    r"""Forecasts each series of a table with each of `models`; see dim_model for their names.

    The columns population, sex, subgroup, cause_scheme and cause tell series apart. Causes are
    scaled to sum to the series with no cause, and a roll-up (sex total, subgroup all) is the mean
    of its members. `options` holds each model's own, as in {lee_carter: {jump_off: 'observed'}}.
    Without age_width, an interval ends where the next begins and the last is open. has_counts is
    false where the counts only stand for rates; cause_doubt says why a year's causes mislead.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns year,
            age, deaths, exposure, and may have age_width, population, sex, subgroup,
            cause_scheme, cause, has_counts, cause_doubt. Headings and labels may be as in an
            input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart.
        horizon: years ahead
        first_year: first year fitted; null is the earliest
        last_year: last year fitted; null is the latest
        intervals: observed, underlying or classic: what the bounds are bounds for
        options: per model: ages, years, jump-off, drift window and more
        paths: simulated paths behind each interval
        coherent_over: subgroup, sex or population: the series that a coherent model fits
            together
        seed: starts every simulation; the same seed gives the same tables
        infant_rule: andreev_kingkade, coale_demeny or none: the rule for the time lived by
            infants who die
        within_interval: hmd, constant_hazard or demography: how deaths fall within an age
            interval
        shock_years: years to treat as passing shocks; null detects them, [] allows none
        scenarios: views of your own, by name; each lands in the forecast tables as a model
        multinomial_uncertainty: hessian, bootstrap, metropolis or nuts: how a multinomial fit's
            parameters are drawn
        old_age_smoothing: kannisto smooths the oldest ages and spreads a low open group; none
            is the textbook table
        top_age: age, such as 120, to which forecasts are carried on by single ages; null keeps
            the data's
        levels: levels in percent, such as [50, 90], of further intervals to publish in
            forecast_bounds
        interest_rate: yearly rate at which annuities are discounted
        annuity_payments: payments a year of an annuity: 1, 2, 4 or 12
        annuity_timing: advance or arrears: when an annuity is paid
        saved_paths: paths of each all-cause forecast to publish in forecast_paths
        models: models to fit; a costly one runs only when named

    Returns:
        A table of the same kind as data: the keys, and population, sex, subgroup, cause_scheme,
            cause, model, year, age, life_expectancy, lower_80, upper_80, lower_95, upper_95,
            interval_kind, status, reason, is_reliable. A series that gives no result raises a
            MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.forecast_life_expectancy(counts)
    """

def forecast_cohorts(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    horizon: int | None = ...,
    first_year: int | None = ...,
    last_year: Any = ...,
    intervals: str = ...,
    options: Any = ...,
    paths: int | None = ...,
    coherent_over: str = ...,
    seed: int | None = ...,
    infant_rule: str = ...,
    within_interval: str = ...,
    shock_years: Any = ...,
    scenarios: Any = ...,
    multinomial_uncertainty: str = ...,
    old_age_smoothing: str = ...,
    top_age: Any = ...,
    levels: Any = ...,
    interest_rate: float = ...,
    annuity_payments: int | None = ...,
    annuity_timing: str = ...,
    saved_paths: int | None = ...,
    models: Any = ...,
) -> Any:
    r"""Forecasts each series of a table with each of `models`; see dim_model for their names.

    The columns population, sex, subgroup, cause_scheme and cause tell series apart. Causes are
    scaled to sum to the series with no cause, and a roll-up (sex total, subgroup all) is the mean
    of its members. `options` holds each model's own, as in {lee_carter: {jump_off: 'observed'}}.
    Without age_width, an interval ends where the next begins and the last is open. has_counts is
    false where the counts only stand for rates; cause_doubt says why a year's causes mislead.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns year,
            age, deaths, exposure, and may have age_width, population, sex, subgroup,
            cause_scheme, cause, has_counts, cause_doubt. Headings and labels may be as in an
            input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart.
        horizon: years ahead
        first_year: first year fitted; null is the earliest
        last_year: last year fitted; null is the latest
        intervals: observed, underlying or classic: what the bounds are bounds for
        options: per model: ages, years, jump-off, drift window and more
        paths: simulated paths behind each interval
        coherent_over: subgroup, sex or population: the series that a coherent model fits
            together
        seed: starts every simulation; the same seed gives the same tables
        infant_rule: andreev_kingkade, coale_demeny or none: the rule for the time lived by
            infants who die
        within_interval: hmd, constant_hazard or demography: how deaths fall within an age
            interval
        shock_years: years to treat as passing shocks; null detects them, [] allows none
        scenarios: views of your own, by name; each lands in the forecast tables as a model
        multinomial_uncertainty: hessian, bootstrap, metropolis or nuts: how a multinomial fit's
            parameters are drawn
        old_age_smoothing: kannisto smooths the oldest ages and spreads a low open group; none
            is the textbook table
        top_age: age, such as 120, to which forecasts are carried on by single ages; null keeps
            the data's
        levels: levels in percent, such as [50, 90], of further intervals to publish in
            forecast_bounds
        interest_rate: yearly rate at which annuities are discounted
        annuity_payments: payments a year of an annuity: 1, 2, 4 or 12
        annuity_timing: advance or arrears: when an annuity is paid
        saved_paths: paths of each all-cause forecast to publish in forecast_paths
        models: models to fit; a costly one runs only when named

    Returns:
        A table of the same kind as data: the keys, and population, sex, subgroup, cause_scheme,
            cause, model, year, age, birth_year, cohort_life_expectancy, lower_80, upper_80,
            lower_95, upper_95, interest_rate, annuity, annuity_lower_80, annuity_upper_80,
            annuity_lower_95, annuity_upper_95, annuity_995, interval_kind,
            share_beyond_horizon, payments_per_year, payment_timing, status, reason,
            is_reliable. A series that gives no result raises a MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.forecast_cohorts(counts)
    """

def forecast_cause_shares(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    horizon: int | None = ...,
    first_year: int | None = ...,
    last_year: Any = ...,
    intervals: str = ...,
    options: Any = ...,
    paths: int | None = ...,
    coherent_over: str = ...,
    seed: int | None = ...,
    infant_rule: str = ...,
    within_interval: str = ...,
    shock_years: Any = ...,
    scenarios: Any = ...,
    multinomial_uncertainty: str = ...,
    old_age_smoothing: str = ...,
    top_age: Any = ...,
    levels: Any = ...,
    interest_rate: float = ...,
    annuity_payments: int | None = ...,
    annuity_timing: str = ...,
    saved_paths: int | None = ...,
    models: Any = ...,
) -> Any:
    r"""Forecasts each series of a table with each of `models`; see dim_model for their names.

    The columns population, sex, subgroup, cause_scheme and cause tell series apart. Causes are
    scaled to sum to the series with no cause, and a roll-up (sex total, subgroup all) is the mean
    of its members. `options` holds each model's own, as in {lee_carter: {jump_off: 'observed'}}.
    Without age_width, an interval ends where the next begins and the last is open. has_counts is
    false where the counts only stand for rates; cause_doubt says why a year's causes mislead.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns year,
            age, deaths, exposure, and may have age_width, population, sex, subgroup,
            cause_scheme, cause, has_counts, cause_doubt. Headings and labels may be as in an
            input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart.
        horizon: years ahead
        first_year: first year fitted; null is the earliest
        last_year: last year fitted; null is the latest
        intervals: observed, underlying or classic: what the bounds are bounds for
        options: per model: ages, years, jump-off, drift window and more
        paths: simulated paths behind each interval
        coherent_over: subgroup, sex or population: the series that a coherent model fits
            together
        seed: starts every simulation; the same seed gives the same tables
        infant_rule: andreev_kingkade, coale_demeny or none: the rule for the time lived by
            infants who die
        within_interval: hmd, constant_hazard or demography: how deaths fall within an age
            interval
        shock_years: years to treat as passing shocks; null detects them, [] allows none
        scenarios: views of your own, by name; each lands in the forecast tables as a model
        multinomial_uncertainty: hessian, bootstrap, metropolis or nuts: how a multinomial fit's
            parameters are drawn
        old_age_smoothing: kannisto smooths the oldest ages and spreads a low open group; none
            is the textbook table
        top_age: age, such as 120, to which forecasts are carried on by single ages; null keeps
            the data's
        levels: levels in percent, such as [50, 90], of further intervals to publish in
            forecast_bounds
        interest_rate: yearly rate at which annuities are discounted
        annuity_payments: payments a year of an annuity: 1, 2, 4 or 12
        annuity_timing: advance or arrears: when an annuity is paid
        saved_paths: paths of each all-cause forecast to publish in forecast_paths
        models: models to fit; a costly one runs only when named

    Returns:
        A table of the same kind as data: the keys, and population, sex, subgroup, cause_scheme,
            cause, model, year, share_of_deaths, base_year, life_expectancy_gain, status,
            reason, is_reliable. A series that gives no result raises a MortalisWarning with the
            reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.forecast_cause_shares(counts)
    """

def forecast_bounds(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    horizon: int | None = ...,
    first_year: int | None = ...,
    last_year: Any = ...,
    intervals: str = ...,
    options: Any = ...,
    paths: int | None = ...,
    coherent_over: str = ...,
    seed: int | None = ...,
    infant_rule: str = ...,
    within_interval: str = ...,
    shock_years: Any = ...,
    scenarios: Any = ...,
    multinomial_uncertainty: str = ...,
    old_age_smoothing: str = ...,
    top_age: Any = ...,
    levels: Any = ...,
    interest_rate: float = ...,
    annuity_payments: int | None = ...,
    annuity_timing: str = ...,
    saved_paths: int | None = ...,
    models: Any = ...,
) -> Any:
    r"""Forecasts each series of a table with each of `models`; see dim_model for their names.

    The columns population, sex, subgroup, cause_scheme and cause tell series apart. Causes are
    scaled to sum to the series with no cause, and a roll-up (sex total, subgroup all) is the mean
    of its members. `options` holds each model's own, as in {lee_carter: {jump_off: 'observed'}}.
    Without age_width, an interval ends where the next begins and the last is open. has_counts is
    false where the counts only stand for rates; cause_doubt says why a year's causes mislead.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns year,
            age, deaths, exposure, and may have age_width, population, sex, subgroup,
            cause_scheme, cause, has_counts, cause_doubt. Headings and labels may be as in an
            input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart.
        horizon: years ahead
        first_year: first year fitted; null is the earliest
        last_year: last year fitted; null is the latest
        intervals: observed, underlying or classic: what the bounds are bounds for
        options: per model: ages, years, jump-off, drift window and more
        paths: simulated paths behind each interval
        coherent_over: subgroup, sex or population: the series that a coherent model fits
            together
        seed: starts every simulation; the same seed gives the same tables
        infant_rule: andreev_kingkade, coale_demeny or none: the rule for the time lived by
            infants who die
        within_interval: hmd, constant_hazard or demography: how deaths fall within an age
            interval
        shock_years: years to treat as passing shocks; null detects them, [] allows none
        scenarios: views of your own, by name; each lands in the forecast tables as a model
        multinomial_uncertainty: hessian, bootstrap, metropolis or nuts: how a multinomial fit's
            parameters are drawn
        old_age_smoothing: kannisto smooths the oldest ages and spreads a low open group; none
            is the textbook table
        top_age: age, such as 120, to which forecasts are carried on by single ages; null keeps
            the data's
        levels: levels in percent, such as [50, 90], of further intervals to publish in
            forecast_bounds
        interest_rate: yearly rate at which annuities are discounted
        annuity_payments: payments a year of an annuity: 1, 2, 4 or 12
        annuity_timing: advance or arrears: when an annuity is paid
        saved_paths: paths of each all-cause forecast to publish in forecast_paths
        models: models to fit; a costly one runs only when named

    Returns:
        A table of the same kind as data: the keys, and population, sex, subgroup, cause_scheme,
            cause, model, measure, interval_kind, level, year, age, estimate, lower, upper,
            status, reason, is_reliable. A series that gives no result raises a MortalisWarning
            with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.forecast_bounds(counts)
    """

def forecast_indices(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    horizon: int | None = ...,
    first_year: int | None = ...,
    last_year: Any = ...,
    intervals: str = ...,
    options: Any = ...,
    paths: int | None = ...,
    coherent_over: str = ...,
    seed: int | None = ...,
    infant_rule: str = ...,
    within_interval: str = ...,
    shock_years: Any = ...,
    scenarios: Any = ...,
    multinomial_uncertainty: str = ...,
    old_age_smoothing: str = ...,
    top_age: Any = ...,
    levels: Any = ...,
    interest_rate: float = ...,
    annuity_payments: int | None = ...,
    annuity_timing: str = ...,
    saved_paths: int | None = ...,
    models: Any = ...,
) -> Any:
    r"""Forecasts each series of a table with each of `models`; see dim_model for their names.

    The columns population, sex, subgroup, cause_scheme and cause tell series apart. Causes are
    scaled to sum to the series with no cause, and a roll-up (sex total, subgroup all) is the mean
    of its members. `options` holds each model's own, as in {lee_carter: {jump_off: 'observed'}}.
    Without age_width, an interval ends where the next begins and the last is open. has_counts is
    false where the counts only stand for rates; cause_doubt says why a year's causes mislead.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns year,
            age, deaths, exposure, and may have age_width, population, sex, subgroup,
            cause_scheme, cause, has_counts, cause_doubt. Headings and labels may be as in an
            input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart.
        horizon: years ahead
        first_year: first year fitted; null is the earliest
        last_year: last year fitted; null is the latest
        intervals: observed, underlying or classic: what the bounds are bounds for
        options: per model: ages, years, jump-off, drift window and more
        paths: simulated paths behind each interval
        coherent_over: subgroup, sex or population: the series that a coherent model fits
            together
        seed: starts every simulation; the same seed gives the same tables
        infant_rule: andreev_kingkade, coale_demeny or none: the rule for the time lived by
            infants who die
        within_interval: hmd, constant_hazard or demography: how deaths fall within an age
            interval
        shock_years: years to treat as passing shocks; null detects them, [] allows none
        scenarios: views of your own, by name; each lands in the forecast tables as a model
        multinomial_uncertainty: hessian, bootstrap, metropolis or nuts: how a multinomial fit's
            parameters are drawn
        old_age_smoothing: kannisto smooths the oldest ages and spreads a low open group; none
            is the textbook table
        top_age: age, such as 120, to which forecasts are carried on by single ages; null keeps
            the data's
        levels: levels in percent, such as [50, 90], of further intervals to publish in
            forecast_bounds
        interest_rate: yearly rate at which annuities are discounted
        annuity_payments: payments a year of an annuity: 1, 2, 4 or 12
        annuity_timing: advance or arrears: when an annuity is paid
        saved_paths: paths of each all-cause forecast to publish in forecast_paths
        models: models to fit; a costly one runs only when named

    Returns:
        A table of the same kind as data: the keys, and population, sex, subgroup, cause_scheme,
            cause, model, index_name, year, kind, estimate, lower_80, upper_80, lower_95,
            upper_95, status, reason, is_reliable. A series that gives no result raises a
            MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.forecast_indices(counts)
    """

def forecast_parameters(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    horizon: int | None = ...,
    first_year: int | None = ...,
    last_year: Any = ...,
    intervals: str = ...,
    options: Any = ...,
    paths: int | None = ...,
    coherent_over: str = ...,
    seed: int | None = ...,
    infant_rule: str = ...,
    within_interval: str = ...,
    shock_years: Any = ...,
    scenarios: Any = ...,
    multinomial_uncertainty: str = ...,
    old_age_smoothing: str = ...,
    top_age: Any = ...,
    levels: Any = ...,
    interest_rate: float = ...,
    annuity_payments: int | None = ...,
    annuity_timing: str = ...,
    saved_paths: int | None = ...,
    models: Any = ...,
) -> Any:
    r"""Forecasts each series of a table with each of `models`; see dim_model for their names.

    The columns population, sex, subgroup, cause_scheme and cause tell series apart. Causes are
    scaled to sum to the series with no cause, and a roll-up (sex total, subgroup all) is the mean
    of its members. `options` holds each model's own, as in {lee_carter: {jump_off: 'observed'}}.
    Without age_width, an interval ends where the next begins and the last is open. has_counts is
    false where the counts only stand for rates; cause_doubt says why a year's causes mislead.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns year,
            age, deaths, exposure, and may have age_width, population, sex, subgroup,
            cause_scheme, cause, has_counts, cause_doubt. Headings and labels may be as in an
            input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart.
        horizon: years ahead
        first_year: first year fitted; null is the earliest
        last_year: last year fitted; null is the latest
        intervals: observed, underlying or classic: what the bounds are bounds for
        options: per model: ages, years, jump-off, drift window and more
        paths: simulated paths behind each interval
        coherent_over: subgroup, sex or population: the series that a coherent model fits
            together
        seed: starts every simulation; the same seed gives the same tables
        infant_rule: andreev_kingkade, coale_demeny or none: the rule for the time lived by
            infants who die
        within_interval: hmd, constant_hazard or demography: how deaths fall within an age
            interval
        shock_years: years to treat as passing shocks; null detects them, [] allows none
        scenarios: views of your own, by name; each lands in the forecast tables as a model
        multinomial_uncertainty: hessian, bootstrap, metropolis or nuts: how a multinomial fit's
            parameters are drawn
        old_age_smoothing: kannisto smooths the oldest ages and spreads a low open group; none
            is the textbook table
        top_age: age, such as 120, to which forecasts are carried on by single ages; null keeps
            the data's
        levels: levels in percent, such as [50, 90], of further intervals to publish in
            forecast_bounds
        interest_rate: yearly rate at which annuities are discounted
        annuity_payments: payments a year of an annuity: 1, 2, 4 or 12
        annuity_timing: advance or arrears: when an annuity is paid
        saved_paths: paths of each all-cause forecast to publish in forecast_paths
        models: models to fit; a costly one runs only when named

    Returns:
        A table of the same kind as data: the keys, and population, sex, subgroup, cause_scheme,
            cause, model, parameter, age, year, estimate, std_error, lower_95, upper_95, status,
            reason, is_reliable. A series that gives no result raises a MortalisWarning with the
            reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.forecast_parameters(counts)
    """

def forecast_residuals(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    horizon: int | None = ...,
    first_year: int | None = ...,
    last_year: Any = ...,
    intervals: str = ...,
    options: Any = ...,
    paths: int | None = ...,
    coherent_over: str = ...,
    seed: int | None = ...,
    infant_rule: str = ...,
    within_interval: str = ...,
    shock_years: Any = ...,
    scenarios: Any = ...,
    multinomial_uncertainty: str = ...,
    old_age_smoothing: str = ...,
    top_age: Any = ...,
    levels: Any = ...,
    interest_rate: float = ...,
    annuity_payments: int | None = ...,
    annuity_timing: str = ...,
    saved_paths: int | None = ...,
    models: Any = ...,
) -> Any:
    r"""Forecasts each series of a table with each of `models`; see dim_model for their names.

    The columns population, sex, subgroup, cause_scheme and cause tell series apart. Causes are
    scaled to sum to the series with no cause, and a roll-up (sex total, subgroup all) is the mean
    of its members. `options` holds each model's own, as in {lee_carter: {jump_off: 'observed'}}.
    Without age_width, an interval ends where the next begins and the last is open. has_counts is
    false where the counts only stand for rates; cause_doubt says why a year's causes mislead.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns year,
            age, deaths, exposure, and may have age_width, population, sex, subgroup,
            cause_scheme, cause, has_counts, cause_doubt. Headings and labels may be as in an
            input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart.
        horizon: years ahead
        first_year: first year fitted; null is the earliest
        last_year: last year fitted; null is the latest
        intervals: observed, underlying or classic: what the bounds are bounds for
        options: per model: ages, years, jump-off, drift window and more
        paths: simulated paths behind each interval
        coherent_over: subgroup, sex or population: the series that a coherent model fits
            together
        seed: starts every simulation; the same seed gives the same tables
        infant_rule: andreev_kingkade, coale_demeny or none: the rule for the time lived by
            infants who die
        within_interval: hmd, constant_hazard or demography: how deaths fall within an age
            interval
        shock_years: years to treat as passing shocks; null detects them, [] allows none
        scenarios: views of your own, by name; each lands in the forecast tables as a model
        multinomial_uncertainty: hessian, bootstrap, metropolis or nuts: how a multinomial fit's
            parameters are drawn
        old_age_smoothing: kannisto smooths the oldest ages and spreads a low open group; none
            is the textbook table
        top_age: age, such as 120, to which forecasts are carried on by single ages; null keeps
            the data's
        levels: levels in percent, such as [50, 90], of further intervals to publish in
            forecast_bounds
        interest_rate: yearly rate at which annuities are discounted
        annuity_payments: payments a year of an annuity: 1, 2, 4 or 12
        annuity_timing: advance or arrears: when an annuity is paid
        saved_paths: paths of each all-cause forecast to publish in forecast_paths
        models: models to fit; a costly one runs only when named

    Returns:
        A table of the same kind as data: the keys, and population, sex, subgroup, cause_scheme,
            cause, model, year, age, fitted_rate, residual, status, reason, is_reliable. A
            series that gives no result raises a MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.forecast_residuals(counts)
    """

def forecast_paths(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    horizon: int | None = ...,
    first_year: int | None = ...,
    last_year: Any = ...,
    intervals: str = ...,
    options: Any = ...,
    paths: int | None = ...,
    coherent_over: str = ...,
    seed: int | None = ...,
    infant_rule: str = ...,
    within_interval: str = ...,
    shock_years: Any = ...,
    scenarios: Any = ...,
    multinomial_uncertainty: str = ...,
    old_age_smoothing: str = ...,
    top_age: Any = ...,
    levels: Any = ...,
    interest_rate: float = ...,
    annuity_payments: int | None = ...,
    annuity_timing: str = ...,
    saved_paths: int | None = ...,
    models: Any = ...,
) -> Any:
    r"""Forecasts each series of a table with each of `models`; see dim_model for their names.

    The columns population, sex, subgroup, cause_scheme and cause tell series apart. Causes are
    scaled to sum to the series with no cause, and a roll-up (sex total, subgroup all) is the mean
    of its members. `options` holds each model's own, as in {lee_carter: {jump_off: 'observed'}}.
    Without age_width, an interval ends where the next begins and the last is open. has_counts is
    false where the counts only stand for rates; cause_doubt says why a year's causes mislead.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns year,
            age, deaths, exposure, and may have age_width, population, sex, subgroup,
            cause_scheme, cause, has_counts, cause_doubt. Headings and labels may be as in an
            input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart.
        horizon: years ahead
        first_year: first year fitted; null is the earliest
        last_year: last year fitted; null is the latest
        intervals: observed, underlying or classic: what the bounds are bounds for
        options: per model: ages, years, jump-off, drift window and more
        paths: simulated paths behind each interval
        coherent_over: subgroup, sex or population: the series that a coherent model fits
            together
        seed: starts every simulation; the same seed gives the same tables
        infant_rule: andreev_kingkade, coale_demeny or none: the rule for the time lived by
            infants who die
        within_interval: hmd, constant_hazard or demography: how deaths fall within an age
            interval
        shock_years: years to treat as passing shocks; null detects them, [] allows none
        scenarios: views of your own, by name; each lands in the forecast tables as a model
        multinomial_uncertainty: hessian, bootstrap, metropolis or nuts: how a multinomial fit's
            parameters are drawn
        old_age_smoothing: kannisto smooths the oldest ages and spreads a low open group; none
            is the textbook table
        top_age: age, such as 120, to which forecasts are carried on by single ages; null keeps
            the data's
        levels: levels in percent, such as [50, 90], of further intervals to publish in
            forecast_bounds
        interest_rate: yearly rate at which annuities are discounted
        annuity_payments: payments a year of an annuity: 1, 2, 4 or 12
        annuity_timing: advance or arrears: when an annuity is paid
        saved_paths: paths of each all-cause forecast to publish in forecast_paths
        models: models to fit; a costly one runs only when named

    Returns:
        A table of the same kind as data: the keys, and population, sex, subgroup, cause_scheme,
            cause, model, path, year, age, death_rate, status, reason, is_reliable. A series
            that gives no result raises a MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.forecast_paths(counts)
    """

def ensemble_weights(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    horizon: int | None = ...,
    first_year: int | None = ...,
    last_year: Any = ...,
    intervals: str = ...,
    options: Any = ...,
    paths: int | None = ...,
    coherent_over: str = ...,
    seed: int | None = ...,
    infant_rule: str = ...,
    within_interval: str = ...,
    shock_years: Any = ...,
    scenarios: Any = ...,
    multinomial_uncertainty: str = ...,
    old_age_smoothing: str = ...,
    top_age: Any = ...,
    levels: Any = ...,
    interest_rate: float = ...,
    annuity_payments: int | None = ...,
    annuity_timing: str = ...,
    saved_paths: int | None = ...,
    models: Any = ...,
) -> Any:
    r"""Forecasts each series of a table with each of `models`; see dim_model for their names.

    The columns population, sex, subgroup, cause_scheme and cause tell series apart. Causes are
    scaled to sum to the series with no cause, and a roll-up (sex total, subgroup all) is the mean
    of its members. `options` holds each model's own, as in {lee_carter: {jump_off: 'observed'}}.
    Without age_width, an interval ends where the next begins and the last is open. has_counts is
    false where the counts only stand for rates; cause_doubt says why a year's causes mislead.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns year,
            age, deaths, exposure, and may have age_width, population, sex, subgroup,
            cause_scheme, cause, has_counts, cause_doubt. Headings and labels may be as in an
            input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart.
        horizon: years ahead
        first_year: first year fitted; null is the earliest
        last_year: last year fitted; null is the latest
        intervals: observed, underlying or classic: what the bounds are bounds for
        options: per model: ages, years, jump-off, drift window and more
        paths: simulated paths behind each interval
        coherent_over: subgroup, sex or population: the series that a coherent model fits
            together
        seed: starts every simulation; the same seed gives the same tables
        infant_rule: andreev_kingkade, coale_demeny or none: the rule for the time lived by
            infants who die
        within_interval: hmd, constant_hazard or demography: how deaths fall within an age
            interval
        shock_years: years to treat as passing shocks; null detects them, [] allows none
        scenarios: views of your own, by name; each lands in the forecast tables as a model
        multinomial_uncertainty: hessian, bootstrap, metropolis or nuts: how a multinomial fit's
            parameters are drawn
        old_age_smoothing: kannisto smooths the oldest ages and spreads a low open group; none
            is the textbook table
        top_age: age, such as 120, to which forecasts are carried on by single ages; null keeps
            the data's
        levels: levels in percent, such as [50, 90], of further intervals to publish in
            forecast_bounds
        interest_rate: yearly rate at which annuities are discounted
        annuity_payments: payments a year of an annuity: 1, 2, 4 or 12
        annuity_timing: advance or arrears: when an annuity is paid
        saved_paths: paths of each all-cause forecast to publish in forecast_paths
        models: models to fit; a costly one runs only when named

    Returns:
        A table of the same kind as data: the keys, and population, sex, subgroup, cause_scheme,
            cause, model, member, year, weight. A series that gives no result raises a
            MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.ensemble_weights(counts)
    """

def multinomial_diagnostics(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    horizon: int | None = ...,
    first_year: int | None = ...,
    last_year: Any = ...,
    intervals: str = ...,
    options: Any = ...,
    paths: int | None = ...,
    coherent_over: str = ...,
    seed: int | None = ...,
    infant_rule: str = ...,
    within_interval: str = ...,
    shock_years: Any = ...,
    scenarios: Any = ...,
    multinomial_uncertainty: str = ...,
    old_age_smoothing: str = ...,
    top_age: Any = ...,
    levels: Any = ...,
    interest_rate: float = ...,
    annuity_payments: int | None = ...,
    annuity_timing: str = ...,
    saved_paths: int | None = ...,
    models: Any = ...,
) -> Any:
    r"""Forecasts each series of a table with each of `models`; see dim_model for their names.

    The columns population, sex, subgroup, cause_scheme and cause tell series apart. Causes are
    scaled to sum to the series with no cause, and a roll-up (sex total, subgroup all) is the mean
    of its members. `options` holds each model's own, as in {lee_carter: {jump_off: 'observed'}}.
    Without age_width, an interval ends where the next begins and the last is open. has_counts is
    false where the counts only stand for rates; cause_doubt says why a year's causes mislead.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns year,
            age, deaths, exposure, and may have age_width, population, sex, subgroup,
            cause_scheme, cause, has_counts, cause_doubt. Headings and labels may be as in an
            input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart.
        horizon: years ahead
        first_year: first year fitted; null is the earliest
        last_year: last year fitted; null is the latest
        intervals: observed, underlying or classic: what the bounds are bounds for
        options: per model: ages, years, jump-off, drift window and more
        paths: simulated paths behind each interval
        coherent_over: subgroup, sex or population: the series that a coherent model fits
            together
        seed: starts every simulation; the same seed gives the same tables
        infant_rule: andreev_kingkade, coale_demeny or none: the rule for the time lived by
            infants who die
        within_interval: hmd, constant_hazard or demography: how deaths fall within an age
            interval
        shock_years: years to treat as passing shocks; null detects them, [] allows none
        scenarios: views of your own, by name; each lands in the forecast tables as a model
        multinomial_uncertainty: hessian, bootstrap, metropolis or nuts: how a multinomial fit's
            parameters are drawn
        old_age_smoothing: kannisto smooths the oldest ages and spreads a low open group; none
            is the textbook table
        top_age: age, such as 120, to which forecasts are carried on by single ages; null keeps
            the data's
        levels: levels in percent, such as [50, 90], of further intervals to publish in
            forecast_bounds
        interest_rate: yearly rate at which annuities are discounted
        annuity_payments: payments a year of an annuity: 1, 2, 4 or 12
        annuity_timing: advance or arrears: when an annuity is paid
        saved_paths: paths of each all-cause forecast to publish in forecast_paths
        models: models to fit; a costly one runs only when named

    Returns:
        A table of the same kind as data: the keys, and population, sex, subgroup, cause_scheme,
            cause, model, uncertainty, has_priors, base_deviance, chains, draws, r_hat,
            ess_bulk, ess_tail, divergences, acceptance, status, reason. A series that gives no
            result raises a MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.multinomial_diagnostics(counts)
    """

def forecast_catalogue(
    data: Any,
    keys: Sequence[str] | None = None,
) -> Any:
    r"""Describes the forecasting models named in `model`; the name `all` lists every one.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns model.
            Headings and labels may be as in an input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart.

    Returns:
        A table of the same kind as data: the keys, and name, label, family, description. A
            series that gives no result raises a MortalisWarning with the reason.

    Example:
        >>> mortalis.forecast_catalogue({"model": ["all"]})
    """

def gamma_interval(
    data: Any,
    keys: Sequence[str] | None = None,
) -> Any:
    r"""The 95% interval of a directly standardised rate (Fay and Feuer 1997).

    Give a row for each age group, or one for all. With w the group's weight over its exposure, its
    `rate` is w times its deaths, its `variance` w squared times its deaths, and `one_death` is w.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns rate,
            variance, one_death. Headings and labels may be as in an input file: country, Dx,
            1-4, F.
        keys: the columns for each value of which it is computed apart. By default those it has
            of population, sex, subgroup, cause_scheme, cause, year, standard, age_range.

    Returns:
        A table of the same kind as data: the keys, and rate, lower_95, upper_95. A series that
            gives no result raises a MortalisWarning with the reason.

    Example:
        >>> mortalis.gamma_interval({"rate": [0.008], "variance": [1.6e-6], "one_death": [0.0002]})
    """

def index_models(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    unit_root_test: str = ...,
) -> Any:
    r"""Unit-root tests and ARIMA candidates for an index, such as a fitted one of forecast_indices.

    The index is tested after 0, 1 and 2 differences. At the first that is stationary at 5%, each
    ARIMA with p + q <= 2 is fitted, and the one with the least BIC is chosen.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns year,
            estimate. Headings and labels may be as in an input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart. By default those it has
            of population, sex, subgroup, cause_scheme, cause, model, index_name.
        unit_root_test: adf or kpss: the test that decides how often the index is differenced

    Returns:
        A table of the same kind as data: the keys, and p, d, q, years, adf_lags, adf_statistic,
            adf_p_value, kpss_statistic, kpss_p_value, log_likelihood, aic, bic, sigma,
            ljung_box_p_value, is_chosen, status, reason, is_reliable. A series that gives no
            result raises a MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.index_models(mortalis.forecast_indices(counts, models=["lee_carter"]).query("kind == 'fitted'"))
    """

def inequality_index(
    data: Any,
    keys: Sequence[str] | None = None,
) -> Any:
    r"""The gap between the extreme groups, and the slope and relative indices of inequality.

    Give one `value` for each `subgroup_rank`, where the lowest rank is the worst off. Each figure
    is best minus worst, or best over worst. A `std_error` gives intervals. Without `exposure` the
    groups count as equal in size. Rows with no rank are left out.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns
            subgroup_rank, and may have value, std_error, exposure. Headings and labels may be
            as in an input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart. By default those it has
            of population, sex, cause_scheme, cause, year.

    Returns:
        A table of the same kind as data: the keys, and groups, gap, gap_se, gap_lower_95,
            gap_upper_95, slope_index, slope_index_se, slope_index_lower_95,
            slope_index_upper_95, relative_index, relative_index_lower_95,
            relative_index_upper_95, status, reason, is_reliable. A series that gives no result
            raises a MortalisWarning with the reason.

    Example:
        >>> mortalis.inequality_index({"subgroup_rank": [1, 2, 3], "value": [76.0, 79.5, 82.0]})
    """

def life_table(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    infant_rule: str = ...,
    within_interval: str = ...,
    old_age_smoothing: str = ...,
) -> Any:
    r"""Period life tables by the HMD protocol, and a row of `longevity` measures for each.

    Give `deaths` and `exposure` on any contiguous grid of ages, or a `death_rate` alone, which is
    taken as it is. A NULL `age_width` marks the open age; with no widths at all, the exposure shows
    whether the last age is open. An `ax` within its interval replaces the rule's.
    Each `sex` of a group gets its own table; as in the HMD, they share the age from which rates are
    smoothed. Where no table can be built, the row of `longevity` says why.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns age,
            and may have deaths, exposure, death_rate, age_width, sex, ax, open_growth,
            counts_status, counts_reason, has_counts. Headings and labels may be as in an input
            file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart. By default those it has
            of population, subgroup, cause_scheme, cause, model, year.
        infant_rule: andreev_kingkade, coale_demeny or none: the rule for the time lived by
            infants who die
        within_interval: hmd, constant_hazard or demography: how deaths fall within an age
            interval
        old_age_smoothing: kannisto smooths the oldest ages and spreads a low open group; none
            is the textbook table

    Returns:
        A table of the same kind as data: the keys, and sex, age, age_width, mx, ax, qx, lx, dx,
            person_years, person_years_above, ex, is_corrected, ex_se, is_fitted, life_lost,
            status, reason, is_reliable. A series that gives no result raises a MortalisWarning
            with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.life_table(counts)
    """

def longevity(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    infant_rule: str = ...,
    within_interval: str = ...,
    old_age_smoothing: str = ...,
) -> Any:
    r"""Period life tables by the HMD protocol, and a row of `longevity` measures for each.

    Give `deaths` and `exposure` on any contiguous grid of ages, or a `death_rate` alone, which is
    taken as it is. A NULL `age_width` marks the open age; with no widths at all, the exposure shows
    whether the last age is open. An `ax` within its interval replaces the rule's.
    Each `sex` of a group gets its own table; as in the HMD, they share the age from which rates are
    smoothed. Where no table can be built, the row of `longevity` says why.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns age,
            and may have deaths, exposure, death_rate, age_width, sex, ax, open_growth,
            counts_status, counts_reason, has_counts. Headings and labels may be as in an input
            file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart. By default those it has
            of population, subgroup, cause_scheme, cause, model, year.
        infant_rule: andreev_kingkade, coale_demeny or none: the rule for the time lived by
            infants who die
        within_interval: hmd, constant_hazard or demography: how deaths fall within an age
            interval
        old_age_smoothing: kannisto smooths the oldest ages and spreads a low open group; none
            is the textbook table

    Returns:
        A table of the same kind as data: the keys, and sex, first_age, last_age,
            life_expectancy, life_expectancy_se, lower_95, upper_95, life_expectancy_65,
            lower_quartile_age, median_age, upper_quartile_age, modal_age, smoothed_modal_age,
            lifespan_disparity, entropy, gini, deaths, exposure, open_age, fitted_from_age,
            closing, is_reliable, status, reason, age_end. A series that gives no result raises
            a MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.longevity(counts)
    """

def linear_trend(
    data: Any,
    keys: Sequence[str] | None = None,
) -> Any:
    r"""The yearly change in `value` by least squares, with its 95% interval.

    The interval is from the scatter about the line, and no narrower than `std_error` implies.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns year,
            and may have value, std_error. Headings and labels may be as in an input file:
            country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart. By default those it has
            of population, sex, subgroup, cause_scheme, cause.

    Returns:
        A table of the same kind as data: the keys, and first_year, last_year, years, mean,
            slope, slope_se, lower_95, upper_95. A series that gives no result raises a
            MortalisWarning with the reason.

    Example:
        >>> mortalis.linear_trend({"year": [2000, 2001, 2002, 2003], "value": [1.0, 1.4, 2.1, 2.4]})
    """

def meta_analysis(
    data: Any,
    keys: Sequence[str] | None = None,
) -> Any:
    r"""The random-effects mean of estimates, Cochran's test that they are equal, and a slope on `x`.

    Without `std_error` the weights are equal. Where each row has a `year` of its own, the slope's
    interval allows for correlation from one year to the next.
    Rows with no estimate are left out.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns
            estimate, and may have std_error, x, year. Headings and labels may be as in an input
            file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart. By default those it has
            of population, sex, subgroup, cause_scheme, cause, form.

    Returns:
        A table of the same kind as data: the keys, and estimates, mean, mean_lower_95,
            mean_upper_95, between_sd, q_statistic, p_value, slope, slope_lower_95,
            slope_upper_95, slope_p_value. A series that gives no result raises a
            MortalisWarning with the reason.

    Example:
        >>> mortalis.meta_analysis({"estimate": [0.10, 0.12, 0.11], "std_error": [0.01, 0.02, 0.01]})
    """

def revision_break(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    fewest_deaths: int | None = ...,
) -> Any:
    r"""The jump in a cause's deaths at a change of coding, against its trend on both sides.

    Give a row for each `year` near `change_year`, the first year of the new coding, with the
    `expected_deaths` that the population's size and ages alone would give.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns year,
            change_year, deaths, expected_deaths. Headings and labels may be as in an input
            file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart. By default those it has
            of population, sex, subgroup, cause_scheme, cause, change_year.
        fewest_deaths: no break is fitted if a year has fewer deaths

    Returns:
        A table of the same kind as data: the keys, and years_fitted, status, reason, ratio,
            lower_95, upper_95, is_break. A series that gives no result raises a MortalisWarning
            with the reason.

    Example:
        >>> mortalis.revision_break({"year": [1993, 1994, 1995, 1996, 1997, 1998], "change_year": [1996] * 6, "deaths": [410, 395, 402, 520, 508, 515], "expected_deaths": [450] * 6})
    """

def safe_age_bands(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    min_cell_deaths: int | None = ...,
) -> Any:
    r"""Bands of ages in which every sex, subgroup and year has `min_cell_deaths` deaths or more.

    Each row gets its `band`, named by its first age. The band is NULL in a series and year that is
    too thin to publish. Where `exposure` shows that nobody joins or leaves a series, it is NULL in
    the next year too, which would give the withheld deaths away.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns age,
            and may have deaths, exposure, year, sex, subgroup. Headings and labels may be as in
            an input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart. By default those it has
            of population.
        min_cell_deaths: publishes no cell with fewer deaths than this

    Returns:
        A table of the same kind as data: the keys, and sex, subgroup, year, age, band. A series
            that gives no result raises a MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.safe_age_bands(counts)
    """

def screening(
    data: Any,
    keys: Sequence[str] | None = None,
) -> Any:
    r"""Whether each year's counts can be believed, beside the ages and years around them.

    Give a whole series of `deaths` and `exposure`. It finds years that are empty, unfinished or
    counted twice, impossible cells, and age groups that vanish, collapse or spike, and deaths that
    are under-registered throughout. Wars and pandemics pass. Both sexes together inherit the doubts
    of each. `open_growth` is the yearly growth of an open age group that starts below 95;
    life tables open below 85 allow for it.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns age,
            and may have year, sex, cause, age_width, deaths, exposure. Headings and labels may
            be as in an input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart. By default those it has
            of population, subgroup, cause_scheme.

    Returns:
        A table of the same kind as data: the keys, and sex, year, status, reason, is_reliable,
            open_growth. A series that gives no result raises a MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.screening(counts)
    """

def segmented_trend(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    max_breaks: int | None = ...,
    min_breaks: int | None = ...,
    skip_shocks: bool = ...,
    independent_errors: bool = ...,
) -> Any:
    r"""Fits a continuous broken line to `life_expectancy` by `year`, with its breaks chosen by BIC.

    One row for each segment; `break_year` starts it. Years may have gaps, and NULLs are left out.
    So are years far below the local trend, unless `skip_shocks` is false. Intervals are widened
    where residuals are autocorrelated, unless `independent_errors` is true.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns year,
            and may have life_expectancy. Headings and labels may be as in an input file:
            country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart. By default those it has
            of population, sex, subgroup, cause_scheme, cause.
        max_breaks: most breaks in a trend of life expectancy
        min_breaks: fewest breaks in the trend
        skip_shocks: leaves out years far below the local trend, such as wars and pandemics
        independent_errors: does not widen the intervals where residuals are autocorrelated

    Returns:
        A table of the same kind as data: the keys, and segment, first_year, last_year, slope,
            slope_se, lower_95, upper_95, break_year, break_se, break_lower_95, break_upper_95,
            start_life_expectancy, end_life_expectancy, residual_sum_of_squares,
            residual_autocorrelation, bic, status, reason, is_reliable. A series that gives no
            result raises a MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.segmented_trend(mortalis.longevity(counts))
    """

def small_area_longevity(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    infant_rule: str = ...,
    within_interval: str = ...,
    old_age_smoothing: str = ...,
    with_direct: bool = ...,
) -> Any:
    r"""Life expectancy of each `population` and `subgroup`, borrowing strength from the others.

    Give all the areas together, for one year or many; their age groups may differ. Populations
    borrow from populations and are ranked among them. Subgroups borrow from subgroups, and are
    ranked within their population. `with_direct` adds each area's own life table's figure.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns age,
            deaths, exposure, and may have population, subgroup, year, age_width, sex,
            has_counts, counts_status, counts_reason. Headings and labels may be as in an input
            file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart. By default those it has
            of sex.
        infant_rule: andreev_kingkade, coale_demeny or none: the rule for the time lived by
            infants who die
        within_interval: hmd, constant_hazard or demography: how deaths fall within an age
            interval
        old_age_smoothing: kannisto smooths the oldest ages and spreads a low open group; none
            is the textbook table
        with_direct: adds the life expectancy from each area's own counts alone

    Returns:
        A table of the same kind as data: the keys, and population, subgroup, year, first_age,
            life_expectancy, life_expectancy_se, lower_95, upper_95, own_weight,
            direct_life_expectancy, direct_lower_95, direct_upper_95, direct_status, rank,
            rank_lower_95, rank_upper_95, areas_ranked, status, reason, is_reliable. A series
            that gives no result raises a MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.small_area_longevity(counts)
    """

def smoothed_rates(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    criterion: str = ...,
    overdispersion: bool = ...,
    infants_apart: bool = ...,
    lambda_age: Any = ...,
    lambda_year: Any = ...,
) -> Any:
    r"""Smooths death rates over age and year with two-dimensional Poisson P-splines.

    `smoothed_rates` has a rate and its 95% interval for each cell that has exposure, and
    `smoothing_fits` the penalties. A lambda that is not given is chosen by `criterion`.
    `overdispersion` allows for deaths that vary more than Poisson counts do: it widens the
    intervals, and fits years of shock apart. `infants_apart` keeps age 0 out of the smoothing over
    age, and lets the curve bend more in youth. Counts that cannot be believed get no weight; for a
    `cause` they are found from `all_cause_deaths`, if that is given. Where `has_counts` is false
    the counts are only weights, and no interval is given.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns age,
            deaths, exposure, and may have year, age_width, cause, all_cause_deaths,
            cause_doubt, has_counts, counts_status, counts_reason, sex. Headings and labels may
            be as in an input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart. By default those it has
            of population, sex, subgroup, cause_scheme, cause.
        criterion: bic or aic: chooses the P-spline penalties
        overdispersion: allows for more noise than Poisson counts have
        infants_apart: fits age 0 apart from the smooth curve over the other ages
        lambda_age: the penalty over age; null lets the criterion choose it
        lambda_year: the penalty over years; null lets the criterion choose it

    Returns:
        A table of the same kind as data: the keys, and year, age, age_width, death_rate,
            lower_95, upper_95, is_shock, status, reason, is_reliable. A series that gives no
            result raises a MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.smoothed_rates(counts)
    """

def smoothing_fits(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    criterion: str = ...,
    overdispersion: bool = ...,
    infants_apart: bool = ...,
    lambda_age: Any = ...,
    lambda_year: Any = ...,
) -> Any:
    r"""Smooths death rates over age and year with two-dimensional Poisson P-splines.

    `smoothed_rates` has a rate and its 95% interval for each cell that has exposure, and
    `smoothing_fits` the penalties. A lambda that is not given is chosen by `criterion`.
    `overdispersion` allows for deaths that vary more than Poisson counts do: it widens the
    intervals, and fits years of shock apart. `infants_apart` keeps age 0 out of the smoothing over
    age, and lets the curve bend more in youth. Counts that cannot be believed get no weight; for a
    `cause` they are found from `all_cause_deaths`, if that is given. Where `has_counts` is false
    the counts are only weights, and no interval is given.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns age,
            deaths, exposure, and may have year, age_width, cause, all_cause_deaths,
            cause_doubt, has_counts, counts_status, counts_reason, sex. Headings and labels may
            be as in an input file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart. By default those it has
            of population, sex, subgroup, cause_scheme, cause.
        criterion: bic or aic: chooses the P-spline penalties
        overdispersion: allows for more noise than Poisson counts have
        infants_apart: fits age 0 apart from the smooth curve over the other ages
        lambda_age: the penalty over age; null lets the criterion choose it
        lambda_year: the penalty over years; null lets the criterion choose it

    Returns:
        A table of the same kind as data: the keys, and first_year, last_year, lambda_age,
            lambda_year, effective_dimension, deviance, dispersion, bic, aic, cells, status,
            reason, is_reliable. A series that gives no result raises a MortalisWarning with the
            reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.smoothing_fits(counts)
    """

def subgroup_backtests(
    data: Any,
    keys: Sequence[str] | None = None,
    *,
    horizon: int | None = ...,
    first_year: int | None = ...,
    last_year: Any = ...,
    intervals: str = ...,
    options: Any = ...,
    paths: int | None = ...,
    coherent_over: str = ...,
    seed: int | None = ...,
    infant_rule: str = ...,
    within_interval: str = ...,
    shock_years: Any = ...,
    scenarios: Any = ...,
    multinomial_uncertainty: str = ...,
    old_age_smoothing: str = ...,
    top_age: Any = ...,
    levels: Any = ...,
) -> Any:
    r"""Holds out each subgroup's last `horizon` years, and compares forecasts of life expectancy.

    The approaches are its own Lee-Carter, Li-Lee over the subgroups, the ensemble, and the
    Lee-Carter forecast of the whole population, which is the subgroup `all`. As Kallestrup-Lamb and
    Rosenskjold do, Lee-Carter and Li-Lee are fitted to smoothed rates and to life expectancy.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns year,
            age, deaths, exposure, and may have age_width, population, sex, subgroup,
            cause_scheme, cause, has_counts. Headings and labels may be as in an input file:
            country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart.
        horizon: years ahead
        first_year: first year fitted; null is the earliest
        last_year: last year fitted; null is the latest
        intervals: observed, underlying or classic: what the bounds are bounds for
        options: per model: ages, years, jump-off, drift window and more
        paths: simulated paths behind each interval
        coherent_over: subgroup, sex or population: the series that a coherent model fits
            together
        seed: starts every simulation; the same seed gives the same tables
        infant_rule: andreev_kingkade, coale_demeny or none: the rule for the time lived by
            infants who die
        within_interval: hmd, constant_hazard or demography: how deaths fall within an age
            interval
        shock_years: years to treat as passing shocks; null detects them, [] allows none
        scenarios: views of your own, by name; each lands in the forecast tables as a model
        multinomial_uncertainty: hessian, bootstrap, metropolis or nuts: how a multinomial fit's
            parameters are drawn
        old_age_smoothing: kannisto smooths the oldest ages and spreads a low open group; none
            is the textbook table
        top_age: age, such as 120, to which forecasts are carried on by single ages; null keeps
            the data's
        levels: levels in percent, such as [50, 90], of further intervals to publish in
            forecast_bounds

    Returns:
        A table of the same kind as data: the keys, and population, sex, subgroup, approach,
            origin, years, mean_squared_error, bias, status, reason, is_reliable. A series that
            gives no result raises a MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.subgroup_backtests(counts.rename(columns={"sex": "subgroup"}))
    """

def ungroup(
    data: Any,
    keys: Sequence[str] | None = None,
) -> Any:
    r"""Splits deaths, and exposure if given, from age groups into single ages up to 110 and over.

    It uses the penalised composite link model. Each group's totals are kept exactly, so a group
    with no deaths stays at zero, and small counts can step at the edges of groups. An open group
    with exposure is spread along a logistic curve, as in life tables and forecasts.

    Arguments:
        data: a pandas, Polars or Arrow table, or a dict of columns. It needs the columns age,
            deaths, and may have exposure, age_width. Headings and labels may be as in an input
            file: country, Dx, 1-4, F.
        keys: the columns for each value of which it is computed apart. By default those it has
            of population, sex, subgroup, cause_scheme, cause, year.

    Returns:
        A table of the same kind as data: the keys, and age, age_width, deaths, exposure,
            death_rate, status, reason, is_reliable. A series that gives no result raises a
            MortalisWarning with the reason.

    Example:
        >>> counts = mortalis.demo_counts()
        >>> mortalis.ungroup(counts)
    """
