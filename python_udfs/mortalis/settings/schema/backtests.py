"""Backtests, shocks and scenarios."""

from typing import Any

from mortalis.settings.setting import Setting, Whole

SETTINGS = [
    Setting(
        "backtest_origins",
        list[Whole] | None,
        None,
        "years from which backtests forecast; null picks two, [] turns backtests off",
        wanted="years, such as [2000, 2010]",
    ),
    Setting("backtest_horizon", Whole, 10, "years scored after each origin"),
    Setting(
        "shock_years",
        list[Whole] | None,
        None,
        "years to treat as passing shocks; null detects them, [] allows none",
        wanted="years, such as [2020, 2021]",
    ),
    Setting(
        "scenarios",
        dict[str, dict[str, Any]],
        {},
        "views of your own, by name; each lands in the forecast tables as a model",
        wanted="a mapping, such as {slow: {long_term_rate: 0.005}}",
    ),
]
