"""The steps that every model shares: prepare, project, make the sums hold, judge, summarise."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from mortalis.methods import verdict
from mortalis.methods.forecasting.inputs import open_group
from mortalis.methods.forecasting.inputs.preparation import Prepared, prepare
from mortalis.methods.forecasting.inputs.surface import Counts, Key
from mortalis.methods.forecasting.interface import (
    Block,
    ForecastSettings,
    Model,
    Options,
    Outcomes,
    Paths,
    Projection,
    failure_of,
    grouped,
)
from mortalis.methods.forecasting.models import configured
from mortalis.methods.forecasting.projection import cause_limits, reconciliation
from mortalis.methods.forecasting.projection.bootstrap import bootstrapped
from mortalis.methods.forecasting.projection.level_forecast import held_causes
from mortalis.methods.forecasting.projection.reconciliation import Schedule
from mortalis.methods.forecasting.scenarios import possibility
from mortalis.methods.forecasting.summaries import judgement
from mortalis.methods.forecasting.summaries.result import Forecast
from mortalis.methods.verdict import Verdict, Withheld


def forecast(
    name: str | tuple[Model, Options],
    series: Mapping[Key, Counts],
    settings: ForecastSettings,
    for_cohorts: bool = False,
    prepared: Prepared | None = None,
) -> Iterator[tuple[Key, Forecast | Withheld]]:
    """The model's forecast of each series, or why there is none.

    Nothing after `settings.last_year` is seen. Paths are large, so use each forecast and let it go.
    A series' causes follow it. With `for_cohorts`, each forecast of all causes has a `lifetime`.
    A model and its options can stand for `name`. Calls on the same series may share `prepared`.
    """
    model, options = configured(name, settings) if isinstance(name, str) else name
    joins_all = model.is_joint and settings.coherent_over == "population"
    for _, found in itertools.groupby(sorted(series), lambda key: joins_all or key.population):
        own = {key: series[key] for key in found}
        try:
            with np.errstate(all="ignore"):
                block, unfit = prepare(own, model, options, settings, for_cohorts, prepared)
                failures, schedules, doubts = _central(block, unfit, model, options, settings)
        except Exception as error:
            failures, schedules, doubts = dict.fromkeys(own, failure_of(error)), {}, {}
        yield from failures.items()
        for keys in grouped(schedules, "cause_scheme", "cause"):
            try:
                with np.errstate(all="ignore"):
                    family = _with_paths({key: schedules[key] for key in keys}, doubts, settings)
            except Exception as error:
                yield from dict.fromkeys(keys, failure_of(error)).items()
                continue
            while family:
                yield family.pop(0)


def _central(
    block: Block,
    failures: dict[Key, Withheld],
    model: Model,
    options: Options,
    settings: ForecastSettings,
) -> tuple[dict[Key, Withheld], dict[Key, Schedule], dict[Key, Verdict]]:
    """The series of one block that have no forecast; the others' central forecasts and doubts."""
    outcomes = _without_orphans({**_project(model, block, options, settings), **failures})
    schedules = _reconcile(outcomes, block, settings)
    doubts = _doubts(schedules, settings)
    if model.adjust is not None:
        outcomes = model.adjust(outcomes)
        schedules = _reconcile(outcomes, block, settings)
        for key, schedule in schedules.items():
            own = possibility.of_levels(schedule.first(settings.horizon), settings.convention)
            doubts[key] = verdict.combined(doubts[key], own)
    failures = {key: fault for key, fault in outcomes.items() if isinstance(fault, Withheld)}
    for key in doubts if failures else ():
        for member in reconciliation.parts(key, outcomes):
            if member in failures and failures[member].status == "bad_counts":
                source = f"Its member {member.sex}, {member.subgroup}"
                doubts[key] = verdict.combined(
                    doubts[key], failures[member].verdict.inherited(source)
                )
    return failures, schedules, doubts


def _project(model: Model, block: Block, options: Options, settings: ForecastSettings) -> Outcomes:
    """The model's outcomes, and sums of them for the series that it leaves out."""
    outcomes = model.project(block, options, settings)
    if options.bootstrap:
        outcomes = bootstrapped(outcomes, model, block, options, settings)
    for key, outcome in outcomes.items():
        if not isinstance(outcome, Projection):
            continue
        if not 0 < outcome.rates.min() <= outcome.rates.max() < np.inf:
            outcomes[key] = Withheld(
                "diverged", "The fit gave rates that are not finite and positive."
            )
        elif key.is_cause and settings.intervals != "classic":
            outcomes[key] = cause_limits.limited(outcome, settings.horizon)
    outcomes |= held_causes(outcomes, block, settings)
    for key in sorted(block.keys() - outcomes.keys(), key=reconciliation.bottom_up):
        outcomes[key] = _from_parts(key, outcomes, block)
        if options.spreads and isinstance(total := outcomes[key], Projection):
            outcomes[key] = _with_closing(total, settings)
    return outcomes


