"""The multinomial models in the forecast pipeline: real figures, honest bounds and bad input."""

import functools

import numpy as np
import pytest
from numpy.testing import assert_allclose

from forecasts.forecast_inputs import estimates, notes, run, simulated
from mortalis.errors import MortalisError
from mortalis.methods import screening
from mortalis.methods.forecasting.inputs.surface import Key
from mortalis.methods.forecasting.multinomial import misfit
from mortalis.methods.forecasting.multinomial.design import MODELS, Design
from mortalis.methods.forecasting.multinomial.dynamics import Dynamics
from mortalis.methods.verdict import Withheld
from multinomial.multinomial_inputs import nordic, with_totals

AS_THESIS = {"first_year": 1968, "last_year": 2005, "coherent_over": "population"}
SWEDEN = Key("SWE", "female")
WOMEN, MEN = Key("X", "female"), Key("X", "male")


@functools.cache
def thesis_run(reference, model, **settings):
    return run(f"multinomial_{model}", nordic(reference), **AS_THESIS, **settings)


def statistics(outcome):
    return outcome.schedule.projection.statistics


def test_m0_has_the_reference_deviance(reference):
    fit = statistics(thesis_run(reference, "m0")[SWEDEN])
    assert fit.deviance == pytest.approx(16517.92, abs=0.01)
    assert (fit.parameters, fit.cells) == (864, 18 * 38 * 6 * 2)


@pytest.mark.parametrize(
    ("model", "best_known"), [("m2", 12790.46), ("m1", 11443.90), ("m5", 10182.85)]
)
def test_ridge_models_beat_the_reference_and_project_sanely(reference, model, best_known):
    """Swedish women aged 1 could expect 83.2 more years in 2014. The benchmark fits M4 too."""
    outcome = thesis_run(reference, model)[SWEDEN]
    assert statistics(outcome).deviance < best_known
    assert outcome.schedule.projection.status == "ok"
    lower, _, _, upper = outcome.life_expectancy_bounds(1)[0, 8]
    assert 80 < lower < 83.2 < upper < 86
    lower, _, _, upper = outcome.life_expectancy_bounds(1)[0, -1]
    assert 77 < lower < upper < 94


def test_m5_goes_on_at_the_members_mean_pace(reference):
    """Circulatory deaths at 85 and over fell 1.9% a year, but their shared term alone falls 4%."""
    outcomes = thesis_run(reference, "m5")
    keys = [Key(population, "female", "all", "six", "circulatory") for population in ("DNK", "SWE")]
    past = np.log([outcomes[key].schedule.projection.fitted[-1, [0, -1]] for key in keys])
    future = np.log([outcomes[key].schedule.rates[-1, [0, -1]] for key in keys])
    assert np.diff(future).mean() / 29 == pytest.approx(np.diff(past).mean() / 37, abs=0.004)


def scored(reference, outcomes):
    """The share of 2006 to 2014's rates within the 95% bounds, and the interval score of logs."""
    keys = [key for key in outcomes if key.is_cause]
    frames = [nordic(reference)[key].query("year > 2005") for key in keys]
    seen = np.log([frame.deaths.clip(lower=0.5) / frame.exposure for frame in frames]).ravel()
    lower, _, _, upper = np.log([outcomes[key].rate_bounds[:, :9] for key in keys]).reshape(-1, 4).T
    misses = np.maximum(lower - seen, 0) + np.maximum(seen - upper, 0)
    return np.mean(misses == 0), np.mean(upper - lower + 40 * misses)


def test_default_intervals_hold_where_the_thesis_intervals_do_not(reference):
    coverage, score = scored(reference, thesis_run(reference, "m0"))
    classic_coverage, classic_score = scored(
        reference, thesis_run(reference, "m0", intervals="classic")
    )
    assert 0.9 <= coverage < 0.98
    assert 0.5 < classic_coverage < 0.7
    assert score < classic_score / 2


