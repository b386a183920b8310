"""What a forecasting model is given, and what it supplies."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mortalis.errors import MortalisError
from mortalis.methods.arrays import Floats, Ints, Texts
from mortalis.methods.forecasting.inputs import thin_counts
from mortalis.methods.forecasting.inputs.sparse_causes import with_trend
from mortalis.methods.forecasting.inputs.surface import Key, Surface
from mortalis.methods.life_tables.life_table import Convention, InfantRule, WithinInterval
from mortalis.methods.verdict import Withheld

Paths = NDArray[np.float32]
IntervalKind = Literal["observed", "underlying", "classic"]


def require(name: str, value: float | None, least: float, most: float) -> None:
    """Refuses a setting outside its range."""
    if value is not None and not least <= value <= most:
        raise MortalisError(f"The setting {name!r} cannot be {value}. Give {least} to {most}.")


@dataclass(frozen=True, kw_only=True)
class ForecastSettings:
    """The settings that all models share. `options` holds each model's own, by its name.

    `levels` are those of further intervals, in percent. A `top_age` carries the published rates
    on to that age, by single ages.
    """

    horizon: int = 30
    first_year: int | None = 1950
    last_year: int | None = None
    intervals: IntervalKind = "observed"
    options: dict[str, dict[str, Any]] = field(default_factory=dict)
    paths: int = 500
    coherent_over: Literal["subgroup", "sex", "population"] = "sex"
    seed: int = 1
    infant_rule: InfantRule = "andreev_kingkade"
    within_interval: WithinInterval = "hmd"
    shock_years: list[int] | None = None
    scenarios: dict[str, dict[str, Any]] = field(default_factory=dict)
    multinomial_uncertainty: Literal["hessian", "bootstrap", "metropolis", "nuts"] = "hessian"
    old_age_smoothing: Literal["kannisto", "none"] = "kannisto"
    top_age: int | None = None
    levels: list[float] = field(default_factory=list)

    def __post_init__(self) -> None:
        require("forecast_horizon", self.horizon, 1, 200)
        require("forecast_paths", self.paths, 2, 100_000)
        require("forecast_top_age", self.top_age, 100, 130)
        for level in self.levels:
            require("forecast_levels", level, 1, 99.9)
        if (self.first_year or -np.inf) > (self.last_year or np.inf):
            raise MortalisError(
                f"forecast_first_year ({self.first_year}) is after forecast_last_year "
                f"({self.last_year}). Set an earlier first year."
            )

    @property
    def convention(self) -> Convention:
        return Convention(self.infant_rule, self.within_interval)

    @property
    def smooths_old_ages(self) -> bool:
        return self.old_age_smoothing != "none"

    def random(self, *names: object) -> np.random.Generator:
        """The random stream that the seed and `names`, such as a key and a purpose, decide."""
        digest = hashlib.sha256(repr((self.seed, *map(str, names))).encode()).digest()
        return np.random.Generator(np.random.SFC64(np.frombuffer(digest[::-1], "<u4")))


Settings = ForecastSettings  # its name in 0.1.0


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of every model, which the pipeline applies. A subclass adds more.

    An `open_age` is fitted as one age; with `spread_open_age` off, so is the source's open group.
    `smooth_first` smooths rates before the fit: always, never, or by default where deaths are few.
    """

    first_age: int | None = None
    last_age: int | None = None
    open_age: int | None = None
    pool_thin_ages: bool = True
    spread_open_age: bool = True
    smooth_first: bool | None = None
    first_year: int | None = None
    last_year: int | None = None
    excluded_years: tuple[int, ...] = ()
    bootstrap: int = 0

    def __post_init__(self) -> None:
        require("bootstrap", self.bootstrap, 0, 5000)
        for name in ("last_age", "open_age"):
            require(name, getattr(self, name), self.first_age or 0, 130)
        require("last_year", self.last_year, self.first_year or 0, 9999)

    @property
    def spreads(self) -> bool:
        return self.spread_open_age and self.open_age is None

    def smoothed(self, surface: Surface) -> Surface:
        """`surface` with its rates smoothed, if these options and its counts call for that."""
        if self.smooth_first or (self.smooth_first is None and self.is_thin(surface)):
            return thin_counts.smoothed(surface, every_cell=bool(self.smooth_first))
        return surface

    def may_smooth(self, surface: Surface) -> bool:
        """Whether a model whose fit went wrong may try again on smoothed rates."""
        return self.smooth_first is None and surface.smoothed is None

    def is_thin(self, surface: Surface) -> bool:
        return thin_counts.is_thin(surface)


@dataclass(frozen=True)
class Parameter:
    """Estimates of one name, by age, by year (of birth, for a cohort term), or a single one.

    Its interval is normal, or Student's if the standard error has `degrees` of freedom.
    """

    parameter: str
    estimate: ArrayLike
    age: ArrayLike | None = None
    year: ArrayLike | None = None
    std_error: ArrayLike | None = None
    degrees: float = np.inf


@dataclass(frozen=True)
class Index:
    """A period or cohort index on the scale of its parameter: as fitted, and as projected.

    `bounds()` gives the projection's 80% and 95% bounds, in the order of `paths.LEVELS`.
    """

    name: str
    years: Ints
    fitted: Floats
    future: Ints
    projected: Floats
    bounds: Callable[[], Floats]


