"""The steps that every model shares: prepare, project, make the sums hold, summarise."""

import itertools
from collections.abc import Iterator, Mapping
from typing import cast

import numpy as np

from mortalis.methods.forecasting.inputs.preparation import prepare
from mortalis.methods.forecasting.inputs.surface import Counts, Key, Unfit
from mortalis.methods.forecasting.interface import (
    Block,
    ForecastSettings,
    Model,
    Options,
    Outcomes,
    Projection,
    grouped,
)
from mortalis.methods.forecasting.models import configured
from mortalis.methods.forecasting.projection import reconciliation
from mortalis.methods.forecasting.projection.bootstrap import bootstrapped
from mortalis.methods.forecasting.projection.level_forecast import held_causes
from mortalis.methods.forecasting.projection.reconciliation import Schedule
from mortalis.methods.forecasting.summaries.result import Forecast


def forecast(
    name: str, series: Mapping[Key, Counts], settings: ForecastSettings
) -> Iterator[tuple[Key, Forecast | Unfit]]:
    """The model's forecast of each series, or why there is none.

    Nothing after `settings.last_year` is seen. Paths are large, so use each forecast and let it go.
    """
    model, options = configured(name, settings)
    joins_all = model.is_joint and settings.coherent_over == "population"
    for _, keys in itertools.groupby(sorted(series), lambda key: joins_all or key.population):
        block, failures = prepare({k: series[k] for k in keys}, model, options, settings)
        outcomes = _without_orphans({**_project(model, block, options, settings), **failures})
        if model.adjust is not None:
            outcomes = model.adjust(outcomes)
        yield from ((key, fault) for key, fault in outcomes.items() if isinstance(fault, Unfit))
        schedules = _reconcile(outcomes, block)
        for family in grouped(schedules, "cause_scheme", "cause"):
            yield from _with_paths({key: schedules[key] for key in family}, settings)


def _project(model: Model, block: Block, options: Options, settings: ForecastSettings) -> Outcomes:
    """The model's outcomes, and sums of them for the series that it leaves out."""
    with np.errstate(all="ignore"):
        outcomes = model.project(block, options, settings)
        if options.bootstrap:
            outcomes = bootstrapped(outcomes, model, block, options, settings)
    for key, outcome in outcomes.items():
        if isinstance(outcome, Projection) and not (outcome.rates > 0).all():
            outcomes[key] = Unfit(
                "diverged", "The fit gave rates that are not finite and positive."
            )
    outcomes |= held_causes(outcomes, block, settings)
    for key in sorted(block.keys() - outcomes.keys(), key=reconciliation.bottom_up):
        outcomes[key] = _from_parts(key, outcomes)
    return outcomes


def _without_orphans(outcomes: Outcomes) -> Outcomes:
    """Withdraws the forecasts of causes that could not be made to sum to all causes."""
    result = dict(outcomes)
    for keys in grouped((k for k, p in outcomes.items() if isinstance(p, Projection)), "cause"):
        whole = outcomes.get(keys[0].all_causes)
        if isinstance(whole, Unfit):
            failure = Unfit(whole.status, f"All causes have no forecast. {whole.reason}")
        elif not reconciliation.share_grid(
            [reconciliation.published(cast(Projection, outcomes[k])) for k in keys]
        ):
            failure = Unfit("uneven_causes", "The scheme's causes differ in ages or last year.")
        else:
            continue
        result |= dict.fromkeys(keys, failure)
    return result


def _from_parts(key: Key, outcomes: Outcomes) -> Projection | Unfit:
    schemes = grouped((k for k in outcomes if k.is_cause and k.all_causes == key), "cause")
    keys = schemes[0] if schemes else reconciliation.parts(key, outcomes)
    terms = [outcomes[part] for part in keys]
    found = [term for term in terms if isinstance(term, Projection)]
    weigh = None if schemes else lambda surface: surface.latest_exposure
    total = reconciliation.summed(key, found, weigh) if found and len(found) == len(terms) else None
    failures = (term for term in terms if isinstance(term, Unfit))
    return total or next(failures, Unfit("no_parts", "Its parts have no forecasts to sum."))


def _reconcile(outcomes: Outcomes, block: Block) -> dict[Key, Schedule]:
    """Central forecasts in which roll-ups are means of their members, and causes sum to all."""
    schedules = {
        k: reconciliation.published(p) for k, p in outcomes.items() if isinstance(p, Projection)
    }
    for keys in sorted(
        grouped(schedules, "cause"), key=lambda keys: reconciliation.bottom_up(keys[0])
    ):
        for key in keys:
            members = reconciliation.parts(key, block)
            if members and all(member in schedules for member in members):
                schedules[key] = reconciliation.averaged(
                    schedules[key], [schedules[m] for m in members]
                )
        whole = keys[0].all_causes
        if keys[0].is_cause and whole in schedules:
            causes = {key: schedules[key] for key in keys}
            schedules |= reconciliation.reconciled(causes, schedules[whole], block[whole])
    return schedules


def _with_paths(
    family: Mapping[Key, Schedule], settings: ForecastSettings
) -> Iterator[tuple[Key, Forecast]]:
    """The forecasts of one sex and subgroup: all causes, then its causes, scaled path by path."""
    whole = None
    for keys in sorted(grouped(family, "cause"), key=lambda keys: keys[0].is_cause):
        schedules = [family[key] for key in keys]
        total = np.sum([schedule.rates for schedule in schedules], axis=0)
        if not keys[0].is_cause:
            whole = Forecast(schedules[0], settings, total)
            yield keys[0], whole
        elif whole is None:
            yield from ((key, Forecast(family[key], settings, total)) for key in keys)
        else:
            paths = [schedule.simulate() for schedule in schedules]
            reconciliation.reconcile_paths(paths, schedules[0], whole.schedule, whole.paths)
            for key in keys:
                yield key, Forecast(family[key], settings, total, paths.pop(0))