def _without_orphans(outcomes: Outcomes) -> Outcomes:
    """Withdraws the forecasts of causes that could not be made to sum to all causes."""
    result = dict(outcomes)
    for scheme in grouped(outcomes, "cause"):
        keys = [key for key in scheme if isinstance(outcomes[key], Projection)]
        if not keys or not keys[0].is_cause:
            continue
        whole = outcomes.get(keys[0].all_causes)
        if isinstance(whole, Withheld):
            failure = Withheld(whole.status, f"All causes have no forecast. {whole.reason}")
        elif len({cast(Projection, outcomes[key]).surface.published_grid for key in keys}) > 1:
            failure = Withheld("uneven_causes", "The scheme's causes differ in ages or last year.")
        else:
            continue
        result |= dict.fromkeys(keys, failure)
    return result


def _from_parts(key: Key, outcomes: Outcomes, block: Block) -> Projection | Withheld:
    schemes = grouped((k for k in outcomes if k.is_cause and k.all_causes == key), "cause")
    keys = schemes[0] if schemes else reconciliation.parts(key, outcomes)
    terms = [outcomes[part] for part in keys]
    found = [term for term in terms if isinstance(term, Projection)]
    total = None
    if found and len(found) == len(terms):
        if schemes:
            total = reconciliation.summed(key, [_with_history(t, found, block) for t in found])
        else:
            total = reconciliation.summed(key, found, lambda surface: surface.latest_exposure)
    failures = (term for term in terms if isinstance(term, Withheld))
    return total or next(failures, Withheld("no_parts", "Its parts have no forecasts to sum."))


def _with_closing(total: Projection, settings: ForecastSettings) -> Projection:
    """A sum of causes whose open group was not spread still closes its life table as others do."""
    surface = total.surface
    if surface.key.is_cause or surface.spread_from or surface.tail:
        return total
    closing = open_group.closing(surface, settings.smooths_old_ages)
    return replace(total, surface=replace(surface, closing=closing))


def _with_history(cause: Projection, causes: list[Projection], block: Block) -> Projection:
    """With the counts of every year in which any cause was fitted, so that their sum has them."""
    fitted = cause.surface
    years = np.concatenate([other.surface.years for other in causes])
    whole = block[fitted.key].between(fitted.edges)
    whole = whole.in_years(np.isin(whole.years, years))
    shared = (
        n
        for n in fitted.notes
        if all(n in other.surface.notes for other in causes if other.status != "held")
    )
    whole = replace(whole, future=fitted.future, tail=fitted.tail, notes=tuple(shared))
    return replace(cause, surface=whole)


def _reconcile(outcomes: Outcomes, block: Block, settings: ForecastSettings) -> dict[Key, Schedule]:
    """Central forecasts in which roll-ups are means of their members, and causes sum to all."""
    schedules: dict[Key, Schedule] = {}
    for key in sorted(outcomes, key=lambda key: key.is_cause):
        if not isinstance(outcome := outcomes[key], Projection):
            continue
        if not key.is_cause:
            schedules[key] = reconciliation.published(outcome, settings.top_age)
            continue
        cause = reconciliation.published(outcome).first(settings.horizon)
        if settings.top_age and key.all_causes in schedules:
            cause = reconciliation.on_old_ages_of(cause, schedules[key.all_causes])
        schedules[key] = cause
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


def _doubts(schedules: Mapping[Key, Schedule], settings: ForecastSettings) -> dict[Key, Verdict]:
    """Each central forecast's verdict, with what it inherits from its members."""
    published = {key: schedule.first(settings.horizon) for key, schedule in schedules.items()}
    doubts: dict[Key, Verdict] = {}
    for keys in sorted(
        grouped(published, "cause"), key=lambda keys: reconciliation.bottom_up(keys[0])
    ):
        causes = {key: published[key] for key in keys if key.is_cause}
        runaway = judgement.of_causes(causes) if causes else verdict.OK
        for key in keys:
            members = {member: published[member] for member in reconciliation.parts(key, published)}
            doubts[key] = verdict.combined(
                judgement.of_schedule(published[key], settings.convention),
                judgement.of_members(members, doubts),
                runaway,
            )
    return doubts


def _with_paths(
    family: Mapping[Key, Schedule], doubts: Mapping[Key, Verdict], settings: ForecastSettings
) -> list[tuple[Key, Forecast | Withheld]]:
    """The forecasts of one sex and subgroup: all causes, then its causes, scaled path by path."""
    whole = None
    found: list[tuple[Key, Forecast | Withheld]] = []
    for keys in sorted(grouped(family, "cause"), key=lambda keys: keys[0].is_cause):
        if broken := [doubts[key] for key in keys if doubts[key].status == "diverged"]:
            raise Withheld(broken[0].status, str(broken[0].reason))
        schedules = [family[key].first(settings.horizon) for key in keys]
        total = np.sum([schedule.rates for schedule in schedules], axis=0)
        if not keys[0].is_cause:
            whole = Forecast(schedules[0], settings, total, None, doubts[keys[0]], family[keys[0]])
            found.append((keys[0], whole))
            continue
        paths: Sequence[Paths | None] = [None] * len(keys)
        inherited = verdict.OK
        if whole is not None:
            paths = drawn = [schedule.simulate() for schedule in schedules]
            reconciliation.reconcile_paths(drawn, schedules[0], whole.schedule, whole.paths)
            if not whole.judgement.is_reliable:
                inherited = whole.judgement.inherited("All causes")
        for key, schedule, own in zip(keys, schedules, paths, strict=True):
            doubt = verdict.combined(doubts[key], inherited)
            found.append((key, Forecast(schedule, settings, total, own, doubt)))
    return found