def test_published_parameters_give_back_the_fitted_rates(reference):
    outcomes = thesis_run(reference, "m0")
    keys = [key for key in outcomes if key.is_cause and key.all_causes == SWEDEN]
    found = [estimates(outcomes[key]) for key in keys]
    odds = np.exp([p["ax"][:, None] + np.outer(p["bx"], p["kt"]) for p in found])
    exposure = nordic(reference)[SWEDEN].exposure.to_numpy().reshape(18, -1)[:, :39]
    rates = odds / (1 + odds.sum(axis=0)) * (exposure[:, :-1] / exposure[:, 1:] + 1) / 2
    assert_allclose([outcomes[key].schedule.projection.fitted for key in keys], rates)
    assert_allclose([(p["bx"].sum(), p["kt"].sum() + 1) for p in found], 1)


def test_simulated_indices_have_the_variance_and_correlation_of_their_history():
    design, random = Design(MODELS["m5"], 1, 1, 2, 400), np.random.default_rng(0)
    shocks = np.linalg.cholesky([[1, -0.6], [-0.6, 1]]) @ random.standard_normal((2, 400))
    changes = shocks + np.array([[0], [-2]])
    dynamics = Dynamics.of(design, np.arange(400), changes.cumsum(axis=1)[None])
    future = dynamics.simulate(random, 1000, 40)
    assert_allclose(future[..., -1].mean(axis=0), [0, -80], atol=4)
    assert_allclose(future[..., -1].var(axis=0), [40, 40 + 40**2 / 400], rtol=0.25)
    assert np.corrcoef(future[..., 0].T)[0, 1] == pytest.approx(-0.6, abs=0.1)


@pytest.mark.parametrize("expected", [3, 3000])
def test_the_error_of_the_jump_off_is_as_large_as_stated(expected):
    random = np.random.default_rng(0)
    level = random.normal(0, 0.03, (20, 15, 30)).cumsum(axis=-1)
    deaths = random.poisson(expected * np.exp(level + random.normal(0, 0.05, level.shape)))
    found = misfit.follow(
        deaths, np.full(level.shape, expected), np.arange(15) * 5.0, np.arange(30)
    )
    errors = (found.level - level[..., -1]) / np.sqrt(found.level_variance)
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(1, abs=0.15)


def cause(whole, name):
    return whole._replace(cause_scheme="own", cause=name)


def block(wholes=(WOMEN, MEN), **shape):
    """Two simulated causes for each of `wholes`."""
    shape = {"years": range(2000, 2020), "ages": range(40, 95, 10)} | shape
    keys = [cause(whole, name) for whole in wholes for name in "ab"]
    return {key: simulated(seed, **shape) for seed, key in enumerate(keys)}


def sound(model, causes, options=None, **settings):
    """The outcomes, after checking that each is finite, ordered and near the last rates."""
    series = with_totals(causes)
    outcomes = run(f"multinomial_{model}", series, options, horizon=10, **settings)
    for key, outcome in outcomes.items():
        assert not isinstance(outcome, Withheld), (key, outcome)
        bounds, rates = outcome.rate_bounds, outcome.schedule.rates
        assert np.all(np.diff(bounds) >= 0) and np.all(bounds > 0) and np.all(np.isfinite(bounds))
        if not key.is_cause:
            last = series[key][series[key].year == outcome.schedule.years[0] - 1]
            last = last[last.age >= outcome.schedule.ages[0]]
            assert rates[:, 0] @ outcome.schedule.exposure == pytest.approx(
                last.deaths.sum(), rel=0.1
            )
    return outcomes


@pytest.mark.parametrize("model", MODELS)
def test_causes_sum_to_all_causes_without_reconciling(model):
    outcomes = sound(model, block())
    parts = [outcomes[cause(MEN, name)].schedule for name in "ab"]
    assert_allclose(sum(part.unreconciled for part in parts), outcomes[MEN].schedule.rates)
    paths = sum(part.projection.simulate() for part in parts)
    assert_allclose(paths, outcomes[MEN].paths, rtol=1e-5)