@dataclass(frozen=True)
class Bounds:
    """Rows of forecast_bounds: an interval of `level` percent. The fields broadcast."""

    measure: str
    interval_kind: Texts
    level: float
    year: Ints
    age: Ints
    estimate: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True)
class Statistics:
    """How well a model fits; NaN where a figure does not apply. `cells` carry weight in the fit."""

    deviance: float = np.nan
    log_likelihood: float = np.nan
    parameters: int | None = None
    cells: int | None = None
    explained_variance: float = np.nan
    iterations: int | None = None


@dataclass(frozen=True, kw_only=True)
class Projection:
    """A model's forecast of one series, on the ages and the `future` years of its `surface`.

    `simulate()` gives `settings.paths` paths of the true rates, without Poisson noise, in a new
    array. It is called late and perhaps twice, so it makes its own `settings.random` stream.
    `simulate_years(positions)`, if given, does the same for only some of the years, quicker.
    `limits` are exact bounds for the kind of interval asked, as [age, year, 4] in the order of
    `paths.LEVELS`; if `has_one_index`, each is a whole schedule and bounds life expectancy too.
    `fitted` rates are NaN in cells of no weight; `residuals` replace their Poisson ones. `tables`
    holds a dataclass of columns for any of the model's own tables.
    `start_gap` is the recent observed log rate less the one that the forecast starts from, by age.
    The pipeline sets a cause's `correction`, a factor on the rates and paths that are published.
    A `status` other than ok marks a forecast as doubtful.
    """

    surface: Surface
    rates: Floats
    simulate: Callable[[], Paths]
    simulate_years: Callable[[Ints], Paths] | None = None
    limits: Floats | None = None
    has_one_index: bool = False
    fitted: Floats | None = None
    residuals: Floats | None = None
    statistics: Statistics = field(default_factory=Statistics)
    parameters: Sequence[Parameter] = ()
    indices: Sequence[Index] = ()
    start_gap: Floats | None = None
    correction: Floats | None = None
    tables: Mapping[str, Any] = field(default_factory=dict)
    status: str = "ok"
    notes: tuple[str, ...] = ()


Block = Mapping[Key, Surface]
Outcomes = dict[Key, Projection | Withheld]
Project = Callable[[Block, Any, ForecastSettings], Outcomes]


@dataclass(frozen=True, kw_only=True)
class Model:
    """A forecasting model. A module of `models/` lists its own in `MODELS`.

    `project(block, options, settings)` gets every series of a population: sexes, subgroups,
    roll-ups and causes. An `is_joint` model's series share their top age, and its block holds all
    populations when `coherent_over` is population. All causes and roll-ups that it leaves out are
    summed from their parts; a model that `sums_causes` as a rule says so.
    `tables` declares further results, as dataclasses by table name.
    `lead_years` before the first one to fit are passed too, for the model to cut.
    Ages from `oldest_age` are fitted as one group, however many deaths they have.
    `check` raises MortalisError, before a build, for settings that cannot work.
    `adjust` makes a scenario's changes to the finished projections.
    """

    name: str
    label: str
    family: Literal["single", "cohort", "coherent", "cause", "multinomial", "combined"]
    description: str
    project: Project
    options: Options = field(default_factory=Options)
    is_joint: bool = False
    sums_causes: bool = False
    lead_years: int = 0
    oldest_age: int | None = None
    tables: Mapping[str, type] = field(default_factory=dict)
    check: Callable[[ForecastSettings], None] | None = None
    adjust: Callable[[Outcomes], Outcomes] | None = None


def each(fit: Callable[[Surface, Any, ForecastSettings], Projection]) -> Project:
    """The `project` of a model that fits one series at a time."""

    def project(block: Block, options: Any, settings: ForecastSettings) -> Outcomes:
        outcomes: Outcomes = {}
        for key, surface in block.items():
            outcomes |= attempt([key], fit_one, surface, options, settings)
        return outcomes

    def fit_one(surface: Surface, options: Any, settings: ForecastSettings) -> list[Projection]:
        return [fit(options.smoothed(with_trend(surface)), options, settings)]

    return project


def attempt(
    keys: Iterable[Key], fit: Callable[..., Iterable[Projection]], *arguments: Any
) -> Outcomes:
    """The projections of `fit(*arguments)` by key, or its failure for each of `keys`."""
    try:
        return {projection.surface.key: projection for projection in fit(*arguments)}
    except Exception as error:
        return dict.fromkeys(keys, failure_of(error))


def failure_of(error: Exception) -> Withheld:
    """Why a series has no forecast. A mistake in the settings is raised again."""
    if isinstance(error, MortalisError | MemoryError):
        raise error
    if isinstance(error, Withheld):
        return error
    if isinstance(error, np.linalg.LinAlgError):
        return Withheld("singular", "The data do not determine the parameters.")
    return Withheld("failed", f"The forecast failed on this series ({type(error).__name__}).")


def grouped(keys: Iterable[Key], *over: str) -> list[list[Key]]:
    """`keys` in sorted groups that differ only in the fields `over`."""
    groups = defaultdict(list)
    is_shared = [name not in over for name in Key._fields]
    for key in sorted(keys):
        groups[tuple(compress(key, is_shared))].append(key)
    return list(groups.values())


def members(keys: Sequence[Key], over: str) -> list[Key]:
    """`keys` without the roll-up over the field `over`, unless there is nothing else."""
    roll_up = {"sex": "total", "subgroup": "all"}.get(over)
    return [key for key in keys if getattr(key, over) != roll_up] or list(keys)
