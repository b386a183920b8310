"""The models against the R packages demography, StMoMo and MortalityForecast."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import softmax

from forecasts.forecast_inputs import AS_PEERS, estimates, peer_series, peers, run, run_one
from mortalis.methods.forecasting.fitting import composition, svd
from mortalis.methods.forecasting.inputs.surface import Key
from mortalis.methods.forecasting.time_series import index_trends

ADJUSTMENTS = {"none": "none", "dt": "deaths", "e0": "life_expectancy", "dxt": "deviance"}
K_TOLERANCE = {"none": 1e-9, "dt": 2e-4, "e0": 2e-4, "dxt": 1e-6, "bms": 1e-6}


def of_slice(reference, case, name, **where):
    table = peers(reference, f"{case}/{name}")
    return table[np.all([table[column] == value for column, value in where.items()], axis=0)]


def svd_forecast(reference, name, method, **options):
    (s,) = of_slice(reference, "02_lee_carter", "slices", slice=name).itertuples()
    series = peer_series(
        reference, s.population, s.sex, last_age=110 if s.last_age_pooled else s.age_max
    )
    options["open_age"] = s.age_max
    if method == "bms":
        return run_one("booth_maindonald_smith", series, options, horizon=20, **AS_PEERS)
    options["adjustment"] = ADJUSTMENTS[method]
    return run_one("lee_carter", series, options, horizon=20, **AS_PEERS)


@pytest.mark.parametrize("method", K_TOLERANCE)
@pytest.mark.parametrize("name", ["FRA_male", "JPN_female", "ENW_male"])
def test_lee_carter_reproduces_demography(reference, name, method):
    def expected(table, **where):
        return of_slice(reference, "02_lee_carter", table, slice=name, method=method, **where)

    for ours, theirs in {"fitted": "fit", "observed": "actual"}.items():
        result = svd_forecast(reference, name, method, jump_off=ours)
        found, tolerance = estimates(result), K_TOLERANCE[method]
        assert result.schedule.projection.surface.years[0] == expected("expected_kt").year.min()
        assert_allclose(found["ax"], expected("expected_age").ax, rtol=0, atol=1e-9)
        assert_allclose(found["bx"], expected("expected_age").bx, rtol=0, atol=1e-9)
        assert_allclose(found["kt"], expected("expected_kt").kt, rtol=0, atol=tolerance)
        for parameter in ("drift", "sigma"):
            assert found[parameter] == pytest.approx(
                expected("expected_summary")[parameter].item(), abs=tolerance
            )
        rates = expected("expected_forecast_rates", jump_off=theirs)
        at, relative = (rates.age, rates.year - result.schedule.years[0]), min(tolerance, 1e-5)
        limits = np.sort(rates[["rate_at_kt_lo95", "rate_at_kt_hi95"]])
        assert len(rates)
        assert_allclose(result.schedule.rates[at], rates.rate, rtol=relative)
        assert_allclose(result.rate_bounds[at][:, [0, 3]], limits, rtol=relative)
        e0 = expected("expected_forecast_index", jump_off=theirs).e0
        assert_allclose(result.life_expectancy[0], e0, rtol=relative)


def test_linearity_ratios_reproduce_demography(reference):
    surface = svd_forecast(reference, "FRA_male", "none").schedule.projection.surface
    expected = of_slice(reference, "02_lee_carter", "expected_bms_ratios", slice="FRA_male")
    assert_allclose(svd.linearity_ratios(surface), expected.ratio, rtol=1e-6)


STMOMO = {
    "lc": ("poisson_lee_carter", {}),
    "apc": ("apc", {}),
    "cbd_log": ("cbd", {}),
    "cbd_logit": ("cbd", {"link": "logit"}),
    "m7_log": ("m7", {}),
    "m7_logit": ("m7", {"link": "logit"}),
    "plat": ("plat", {}),
    "rh": ("renshaw_haberman", {"cohort_trend": True}),
    "rh_approx": ("renshaw_haberman", {}),
}
CASES = [(name, model) for name in ("ENW_male_55_89", "FRA_female_60_94") for model in STMOMO]
CASES += [("ENW_male_0_100", "lc"), ("DNK_female_0_89", "lc"), ("DNK_female_0_89", "apc")]


@pytest.mark.parametrize(("name", "model"), CASES)
def test_the_poisson_family_reproduces_stmomo(reference, name, model):
    def expected(table):
        return of_slice(reference, "03_gapc", table, slice=name, model=model)

    (s,) = of_slice(reference, "03_gapc", "slices", slice=name).itertuples()
    ours, options = STMOMO[model]
    options = options | {"first_age": s.age_min, "last_age": s.age_max, "clip": s.clip}
    series = peer_series(reference, s.population, s.sex, (s.year_min, s.year_max))
    result = run_one(ours, series, options, horizon=20)
    fit, (summary,) = (
        result.schedule.projection.statistics,
        expected("expected_summary").itertuples(),
    )
    deviance = summary.deviance if "logit" in model else summary.deviance_exact
    assert (fit.parameters, fit.cells) == (summary.npar, summary.nobs)
    assert result.schedule.projection.status == "ok" or not summary.converged
    if model.startswith("rh"):
        assert fit.deviance <= deviance + 0.01
        return
    assert fit.deviance == pytest.approx(deviance, rel=1e-7)
    assert fit.log_likelihood == pytest.approx(summary.loglik, rel=1e-7)
    for term, rows in expected("expected_parameters").dropna().groupby("term"):
        if term != "gc_forecast":
            found = estimates(result)[term.removesuffix("1")]
            assert_allclose(found, rows.value, rtol=0, atol=1e-4 if "k" in term else 1e-5)
    rows = expected("expected_forecast")
    rates = result.schedule.rates[rows.age - s.age_min, rows.year - s.year_max - 1]
    rates = rates / (1 + rates / 2) if "logit" in model else rates
    assert_allclose(rates, rows.rate, rtol=1e-3 if len(estimates(result)["gc"]) else 1e-5)


def parameters_of(reference, model, population, sex):
    rows = of_slice(
        reference,
        "09_coda_lilee",
        "expected_parameters",
        model=model,
        population=population,
        sex=sex,
    )
    return {term: part.value.to_numpy() for term, part in rows.groupby("term")}


@pytest.mark.parametrize(("population", "sex"), [("JPN", "female"), ("FRA", "male")])
def test_the_composition_reproduces_mortalityforecast(reference, population, sex):
    where = {"population": population, "sex": sex}
    deaths = of_slice(reference, "09_coda_lilee", "input_dx", **where)
    parts = deaths.pivot(index="age", columns="year", values="dx").to_numpy()
    model, expected = composition.decompose(parts, 1), parameters_of(reference, "oeppen", **where)
    sign = np.sign(model.bx[0] @ expected["bx"])
    assert_allclose(model.ax, expected["ax"], rtol=0, atol=1e-8)
    assert_allclose(sign * model.bx[0], expected["bx"], rtol=0, atol=1e-8)
    assert_allclose(sign * model.kt[0], expected["kt"], rtol=0, atol=1e-8)

    trend = index_trends.random_walk(
        model.kt[0], np.arange(1960, 2007), np.array([2007, 2016, 2026])
    )
    moved = np.log(parts[:, -1]) + np.outer(trend.mean - model.kt[0, -1], model.bx[0])
    rows = of_slice(
        reference, "09_coda_lilee", "expected_forecast", model="oeppen", jump_off="actual", **where
    )
    assert_allclose(softmax(moved, axis=1).ravel(), rows.value, rtol=0, atol=1e-8)


@pytest.mark.parametrize(("sex", "likeliest"), [("female", 0.98804), ("male", 0.98245)])
def test_li_lee_reproduces_mortalityforecast(reference, sex, likeliest):
    series = {}
    for member in ("female", "male"):
        series |= peer_series(reference, "FRA", member, (1960, 2006))
    options = {"open_age": 100, "adjustment": "none", "jump_off": "fitted"}
    result = run("li_lee", series, options, horizon=21)[Key("FRA", sex)]
    found, own = estimates(result), parameters_of(reference, "li_lee", "FRA", sex)
    common = parameters_of(reference, "li_lee_common", "FRA", "total")
    for name in ("ax", "bx", "kt"):
        assert_allclose(found[name], own[name], rtol=0, atol=1e-8)
    for name in ("bx", "kt"):
        assert_allclose(found[f"common_{name}"], common[name], rtol=0, atol=1e-8)
    assert found["ar1"] == pytest.approx(likeliest, abs=1e-5)

    listed = run("li_lee", series, options | {"ar1": own["ar1"][0]}, horizon=21)[Key("FRA", sex)]
    rows = of_slice(
        reference, "09_coda_lilee", "expected_forecast", model="li_lee", sex=sex, jump_off="fit"
    )
    one_step_ahead = listed.schedule.rates[rows.age, rows.year - 2006]  # the package's labels lag
    assert_allclose(one_step_ahead, rows.value, rtol=1e-8)