def test_rates_are_not_mistaken_for_probabilities_at_old_ages():
    causes = block([WOMEN], size=1e7, pace=0)
    last = with_totals(causes)[WOMEN].iloc[-1]
    rates = sound("m0", causes, intervals="classic")[WOMEN].schedule.rates
    assert last.deaths / last.exposure > 0.3
    assert rates[-1, 0] == pytest.approx(last.deaths / last.exposure, rel=0.03)


def test_later_years_change_no_forecast_and_the_seed_only_its_bounds():
    causes = block()
    early = {key: frame[frame.year <= 2014] for key, frame in causes.items()}
    first, again = sound("m5", causes, last_year=2014)[MEN], sound("m5", early)[MEN]
    other = sound("m5", early, seed=2)[MEN]
    assert np.array_equal(first.rate_bounds, again.rate_bounds)
    assert np.array_equal(first.schedule.rates, other.schedule.rates)
    assert not np.array_equal(first.rate_bounds, other.rate_bounds)


def test_chains_cut_short_are_published_as_unconverged():
    outcomes = sound("m0", block(), {"draws": 50}, multinomial_uncertainty="metropolis")
    diagnosis = outcomes[cause(MEN, "a")].schedule.projection.tables["multinomial_diagnostics"]
    assert {outcome.schedule.projection.status for outcome in outcomes.values()} == {"unconverged"}
    assert (diagnosis.chains, diagnosis.draws, diagnosis.status) == (4, 200, "unconverged")
    assert diagnosis.r_hat > 1.01
    assert diagnosis.acceptance == pytest.approx(0.44, abs=0.05)
    assert "Raise the option draws" in notes(outcomes[MEN])


def test_age_0_is_forecast_but_not_fitted():
    causes = block(ages=[0, 1, 5, 30, 60, 80], size=1e6)
    for frame in causes.values():
        frame.loc[frame.age == 0, "deaths"] *= 8
    outcome = sound("m0", causes)[cause(MEN, "a")]
    without = sound("m0", causes, {"first_age": 1})[cause(MEN, "a")]
    assert statistics(outcome) == statistics(without)
    assert outcome.schedule.rates[0, 0] / outcome.schedule.rates[1, 0] == pytest.approx(8, rel=0.1)
    assert "Age 0 is outside the fit" in notes(outcome)


@pytest.mark.parametrize("intervals", ["observed", "classic"])
def test_a_cause_of_infants_alone_keeps_its_trend_and_bounded_paths(intervals):
    causes = block([WOMEN], ages=[0, 1, 5, 30, 60, 80], size=1e6, pace=0.05)
    frame = causes[cause(WOMEN, "b")]
    frame.loc[frame.age > 0, "deaths"] = 0
    outcomes = sound("m0", causes, intervals=intervals, paths=2000)
    rates = outcomes[cause(WOMEN, "b")].schedule.rates
    assert np.log(rates[0, 0] / rates[0, -1]) / 9 == pytest.approx(0.05, abs=0.01)
    assert rates[1:].max() < 1e-7
    lower, _, _, upper = outcomes[cause(WOMEN, "b")].rate_bounds[0, -1] / rates[0, -1]
    assert 0.7 < lower < 0.97 and 1.03 < upper < 1.4
    assert "few deaths above age 0" in notes(outcomes[cause(WOMEN, "b")])


@pytest.mark.parametrize(("width", "ages"), [(5, [87, 90, 95, 97]), (1, range(87, 98))])
def test_single_ages_are_pooled_unless_asked(width, ages):
    outcome = sound("m0", block([WOMEN], ages=range(87, 98)), {"age_width": width})[WOMEN]
    assert list(outcome.schedule.ages) == list(ages)
    assert ("Ages were pooled" in notes(outcome)) == (width > 1)


