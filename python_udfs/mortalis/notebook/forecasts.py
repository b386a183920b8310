"""A forecast that is fitted once, and then read in any of its tables."""

from collections.abc import Mapping, Sequence
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from mortalis.errors import MortalisError
from mortalis.frames import calling, libraries, options_of
from mortalis.notebook import plots
from mortalis.udfs.registry import registry
from mortalis.warehouse import quoted

_PREFIX = "forecast_"
_SERIES = ("population", "sex", "subgroup")


class Forecast:
    """The result of `fit_forecast`.

    Each table of the warehouse's forecasts is an attribute, without its prefix: `life_expectancy`,
    `rates`, `fits`, `parameters`, `cohorts` and so on. `tables` holds them all, by name.
    """

    def __init__(
        self,
        tables: Mapping[str, pa.Table],
        counts: pa.Table,
        options: Any,
        library: str,
        keys: Sequence[str] = (),
    ) -> None:
        self._tables, self._counts, self._options, self._library = tables, counts, options, library
        self._own_keys = [key for key in keys if key not in _SERIES]

    @property
    def tables(self) -> dict[str, Any]:
        """Every result table, under its name in the warehouse."""
        return {name: libraries.from_arrow(t, self._library) for name, t in self._tables.items()}

    def __getattr__(self, name: str) -> Any:
        for table in (name, _PREFIX + name):
            if not name.startswith("_") and table in self._tables:
                return libraries.from_arrow(self._tables[table], self._library)
        raise AttributeError(
            f"A forecast has no table {name!r}. It has {', '.join(self._names())}."
        )

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._names()]

    def __repr__(self) -> str:
        table = libraries.from_arrow(self._summary(), "pandas").drop(columns="reason")
        return f"Forecast of life expectancy\n{table.round(1).to_string(index=False, max_rows=20)}"

    def summary(self) -> Any:
        """A row for each series and model: its status, and life expectancy in the last year."""
        return libraries.from_arrow(self._summary(), self._library)

    def plot(self, age: int | None = None, model: str | None = None) -> plots.Plot:
        """Observed and forecast life expectancy at `age`, by `model`. None is the first."""
        model = model or self._options.models[0]
        forecast = self._tables["forecast_life_expectancy"].filter(pc.field("model") == model)
        if not len(forecast):
            raise MortalisError(f"There is no forecast by {model!r}. summary() has each status.")
        function, counts = registry()["life_table"], self._counts
        if "cause" in counts.column_names:  # a life table is of all causes
            counts = counts.filter((pc.field("cause") == "all") | pc.field("cause").is_null())
        rules = {name: getattr(self._options, name) for name in ("infant_rule", "within_interval")}
        keys = None
        if self._own_keys:
            keys = [*self._own_keys, *(k for k in function.keys if k in counts.column_names)]
        observed = calling.results(function, counts, keys, options_of(function, rules))
        series = [*self._own_keys, *_SERIES]
        return plots.life_expectancy(observed["life_table"], forecast, age, series)

    def _names(self) -> list[str]:
        return [name.removeprefix(_PREFIX) for name in self._tables]

    def _summary(self) -> pa.Table:
        import duckdb

        keys = ", ".join(map(quoted, [*self._own_keys, *_SERIES, "model"]))
        with duckdb.connect() as connection:
            connection.register("fits", self._tables["forecast_fits"])
            connection.register("expectancy", self._tables["forecast_life_expectancy"])
            return connection.sql(f"""
                with last as (
                    from expectancy
                    qualify row_number() over (
                        partition by {keys} order by year desc, age
                    ) = 1
                )
                select {keys}, last.year, last.age,
                    life_expectancy, lower_95, upper_95, fits.status, fits.reason
                from fits left join last using ({keys})
                where fits.cause = 'all'
                order by all
            """).to_arrow_table()


def fit_forecast(counts: Any, keys: Sequence[str] | None = None, **options: Any) -> Forecast:
    """Forecasts each series of `counts` once, and gives all of the result tables together.

    Arguments:
        counts: a table with year, age, deaths and exposure, as `read` or `demo_counts` give.
        keys: your own columns that tell series apart, such as ["fund"]. Population, sex and
            subgroup always do.
        options: those of `forecast_rates`, such as models=["lee_carter"] and horizon=20.

    Example:
        >>> forecast = mortalis.fit_forecast(mortalis.demo_counts(), horizon=20)
        >>> forecast.summary()
        >>> forecast.life_expectancy
        >>> forecast.plot()
    """
    function, table = registry()["forecast"], libraries.to_arrow(counts)
    chosen = options_of(function, options)
    named = [keys] if isinstance(keys, str) else list(keys or ())
    tables = calling.results(function, table, named or None, chosen)
    calling.warn_of_missing(tables, "fit_forecast")
    return Forecast(tables, table, chosen, libraries.library_of(counts), named)
