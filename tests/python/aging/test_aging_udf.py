"""`aging` as an analyst calls it: origins, forms, aging rates and bad input."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mortalis.methods.aging import survivorship


def schedule(ages, rate, exposure=1e5, **columns):
    return pd.DataFrame(
        {"age": ages, "deaths": exposure * np.asarray(rate), "exposure": exposure, **columns}
    )


def gompertz(ages):
    return 5e-5 * np.exp(0.1 * np.asarray(ages, dtype=float))


@pytest.fixture
def call(udfs):
    def run(table, frame, options=""):
        udfs.register("given", frame)
        return udfs.sql(f"from {table}(given{options})").df()

    return run


@pytest.mark.parametrize(("evaluate_at", "shift"), [("start", 0), ("middle", 0.5)])
def test_published_formula_and_origin_give_back_the_rates(udfs, call, evaluate_at, shift):
    ages = np.arange(60, 91)
    options = f", start_age := 60, evaluate_at := '{evaluate_at}'"
    fit = call("aging_fits", schedule(ages, gompertz(ages)), options)
    assert (fit.status[0], fit.start_age[0]) == ("ok", 60)
    assert (fit.a[0], fit.b[0]) == pytest.approx((gompertz(60 - shift), 0.1), rel=1e-5)

    udfs.register("fit", fit)
    rates = udfs.sql(f"""
        select {fit.formula[0]} from fit, (select unnest(range(60, 91)) + {shift} as age)
        order by age
    """).fetchall()
    np.testing.assert_allclose(np.ravel(rates), gompertz(ages), rtol=1e-5)


def test_model_and_empirical_aging_rates_follow_the_slope_of_log_mortality(call):
    def hazard(age):
        growth = np.exp(0.13 * (age - 65))
        return 0.008 * growth / (1 + 0.15 * 0.008 / 0.13 * (growth - 1)) + 0.005

    ages = np.arange(50, 105)
    rates = call("aging_rates", schedule(ages, hazard(ages + 0.5)))
    slope = np.log(hazard(rates.age + 1e-4) / hazard(rates.age - 1e-4)) / 2e-4
    np.testing.assert_allclose(rates.model_lar, slope, rtol=1e-5)
    np.testing.assert_allclose(rates.fitted_rate, rates.death_rate, rtol=1e-6)
    (fit,) = call("aging_fits", schedule(ages, hazard(ages + 0.5))).itertuples()
    assert fit.deceleration_age == pytest.approx(rates.age[slope.argmax()], abs=0.5)
    assert fit.empirical_deceleration_age == pytest.approx(fit.deceleration_age, abs=1)

    averaged = pd.Series(hazard(ages + 0.5), ages).rolling(5, center=True).mean()
    by_hand = np.log(averaged).diff().rolling(9, center=True, win_type="triang").mean()
    np.testing.assert_allclose(rates.empirical_lar, by_hand.loc[65:])


def exact_counts(top, gamma=0.0, c=0.0, growth=0.0, shares=(("all", 1.0),)):
    """Five-year groups to `top` and over, integrated from a law in a stable population."""
    x = np.arange(0.005, 60, 0.01)
    rising = 0.01 * np.exp(0.115 * x)
    hazard = rising / (1 + gamma * (rising - 0.01) / 0.115) + c
    alive = 500 * np.exp(-0.01 * (np.cumsum(hazard) - hazard / 2) - growth * x)
    ages = np.arange(65, top + 1, 5)
    deaths, exposure = np.add.reduceat([alive * hazard, alive], 100 * (ages - 65), axis=1)
    width = pd.array([5] * (len(ages) - 1) + [None])
    frame = pd.DataFrame({"age": ages, "age_width": width, "exposure": exposure})
    return pd.concat(frame.assign(cause=cause, deaths=deaths * s) for cause, s in shares)


@pytest.mark.parametrize("growth", [0, 0.03])
@pytest.mark.parametrize("top", [85, 90, 95])
def test_an_open_group_invents_no_deceleration(call, top, growth):
    counts = exact_counts(top, growth=growth)
    (fit,) = call("aging_fits", counts).itertuples()
    assert fit.b == pytest.approx(0.115, abs=0.0015)
    assert fit.gamma < 0.005
    assert pd.isna(fit.deceleration_age)
    assert not call("aging_laws", counts).p_value.min() < 0.5


def test_age_groups_give_back_the_whole_law_also_for_a_rare_cause(call):
    counts = exact_counts(95, gamma=0.15, c=0.004, shares=(("rare", 0.1), ("rest", 0.9)))
    fits = call("aging_fits", counts)
    np.testing.assert_allclose(fits.b, 0.115, rtol=1e-3)
    np.testing.assert_allclose(fits.gamma, [0.15 / 0.1, 0.15 / 0.9], rtol=5e-3)
    rates = call("aging_rates", exact_counts(85))
    np.testing.assert_allclose(rates.empirical_lar[1:], 0.115, rtol=0.02)


def test_data_that_end_too_young_say_that_they_cannot_identify_deceleration(call):
    counts = exact_counts(85, gamma=0.15, c=0.004)
    (fit,) = call("aging_fits", counts).itertuples()
    assert (fit.status, fit.is_reliable) == ("ends_early", False)
    assert set(call("aging_rates", counts).status) == {"ends_early"}
    laws = call("aging_laws", counts).set_index("law")
    assert list(laws.status[["gompertz", "gamma_gompertz"]]) == ["ok", "ends_early"]
    assert laws.p_value.isna().all()
    stopped = schedule(np.arange(65, 80), gompertz(np.arange(65, 80)), age_width=1)
    assert call("aging_fits", stopped).status[0] == "ends_early"


def test_chance_alone_seldom_gives_an_age_of_deceleration(call):
    rng, ages = np.random.default_rng(0), np.arange(65, 100)
    exposure = 3e4 * np.exp(-gompertz(ages) / 0.1)
    deaths = rng.poisson(exposure * gompertz(ages + 0.5), (300, 35))
    runs = [schedule(ages, d / exposure, exposure, population=str(n)) for n, d in enumerate(deaths)]
    fits = call("aging_fits", pd.concat(runs).assign(age_width=1))
    assert (fits.gamma * fits.c > 0).mean() > 0.2
    assert fits.deceleration_age.notna().mean() < 0.04


def test_an_unfinished_year_is_doubted_and_a_wild_cell_left_out(call):
    ages = np.arange(65, 100)
    years = pd.concat(
        schedule(ages, gompertz(ages + 0.5), age_width=1, year=year) for year in range(2000, 2010)
    ).set_index(["year", "age"])
    years.loc[2009, "deaths"] = years.loc[2009].deaths.to_numpy() / 2
    years.loc[(2004, 70), "deaths"] = 99_999
    fits = call("aging_fits", years.reset_index()).set_index("year")
    assert list(fits.status) == ["ok"] * 9 + ["unfinished"]
    assert fits.b[2004] == pytest.approx(0.1)
    assert "Age 70 in 2004" in fits.reason[2004]


def test_rates_alone_give_estimates_but_no_errors(call):
    counts = exact_counts(100, gamma=0.15, c=0.004).assign(has_counts=False)
    for table in ("aging_fits", "aging_laws"):
        fits = call(table, counts)
        assert fits.b.notna().all()
        assert fits.filter(regex="_se$|_95$|deaths|likelihood|aic|p_value").isna().all(axis=None)


def test_cohort_survival_follows_the_diagonal_and_stops_at_a_missing_year():
    year, age = np.array([(y, a) for y in (2000, 2001, 2002, 2004) for a in (65, 66, 67)], float).T
    rate = (year - 1999) / 100 + (age - 65) / 1000
    log_s = survivorship.cohort_log_survival(
        year, age, np.ones(12), rate, age + 0.5, np.full(12, 65)
    ).reshape(4, 3)
    np.testing.assert_allclose(-log_s[2], [0.015, 0.02 + 0.0155, 0.01 + 0.021 + 0.016])
    assert np.isnan(log_s[[0, 3], 1:]).all()


@pytest.mark.parametrize("form", ["cohort_survival", "shared_frailty"])
def test_cohort_forms_recover_a_population_whose_mortality_falls(call, form):
    x = np.arange(35.0)
    log_s, frames = np.zeros(35), []
    for year in range(1960, 2000):
        level = 0.98 ** (year - 1960)
        rates = {
            cause: a * level * np.exp(b * x + 0.2 * log_s) + 0.002
            for cause, a, b in (("fast", 0.004, 0.14), ("slow", 0.008, 0.09))
        }
        frames += [
            schedule(x + 65, m, 1e5 * np.exp(-x / 8), year=year, cause=c) for c, m in rates.items()
        ]
        log_s = np.append(0, (log_s - sum(rates.values()))[:-1])

    options = f", forms := ['{form}'], evaluate_at := 'start'"
    fits = call("aging_fits", pd.concat(frames), options).set_index("year")
    np.testing.assert_allclose(
        fits.loc[1999, ["b", "gamma"]], [[0.14, 0.2], [0.09, 0.2]], rtol=1e-4
    )
    assert set(fits.loc[1965].status) == {"no_survival"}


def test_period_survival_recovers_its_parameters(call):
    rate = []
    for x in range(35):
        rate.append(0.008 * np.exp(0.13 * x - 0.2 * sum(rate)) + 0.004)
    options = ", forms := ['period_survival'], evaluate_at := 'start'"
    fit = call("aging_fits", schedule(np.arange(65, 100), rate), options)
    np.testing.assert_allclose(
        fit[["a", "b", "gamma", "c"]], [[0.008, 0.13, 0.2, 0.004]], rtol=1e-4
    )


SINGLE, GROUPED = np.arange(65, 100), np.arange(65, 90, 5)


@pytest.mark.parametrize(
    ("status", "frame"),
    [
        ("too_few_deaths", schedule(SINGLE, 0.0)),
        ("too_few_ages", schedule(GROUPED[:3], gompertz(GROUPED[:3]))),
        ("too_few_ages", schedule([40, 50, 60], 0.01)),
        ("no_aging", schedule(SINGLE, gompertz(SINGLE)[::-1])),
        ("imprecise", schedule(GROUPED, gompertz(GROUPED + 2.5), 300.0, age_width=5)),
        ("implausible", schedule(SINGLE, 1e-4 * np.exp(0.4 * (SINGLE - 80)))),
        ("poor_fit", schedule(SINGLE, gompertz(SINGLE) * (1 + (SINGLE % 5 == 0)))),
        ("repeated_ages", schedule(np.tile(SINGLE, 2), 0.1)),
    ],
)
def test_a_fit_that_cannot_be_trusted_says_why(call, status, frame):
    (fit,) = call("aging_fits", frame).itertuples()
    assert fit.status == status
    assert fit.reason
    assert pd.notna(fit.b) == (status in ("imprecise", "implausible", "poor_fit"))


def test_cells_without_exposure_or_deaths_are_left_out_and_counted(call):
    frame = schedule(SINGLE, gompertz(SINGLE + 0.5), age_width=1)
    frame.loc[3, "deaths"], frame.loc[30, "exposure"] = np.nan, 0
    (fit,) = call("aging_fits", frame).itertuples()
    assert (fit.status, fit.ages_fitted, fit.b) == ("ok", 33, pytest.approx(0.1))
    assert "left out" in fit.reason


def test_a_fit_does_not_depend_on_its_batch_or_on_row_order(call):
    rng = np.random.default_rng(0)
    counts = pd.concat(
        exact_counts(95, gamma=0.1, c=0.003).assign(population=name, year=year)
        for name in "ABC"
        for year in (2000, 2001)
    )
    counts["deaths"] = rng.poisson(counts.deaths)
    together = call("aging_fits", counts.sample(frac=1, random_state=0)).query("population == 'B'")
    alone = call("aging_fits", counts.query("population == 'B'"))
    pd.testing.assert_frame_equal(
        alone.select_dtypes("number"),
        together.select_dtypes("number").reset_index(drop=True),
        check_exact=True,
    )


COUNT = st.sampled_from([0.0, 0.5, 3.0, 40.0, 900.0, 1e6, -1.0, np.nan])


@settings(max_examples=15, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
@given(st.lists(st.tuples(st.sampled_from("xy"), COUNT, COUNT), min_size=1, max_size=16))
def test_any_counts_give_a_status_and_no_wild_number_is_ok(call, cells):
    frame = pd.DataFrame([("z", 1.0, 1.0), *cells], columns=["cause", "deaths", "exposure"])
    frame["age"], frame["year"] = 65 + 5 * frame.groupby("cause").cumcount(), 2000
    fits = call("aging_fits", frame, ", forms := ['closed', 'period_survival', 'shared_frailty']")
    assert len(fits) == 3 * frame.cause.nunique()
    assert fits[fits.status == "ok"].b.between(0, 0.3).all()
    assert fits[fits.status != "ok"].reason.notna().all()


@pytest.mark.parametrize(
    ("options", "message"),
    [(", forms := ['closd']", "Did you mean 'closed'"), (", start_age := 650", "age of 0 to 110")],
)
def test_a_wrong_option_is_explained(call, options, message):
    with pytest.raises(Exception, match=message):
        call("aging_fits", schedule(SINGLE, 0.1), options)