@pytest.mark.parametrize(("model", "uncertainty"), [("m0", "bootstrap"), ("m4", "hessian")])
def test_a_cause_without_deaths_at_some_ages_stays_rare_there(model, uncertainty):
    causes = block()
    for whole in (WOMEN, MEN):
        frame = causes[cause(whole, "a")]
        frame.loc[frame.age < 60, "deaths"] = 0
        frame.loc[(frame.age == 50) & (frame.year == 2019), "deaths"] = 1
    outcomes = sound(model, causes, {"draws": 40}, multinomial_uncertainty=uncertainty)
    schedule = outcomes[cause(MEN, "a")].schedule
    assert schedule.projection.status == "ok"
    assert schedule.projection.tables["multinomial_diagnostics"].has_priors
    assert np.all(schedule.rates[:2, -1] * schedule.exposure[:2] < 0.5)


@pytest.mark.parametrize("first_death", [2018, 9999], ids=["new", "absent"])
def test_a_cause_that_one_member_hardly_has_is_held(first_death):
    causes = block()
    frame = causes[cause(MEN, "b")]
    frame.loc[frame.year < first_death, "deaths"] = 0
    outcomes = sound("m5", causes)
    assert outcomes[cause(MEN, "b")].schedule.projection.status == "held"
    assert outcomes[cause(WOMEN, "b")].schedule.projection.status == "ok"


def test_members_with_other_years_and_ages_meet_on_what_they_share():
    causes = block([WOMEN]) | block([MEN], years=range(2005, 2020), ages=[40, 60, 70, 80, 90])
    outcome = sound("m5", causes)[WOMEN]
    assert list(outcome.schedule.ages) == [40, 60, 70, 80, 90]
    assert "years and ages that the joint fit's series share" in notes(outcome)


def test_data_every_fifth_year_give_a_yearly_pace():
    rates = sound("m0", block(years=range(1960, 2020, 5), size=1e6))[MEN].schedule.rates
    assert np.log(rates[0, 0] / rates[0, -1]) / 9 == pytest.approx(0.02, abs=0.005)


def test_missing_cells_and_more_deaths_than_people_are_survived(monkeypatch):
    monkeypatch.setattr(
        "mortalis.methods.forecasting.inputs.preparation._screen",
        lambda **_: screening.Screening(),
    )
    causes = block()
    for frame in causes.values():
        frame.loc[(frame.age == 50) & (frame.year == 2005), ["deaths", "exposure"]] = np.nan
        frame.loc[(frame.age == 90) & (frame.year == 2003), "exposure"] /= 20
        frame.loc[(frame.age == 90) & (frame.year == 2002), "exposure"] /= 5
    outcome = sound("m2", causes)[cause(MEN, "a")]
    assert statistics(outcome).cells == 4 * (6 * 20 - 1)
    assert "more deaths than people at risk" in notes(outcome)


@pytest.mark.parametrize(
    ("model", "series", "status"),
    [
        ("m0", {WOMEN: simulated()}, "needs_causes"),
        ("m2", with_totals({cause(WOMEN, "a"): simulated()}), "needs_causes"),
        *((model, with_totals(block([WOMEN])), "needs_members") for model in ("m1", "m4", "m5")),
        ("m4", with_totals(block(years=range(2000, 2006))), "too_short"),
        ("m0", with_totals(block(ages=[60])), "no_ages"),
        ("m5", with_totals(block([WOMEN]) | block([MEN], years=range(1960, 1980))), "no_overlap"),
    ],
)
def test_what_cannot_be_fitted_has_a_status(model, series, status):
    outcomes = run(f"multinomial_{model}", series)
    assert {key: outcome.status for key, outcome in outcomes.items()} == dict.fromkeys(
        series, status
    )


@pytest.mark.parametrize("options", [{"draws": 0}, {"chains": 1}, {"bootstrap": 100}])
def test_bad_options_are_refused_by_name(options):
    with pytest.raises(MortalisError, match=next(iter(options))):
        run("multinomial_m0", with_totals(block()), options)
