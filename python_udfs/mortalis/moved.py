"""Keeps the import paths of earlier releases working: each gives the module in its new place."""

import importlib
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

# Old and new paths, below `mortalis`.
MOVED = {
    "methods.aging": "methods.aging.fits",
    "methods.aging_rates": "methods.aging.aging_rates",
    "methods.block_tridiagonal": "methods.numerics.block_tridiagonal",
    "methods.cohorts": "methods.life_tables.cohort_table",
    "methods.decomposition": "methods.life_tables.decomposition",
    "methods.decrements": "methods.life_tables.decrements",
    "methods.forecasting.age_period_cohort": "methods.forecasting.fitting.age_period_cohort",
    "methods.forecasting.arima": "methods.forecasting.time_series.arima",
    "methods.forecasting.backtest": "methods.forecasting.evaluation.backtest",
    "methods.forecasting.bootstrap": "methods.forecasting.projection.bootstrap",
    "methods.forecasting.cause_shares": "methods.forecasting.summaries.cause_shares",
    "methods.forecasting.coherence": "methods.forecasting.inputs.joint_groups",
    "methods.forecasting.cohorts": "methods.forecasting.summaries.annuities",
    "methods.forecasting.composition": "methods.forecasting.fitting.composition",
    "methods.forecasting.excess": "methods.forecasting.shock_years.excess",
    "methods.forecasting.functional": "methods.forecasting.fitting.functional",
    "methods.forecasting.goodness": "methods.forecasting.fitting.goodness_of_fit",
    "methods.forecasting.holding": "methods.forecasting.projection.level_forecast",
    "methods.forecasting.indices": "methods.forecasting.projection.indices",
    "methods.forecasting.lee_carter": "methods.forecasting.fitting.svd",
    "methods.forecasting.misfit": "methods.forecasting.projection.residual_errors",
    "methods.forecasting.model": "methods.forecasting.interface",
    "methods.forecasting.paths": "methods.forecasting.projection.paths",
    "methods.forecasting.preparation": "methods.forecasting.inputs.preparation",
    "methods.forecasting.result": "methods.forecasting.summaries.result",
    "methods.forecasting.shocks": "methods.forecasting.shock_years.detection",
    "methods.forecasting.sparse_causes": "methods.forecasting.inputs.sparse_causes",
    "methods.forecasting.subgroup_backtest": "methods.forecasting.evaluation.subgroup_backtest",
    "methods.forecasting.sums": "methods.forecasting.projection.reconciliation",
    "methods.forecasting.surface": "methods.forecasting.inputs.surface",
    "methods.forecasting.timeseries": "methods.forecasting.time_series.index_trends",
    "methods.forecasting.top_ages": "methods.forecasting.inputs.top_ages",
    "methods.hazard_fitting": "methods.aging.likelihood",
    "methods.hazards": "methods.aging.hazards",
    "methods.laws": "methods.aging.laws",
    "methods.life_table": "methods.life_tables.life_table",
    "methods.lifespan": "methods.life_tables.lifespan",
    "methods.meta_analysis": "methods.trends.meta_analysis",
    "methods.multinomial": "methods.forecasting.multinomial",
    "methods.multinomial.analysis": "methods.forecasting.multinomial.analysis",
    "methods.multinomial.bootstrap": "methods.forecasting.multinomial.bootstrap",
    "methods.multinomial.chains": "methods.forecasting.multinomial.chains",
    "methods.multinomial.convergence": "methods.forecasting.multinomial.convergence",
    "methods.multinomial.curvature": "methods.forecasting.multinomial.curvature",
    "methods.multinomial.design": "methods.forecasting.multinomial.design",
    "methods.multinomial.draws": "methods.forecasting.multinomial.draws",
    "methods.multinomial.dynamics": "methods.forecasting.multinomial.dynamics",
    "methods.multinomial.estimation": "methods.forecasting.multinomial.estimation",
    "methods.multinomial.likelihood": "methods.forecasting.multinomial.likelihood",
    "methods.multinomial.metropolis": "methods.forecasting.multinomial.metropolis",
    "methods.multinomial.misfit": "methods.forecasting.multinomial.misfit",
    "methods.multinomial.newton": "methods.forecasting.multinomial.newton",
    "methods.multinomial.nuts": "methods.forecasting.multinomial.nuts",
    "methods.multinomial.panel": "methods.forecasting.multinomial.panel",
    "methods.multinomial.parameters": "methods.forecasting.multinomial.parameters",
    "methods.multinomial.posterior": "methods.forecasting.multinomial.posterior",
    "methods.multinomial.priors": "methods.forecasting.multinomial.priors",
    "methods.multinomial.projection": "methods.forecasting.multinomial.projection",
    "methods.multinomial.unfitted": "methods.forecasting.multinomial.unfitted",
    "methods.old_age": "methods.life_tables.old_age",
    "methods.period_table": "methods.life_tables.period_table",
    "methods.psplines": "methods.smoothing.psplines",
    "methods.reliability": "methods.life_tables.reliability",
    "methods.segmented": "methods.trends.segmented",
    "methods.shared_frailty": "methods.aging.shared_frailty",
    "methods.splines": "methods.numerics.splines",
    "methods.survivorship": "methods.aging.survivorship",
    "methods.tensor_splines": "methods.numerics.tensor_splines",
    "methods.ungrouping": "methods.smoothing.ungrouping",
    "readers.ages": "readers.parsing.ages",
    "readers.causes": "readers.parsing.causes",
    "readers.containers": "readers.io.containers",
    "readers.countries": "readers.parsing.countries",
    "readers.files": "readers.io.files",
    "readers.finding": "readers.io.input_files",
    "readers.grid": "readers.io.grid",
    "readers.labels": "readers.parsing.labels",
    "readers.numbers": "readers.parsing.numbers",
    "readers.tables": "readers.io.tables",
    "readers.text": "readers.io.text",
    "readers.vocabulary": "readers.parsing.vocabulary",
}


class _Finder:
    """Answers an import that found no file, if its path is in `MOVED`."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        package, _dot, path = name.partition(".")
        if package != __package__ or path not in MOVED:
            return None
        return ModuleSpec(name, self)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = _in_new_place(module.__name__)


class _BeforeFiles(_Finder):
    """Answers for a moved package's modules, which would otherwise be loaded a second time."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        is_in_moved_package = name.partition(".")[2].rpartition(".")[0] in MOVED
        return super().find_spec(name) if is_in_moved_package else None


def install() -> None:
    """Makes the old paths importable."""
    sys.meta_path.insert(0, _BeforeFiles())
    sys.meta_path.append(_Finder())


def names_of(package: str) -> Callable[[str], Any]:
    """The `__getattr__` of a package that took a moved module's path, and so offers its names."""

    def find(name: str) -> Any:
        if name.startswith("__") or find_spec(f"{package}.{name}"):
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(_in_new_place(package), name)

    return find


def _in_new_place(name: str) -> ModuleType:
    return importlib.import_module(f"{__package__}.{MOVED[name.partition('.')[2]]}")
