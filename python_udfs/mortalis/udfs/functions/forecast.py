"""The forecast UDF: every model's results, from one call."""

import dataclasses
import itertools
import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from mortalis.errors import MortalisError
from mortalis.methods import verdict
from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting import pipeline
from mortalis.methods.forecasting.inputs.preparation import Prepared
from mortalis.methods.forecasting.inputs.surface import Counts, Key, NominalCounts
from mortalis.methods.forecasting.interface import ForecastSettings, failure_of, grouped, require
from mortalis.methods.forecasting.models import catalogue, configured, with_scenarios
from mortalis.methods.forecasting.summaries.result import Forecast
from mortalis.methods.forecasting.time_series import arima, diagnostics
from mortalis.methods.numerics.sorting import starts_run
from mortalis.methods.verdict import Verdict, Verdicts, Withheld
from mortalis.udfs import regrouping
from mortalis.udfs.batch import Arrays, Batch, Rows, rows
from mortalis.udfs.forecast_tables import TABLES, Summaries, Table, tables_of
from mortalis.udfs.registry import SERIES, NoOptions, columns, udf

COUNTS = columns(year=int, age=int, deaths=float, exposure=float)
SERIES_INPUT = columns(age_width=int, **dict.fromkeys(SERIES, str), has_counts=bool)
SERIES_ORDER = (*SERIES, "year", "age")

_PAYMENTS = (1, 2, 4, 12)

_FEW_YEARS = 0.1  # as a share of all


@dataclass(frozen=True, kw_only=True)
class ForecastOptions(Summaries, ForecastSettings):
    models: list[str] = field(default_factory=lambda: ["ensemble", "lee_carter"])

    def __post_init__(self) -> None:
        super().__post_init__()
        require("interest_rate", self.interest_rate, -0.05, 1)
        require("forecast_saved_paths", self.saved_paths, 0, self.paths)
        if self.annuity_payments not in _PAYMENTS:
            raise MortalisError(
                f"The setting 'annuity_payments' cannot be {self.annuity_payments}. "
                "Give 1, 2, 4 or 12 payments a year."
            )
        names = with_scenarios(self.models, self)
        for name in (*names, *self.options):
            model, _ = configured(name, self)
            if model.check is not None and name in names:
                model.check(self)


@udf(
    required=COUNTS,
    optional=SERIES_INPUT | columns(cause_doubt=str),
    returns={
        name: columns(**dict.fromkeys(SERIES, str), model=str) | kinds
        for name, kinds in TABLES.items()
    },
    keys=(),
    var_prefix="forecast_",
    chunk_rows=20_000,
    order=SERIES_ORDER,
)
def forecast(batch: Batch, options: ForecastOptions) -> Iterator[Rows]:
    """Forecasts each series of a table with each of `models`; see dim_model for their names.

    The columns population, sex, subgroup, cause_scheme and cause tell series apart. Causes are
    scaled to sum to the series with no cause, and a roll-up (sex total, subgroup all) is the mean
    of its members. `options` holds each model's own, as in {lee_carter: {jump_off: 'observed'}}.
    Without age_width, an interval ends where the next begins and the last is open. has_counts is
    false where the counts only stand for rates; cause_doubt says why a year's causes mislead.
    """
    for group, data in batch.groups():
        places = _places(data)
        doubts = {key: _cause_doubt(data, at, options) for key, at in places.items()}
        for key, at in places.items():
            if key.is_cause and doubts[key] == verdict.OK:
                places[key], doubts[key] = _without_doubted_years(data, at)
        series = _series(data, places)
        prepared: Prepared = {}
        for name in with_scenarios(options.models, options):
            chosen = json.dumps(dataclasses.asdict(configured(name, options)[1]))
            outcomes = pipeline.forecast(name, series, options, for_cohorts=True, prepared=prepared)
            for _, family in itertools.groupby(outcomes, _family):
                for key, (table, values) in _published(family, doubts, options):
                    own = values | {"options": chosen} if table == "forecast_fits" else values
                    where = own.pop("where", None)
                    yield rows(group, key._asdict(), own, model=name, table=table, where=where)


def _family(outcome: tuple[Key, Forecast | Withheld]) -> object:
    key, found = outcome
    return key.all_causes if isinstance(found, Forecast) else (key, "alone")


def _published(
    family: Iterable[tuple[Key, Forecast | Withheld]],
    doubts: Mapping[Key, Verdict],
    options: ForecastOptions,
) -> list[tuple[Key, Table]]:
    """The rows of a series and its causes. If one cannot be published, none is, so sums hold."""
    found: list[tuple[Key, Table]] = []
    keys, failure = [], None
    for key, outcome in family:
        keys.append(key)
        try:
            if isinstance(outcome, Withheld):
                raise outcome
            found += [(key, table) for table in tables_of(outcome, doubts[key], options)]
        except Exception as error:
            failure = failure or failure_of(error)
    return found if failure is None else [(k, ("forecast_fits", failure.columns)) for k in keys]


