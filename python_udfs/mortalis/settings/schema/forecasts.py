"""Forecasts."""

from typing import Any, Literal

from mortalis.settings.setting import Setting, Whole

SETTINGS = [
    Setting(
        "forecast_models",
        list[str],
        ["ensemble", "lee_carter"],
        "models to fit; a costly one runs only when named",
    ),
    Setting("forecast_horizon", Whole, 30, "years ahead"),
    Setting("forecast_first_year", Whole | None, 1950, "first year fitted; null is the earliest"),
    Setting("forecast_last_year", Whole | None, None, "last year fitted; null is the latest"),
    Setting(
        "forecast_intervals",
        str,
        "observed",
        "observed, underlying or classic: what the bounds are bounds for",
    ),
    Setting(
        "forecast_options",
        dict[str, Any],
        {},
        "per model: ages, years, jump-off, drift window and more",
    ),
    Setting("forecast_paths", Whole, 500, "simulated paths behind each interval"),
    Setting(
        "forecast_saved_paths",
        Whole,
        0,
        "paths of each all-cause forecast to publish in forecast_paths",
    ),
    Setting(
        "forecast_levels",
        list[float],
        [],
        "levels in percent, such as [50, 90], of further intervals to publish in forecast_bounds",
    ),
    Setting(
        "forecast_top_age",
        Whole | None,
        None,
        "age, such as 120, to which forecasts are carried on by single ages; null keeps the data's",
    ),
    Setting(
        "index_models_for",
        Literal["main", "all", "none"],
        "main",
        "indices to test in index_models: all, none, or main, those of whole populations and of "
        "multinomial and ARIMA fits",
    ),
    Setting("annuity_payments", Whole, 1, "payments a year of an annuity: 1, 2, 4 or 12"),
    Setting("annuity_timing", str, "advance", "advance or arrears: when an annuity is paid"),
    Setting(
        "coherent_over",
        str,
        "sex",
        "subgroup, sex or population: the series that a coherent model fits together",
    ),
    Setting("interest_rate", float, 0.02, "yearly rate at which annuities are discounted"),
    Setting(
        "multinomial_uncertainty",
        str,
        "hessian",
        "hessian, bootstrap, metropolis or nuts: how a multinomial fit's parameters are drawn",
    ),
]
