"""Fits one panel, and gives each of its series the projection that the pipeline takes."""

import functools
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.inputs import open_group
from mortalis.methods.forecasting.inputs.surface import Surface
from mortalis.methods.forecasting.interface import (
    ForecastSettings,
    Parameter,
    Paths,
    Projection,
    Statistics,
)
from mortalis.methods.forecasting.multinomial import design as designs
from mortalis.methods.forecasting.multinomial.analysis import Analysis, analyse
from mortalis.methods.forecasting.multinomial.declarations import Diagnosis, MultinomialOptions
from mortalis.methods.forecasting.multinomial.panel import Panel
from mortalis.methods.forecasting.multinomial.parameters import Parameters, summarise
from mortalis.methods.forecasting.multinomial.projection import Outlook
from mortalis.methods.forecasting.multinomial.time_series import TimeSeries
from mortalis.methods.verdict import Withheld

_SLOWED = "The open group was fitted as one age, and forecast at the pace of the ages inside it."


def projections(
    name: str, panel: Panel, options: MultinomialOptions, settings: ForecastSettings
) -> Iterator[Projection]:
    """Those of the model `name`, for each member and cause."""
    counts, first = panel.counts, next(iter(panel.surfaces.values()))
    design = designs.Design(designs.MODELS[name], *counts.deaths.shape)
    _check_size(design, settings)
    random = functools.partial(settings.random, first.key, "multinomial", name)
    place = (
        v for k, v in first.key._asdict().items() if k not in (settings.coherent_over, "cause")
    )
    analysis = analyse(
        design,
        counts,
        random("draws"),
        settings.multinomial_uncertainty,
        priors=options.priors,
        draws=options.draws,
        chain_count=options.chains,
        label=f"multinomial_{name} ({', '.join(place)})",
    )
    likeliest, parameters = analysis.likeliest, summarise(analysis)
    series = TimeSeries.of(design, parameters, first, options.index_options(), settings)
    is_classic = settings.intervals == "classic"
    outlook = Outlook(analysis, panel.history, first.steps, is_classic, series.dynamics.chosen)
    drawn = functools.cache(lambda: outlook.draw(random("indices"), settings.paths))

    slowing = _slowing(panel, settings) if options.spreads and not is_classic else {}

    def slowed(rates: NDArray[Any], member: int) -> NDArray[Any]:
        """A copy of one cause's rates or paths, with the open group at the pace of its ages."""
        rates = rates.copy()
        if member in slowing:
            rates[-1] = (rates[-1].T * slowing[member]).T
        return rates

    @functools.lru_cache(maxsize=1)
    def paths_of(member: int) -> Paths:
        return outlook.paths(drawn(), member, random("misfit", member))

    def simulate(member: int, cause: int) -> Paths:
        return slowed(paths_of(member)[cause], member)

    statistics = Statistics(
        deviance=likeliest.deviance,
        log_likelihood=counts.log_likelihood(likeliest.log_odds),
        parameters=design.free_parameters,
        cells=int(counts.observed.sum()),
        iterations=likeliest.steps,
    )
    fitted = panel.rates(counts.probabilities(likeliest.log_odds))
    residuals = panel.at_every_age(counts.residuals(likeliest.log_odds))
    for at, surface in panel.surfaces.items():
        components = design.slots[at[0], design.acts_on[:, at[1]] > 0]
        diagnosis, is_fitted = _diagnosis(analysis, at), counts.in_use[at].any()
        yield Projection(
            surface=surface,
            rates=slowed(outlook.central[at], at[0]),
            simulate=functools.partial(simulate, *at),
            fitted=fitted[at],
            residuals=residuals[at],
            statistics=statistics,
            parameters=list(_parameters(series, parameters, surface, *at)) if is_fitted else [],
            indices=[series.index(component) for component in components if is_fitted],
            tables={"multinomial_diagnostics": diagnosis},
            status=diagnosis.status,
            notes=(
                *filter(None, [analysis.fault]),
                *panel.notes,
                *series.notes(components),
                *[_SLOWED] * (at[0] in slowing),
            ),
        )


def _slowing(panel: Panel, settings: ForecastSettings) -> dict[int, Floats]:
    """The factors on a low open group's rates, for the members that have one."""
    surfaces = {member: surface for (member, _), surface in panel.surfaces.items()}
    found = {}
    for member, surface in surfaces.items():
        deaths = panel.history.deaths[member].sum(axis=0)
        whole = replace(surface, key=surface.key.all_causes, deaths=deaths)
        if (factor := open_group.slowing(whole, settings.smooths_old_ages)) is not None:
            found[member] = factor
    return found


def _check_size(design: designs.Design, settings: ForecastSettings) -> None:
    """Refuses a design in which one term could stand in for another."""
    if design.members < 2 and not all(term.by_member for term in design.terms):
        raise Withheld(
            "needs_members",
            f"The model joins two or more of what coherent_over names ({settings.coherent_over}), "
            "and there is one. Change coherent_over, or use multinomial_m0 or multinomial_m2.",
        )
    if design.causes < 2 and not all(term.by_cause for term in design.terms):
        raise Withheld("needs_causes", "The model needs two or more causes, and there is one.")
    ages, years = len(design.terms) + 1, 2 * len(design.terms) + 3
    if design.ages < ages:
        raise Withheld("no_ages", f"The model needs {ages} age groups; there are {design.ages}.")
    if design.years < years:
        raise Withheld("too_short", f"The model needs {years} years; there are {design.years}.")


def _parameters(
    series: TimeSeries, found: Parameters, surface: Surface, member: int, cause: int
) -> Iterator[Parameter]:
    """Those that enter one series' log odds, the shared ones too."""
    design = series.design
    ages, years = surface.ages[-design.ages :], surface.years
    values, errors, dynamics = *map(design.split, (found.estimate, found.std_error)), found.dynamics
    yield Parameter("ax", values[0][member, cause], ages, std_error=errors[0][member, cause])
    for at in design.slots[member, design.acts_on[:, cause] > 0]:
        term, sigma = design.component_terms[at], dynamics.sigma[0, at]
        yield Parameter(f"{term.prefix}bx", values[1][at], ages, std_error=errors[1][at])
        yield Parameter(f"{term.prefix}kt", values[2][at], year=years, std_error=errors[2][at])
        if at in series.trends:
            for name, (estimate, error) in series.trends[at].parameters.items():
                yield Parameter(term.prefix + name, estimate, std_error=error)
            continue
        yield Parameter(f"{term.prefix}sigma", sigma)
        if term.has_drift:
            error = dynamics.drift_error[0, at] * sigma
            yield Parameter(f"{term.prefix}drift", dynamics.drift[0, at], std_error=error)
        if term.has_memory:
            error = dynamics.rho_error[0, at]
            yield Parameter(f"{term.prefix}rho", dynamics.rho[0, at], std_error=error)


def _diagnosis(analysis: Analysis, at: tuple[int, int]) -> Diagnosis:
    found = analysis.draws.diagnostics
    r_hat, bulk, tail = (np.nan,) * 3 if found.mixing is None else found.mixing[at]
    return Diagnosis(
        uncertainty=analysis.uncertainty,
        has_priors=analysis.has_priors,
        base_deviance=analysis.estimate.deviance,
        chains=found.chains,
        draws=found.draws,
        r_hat=r_hat,
        ess_bulk=bulk,
        ess_tail=tail,
        divergences=found.divergences,
        acceptance=found.acceptance,
        status="unconverged" if analysis.fault else "ok",
        reason=analysis.fault,
    )