def _cause_doubt(data: Arrays, at: Ints, options: ForecastSettings) -> Verdict:
    """The doubt about the causes of the last year that a forecast may see."""
    seen = at[data["year"][at] <= (options.last_year or np.inf)]
    doubt = data["cause_doubt"][seen[-1]] if len(seen) else None
    return Verdict("ill_defined", doubt) if doubt else verdict.OK


def _without_doubted_years(data: Arrays, at: Ints) -> tuple[Ints, Verdict]:
    """A cause's rows less those of a few years whose causes mislead, and a note if any went."""
    is_doubted = data["cause_doubt"][at].astype(bool)
    if not 0 < np.count_nonzero(is_doubted) / len(at) <= _FEW_YEARS:
        return at, verdict.OK
    listed = ", ".join(f"{year:.0f}" for year in np.unique(data["year"][at[is_doubted]]))
    reason = data["cause_doubt"][at[is_doubted][-1]]
    return at[~is_doubted], Verdict("ok", f"The causes of {listed} were left out. {reason}")


@dataclass(frozen=True)
class IndexModelOptions:
    unit_root_test: arima.UnitRootTest = "adf"


@udf(
    required=columns(year=int, estimate=float),
    returns=columns(diagnostics.Candidate, Verdicts),
    keys=(*SERIES, "model", "index_name"),
    chunk_rows=500,
)
def index_models(batch: Batch, options: IndexModelOptions) -> Iterator[Rows]:
    """Unit-root tests and ARIMA candidates for an index, such as a fitted one of forecast_indices.

    The index is tested after 0, 1 and 2 differences. At the first that is stationary at 5%, each
    ARIMA with p + q <= 2 is fitted, and the one with the least BIC is chosen.
    """
    for group, data in batch.groups():
        is_known = np.isfinite(data["year"]) & np.isfinite(data["estimate"])
        years, index = data["year"][is_known].astype(int), data["estimate"][is_known]
        try:
            if (np.diff(years) == 0).any():
                raise Withheld("bad_years", "A year has several rows.")
            found = list(diagnostics.candidates(index, years, options.unit_root_test))
        except Exception as error:
            yield rows(group, failure_of(error).columns, years=len(years))
            continue
        yield from (rows(group, candidate, verdict.OK.columns) for candidate in found)


@udf(
    required=columns(model=str),
    returns=columns(name=str, label=str, family=str, description=str),
    keys=(),
)
def forecast_catalogue(batch: Batch, options: NoOptions) -> Iterator[Rows]:
    """Describes the forecasting models named in `model`; the name `all` lists every one."""
    for group, data in batch.groups():
        for name, model in catalogue().items():
            if {name, "all"} & set(data["model"]):
                yield rows(
                    group,
                    name=name,
                    label=model.label,
                    family=model.family,
                    description=model.description,
                )


def series_of(data: Arrays) -> dict[Key, Counts]:
    """A group's rows, sorted by `SERIES_ORDER`, as series. A NULL key takes its default."""
    return _series(data, _places(data))


def _places(data: Arrays) -> dict[Key, Ints]:
    """The positions of each series' rows, which are sorted by series, year and age."""
    starts = starts_run(*(regrouping.codes(data[name]) for name in SERIES)).nonzero()[0]
    places: dict[Key, Ints] = {}
    for start, stop in itertools.pairwise([*starts, len(data["year"])]):
        labels = {name: data[name][start] for name in SERIES if data[name][start] is not None}
        key, at = Key(**labels), np.arange(start, stop)
        if key in places:  # some of its rows name a default, and others leave it NULL
            at = np.append(places[key], at)
            at = at[np.lexsort((data["age"][at], data["year"][at]))]
        places[key] = at
    return places


def _series(data: Arrays, places: Mapping[Key, Ints]) -> dict[Key, Counts]:
    widths = _widths(data, places)
    series = {}
    for key, at in places.items():
        kind = NominalCounts if (data["has_counts"][at] == 0).any() else Counts
        series[key] = kind(**{name: data[name][at] for name in COUNTS}, age_width=widths[at])
    return series


def _widths(data: Arrays, places: Mapping[Key, Ints]) -> Floats:
    """Each row's age_width, as given or inferred. A cause's top age is read as all causes' is."""
    widths = np.empty(len(data["year"]))
    for keys in grouped(places, "cause_scheme", "cause"):
        at = np.concatenate([places[key] for key in keys])
        own = {name: data[name][at] for name in (*COUNTS, "age_width")}
        own["series"] = np.repeat(np.arange(len(keys)), [len(places[key]) for key in keys])
        batch = Batch(own, np.array([0, len(at)]))
        widths[at] = regrouping.with_widths(batch, "series", "year")["age_width"]
    return widths
