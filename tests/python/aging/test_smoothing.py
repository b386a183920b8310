"""P-splines against R, dense algebra and simulation; ungrouping against single ages."""

import numpy as np
import pandas as pd
import pytest

from aging import simulated
from mortalis.methods.life_tables.life_table import life_expectancy
from mortalis.methods.numerics.tensor_splines import Axis, TensorSplines
from mortalis.methods.smoothing import psplines
from mortalis.methods.smoothing.ungrouping import ungroup

AS_IN_R = "overdispersion := false, infants_apart := false"


@pytest.fixture(params=["DNK_female", "ENW_male"])
def case(request, udfs, peers):
    """One of R's surfaces as the table `surface`, and reads R's results for it."""

    def read(name):
        return pd.read_csv(peers / "06_psplines" / f"{name}.csv").query(
            f"slice == '{request.param}'"
        )

    udfs.register("slices", read("slices"))
    udfs.execute("""
        create table surface as select counts.* from counts join slices using (population, sex)
        where year between year_min and year_max and age between age_min and age_max
    """)
    return read


def test_given_lambdas_give_the_surface_of_r(udfs, case):
    log_rates = case("expected_log_rates").sort_values(["year", "age"])
    for fit in case("expected_summary").itertuples():
        lambdas = f"lambda_age := {fit.lambda_age}, lambda_year := {fit.lambda_year}"
        call = f"(surface, {AS_IN_R}, {lambdas})"
        rates = udfs.sql(f"from smoothed_rates{call} order by year, age").df()
        np.testing.assert_allclose(np.log(rates.death_rate), log_rates[fit.fit], atol=1e-6, rtol=0)
        (ours,) = udfs.sql(f"from smoothing_fits{call}").df().itertuples()
        assert ours.effective_dimension == pytest.approx(fit.effective_dimension, abs=1e-4)
        assert ours.deviance == pytest.approx(fit.deviance_exact, abs=1e-3)


def test_the_search_reaches_a_criterion_as_low_as_that_of_r(udfs, case):
    by_bic, by_aic = (
        udfs.sql(f"from smoothing_fits(surface, {AS_IN_R}, criterion := '{name}')").df().iloc[0]
        for name in ("bic", "aic")
    )
    assert by_bic.bic <= case("expected_summary").query("fit == 'bic'").bic.item() + 0.1
    assert by_aic.aic < by_bic.aic
    assert by_aic.effective_dimension > by_bic.effective_dimension


YEARS, AGES = np.arange(30.0), np.arange(40.0, 90)
MODEL = TensorSplines(Axis.along(YEARS), Axis.along(AGES))
TRUTH = np.exp(-10 + 0.09 * AGES + 0.1 * np.sin(AGES / 8) - YEARS[:, None] ** 1.3 / 150)
EXPOSURE = np.full(TRUTH.shape, 3e4)


def test_intervals_are_those_of_the_dense_kronecker_design():
    deaths = np.random.default_rng(0).poisson(EXPOSURE * TRUTH).astype(float)
    rates, _ = psplines.smooth(MODEL, deaths, EXPOSURE, (5.0, 50.0), overdispersion=False)
    years, ages = Axis.along(YEARS), Axis.along(AGES)
    design = np.kron(years.basis, ages.basis)
    penalty = 5 * np.kron(np.eye(len(years.penalty)), ages.penalty)
    penalty += 50 * np.kron(years.penalty, np.eye(len(ages.penalty)))
    information = design.T * (EXPOSURE * rates.death_rate).ravel() @ design + penalty
    error = np.sqrt(np.sum(design @ np.linalg.inv(information) * design, axis=1))
    np.testing.assert_allclose(
        np.log(rates.upper_95 / rates.death_rate).ravel(), 1.959964 * error, rtol=1e-5
    )


@pytest.mark.parametrize("dispersion", [1, 4])
def test_intervals_hold_the_true_surface(dispersion):
    rng = np.random.default_rng(1)
    held, dispersions = [], []
    for _ in range(40):
        deaths = dispersion * rng.poisson(EXPOSURE * TRUTH / dispersion).astype(float)
        rates, fit = psplines.smooth(MODEL, deaths, EXPOSURE)
        held.append(np.mean((rates.lower_95 < TRUTH) & (rates.upper_95 > TRUTH)))
        dispersions.append(fit.dispersion)
    assert np.mean(held) == pytest.approx(0.95, abs=0.03)
    assert np.mean(dispersions) == pytest.approx(dispersion, rel=0.05)


def smoothed(udfs, table, rows):
    udfs.execute(f"create or replace table given as {rows}")
    return udfs.sql(f"from {table}(given)").df()


MEN = "from counts where sex = 'male'"


@pytest.fixture
def counts(udfs):
    """The table `counts`: a simulated country, with the rates behind its deaths."""
    frame = simulated.country(range(1990, 2012), people=5e6)
    udfs.register("counts", frame)
    return frame


def young_ages(rates):
    """Smoothed over true deaths at 0, 1-4, 5-9, 10-14, 15-19 and 20-24."""
    young = rates.query("age < 25").assign(fitted=lambda d: d.death_rate * d.exposure)
    young = young.assign(true=young.true_rate * young.exposure)
    sums = young.groupby(np.digitize(young.age, [1, 5, 10, 15, 20]))[["fitted", "true"]].sum()
    return sums.fitted / sums.true


@pytest.mark.parametrize("width", [1, 5])
def test_childhood_and_adolescence_are_not_smoothed_flat(udfs, counts, width):
    men = counts.query("sex == 'male'")
    men = men if width == 1 else simulated.grouped(men, 90)
    udfs.register("men", men)
    rates = smoothed(udfs, "smoothed_rates", "from men").merge(men, on=["year", "age"])
    np.testing.assert_allclose(young_ages(rates), 1, atol=0.07)


@pytest.mark.parametrize(("year", "ages"), [(2000, (20, 35)), (2011, (60, 100))])
def test_a_shock_stays_in_its_year(udfs, counts, year, ages):
    men = counts.query("sex == 'male'").copy()
    is_hit = (men.year == year) & men.age.between(*ages)
    men.loc[is_hit, ["deaths", "true_rate"]] *= 2.2 if ages[0] < 60 else 1.15
    udfs.register("men", men)
    rates = smoothed(udfs, "smoothed_rates", "from men").merge(men, on=["year", "age"])
    assert set(rates.year[rates.is_shock]) == {year}
    band = rates[rates.age.between(ages[0] + 3, ages[1] - 3)]
    sums = band[["death_rate", "true_rate"]].mul(band.exposure, axis=0).groupby(band.year).sum()
    np.testing.assert_allclose(sums.death_rate / sums.true_rate, 1, atol=0.06)


def test_a_miss_is_marked_where_years_are_too_few_to_find_a_shock(udfs, counts):
    rows = f"""select * replace (deaths * if(year = 1992 and age between 15 and 39, 2, 1) as deaths)
        {MEN} and year < 1996"""
    rates = smoothed(udfs, "smoothed_rates", rows)
    assert set(rates.query("year == 1992 and 15 <= age < 40").status) == {"poor_fit"}
    assert rates.query("45 < age < 95").is_reliable.all()


def test_a_rare_cause_has_no_ok_rate_where_only_the_curve_of_older_ages_gives_one(udfs):
    random = np.random.default_rng(0)
    year, age = (axis.ravel() for axis in np.mgrid[2000:2023, 0:90:15])
    truth = 4e-4 * (4e-4 + 2e-5 * np.exp(0.1 * (age + 7.5)))
    held = []
    for _ in range(10):
        cells = {"year": year, "age": age, "age_width": 15, "exposure": 9e5, "cause": "rare"}
        udfs.register("rare", pd.DataFrame(cells | {"deaths": random.poisson(9e5 * truth)}))
        rates = udfs.sql("from smoothed_rates(rare) order by year, age").df().assign(truth=truth)
        assert "ok" not in set(rates.query("age == 0").status)
        held += list(rates.query("status == 'ok'").eval("lower_95 <= truth <= upper_95"))
    assert len(held) > 600 and np.mean(held) > 0.85


def test_an_unfinished_year_is_marked_and_moves_no_other(udfs, counts):
    rows = f"select * replace (if(year = 2011, deaths // 2, deaths) as deaths) {MEN}"
    rates = smoothed(udfs, "smoothed_rates", rows).merge(
        counts.query("sex == 'male'"), on=["year", "age"]
    )
    old = rates.query("60 <= age < 90")
    assert set(old.status[old.year == 2011]) == {"unfinished"}
    assert set(old.status[old.year < 2011]) == {"ok"}
    np.testing.assert_allclose(old.death_rate, old.true_rate, rtol=0.05)


@pytest.mark.parametrize(
    "rows",
    [
        f"{MEN} and year not between 1995 and 1999",
        f"{MEN} and year = 2000",
        f"{MEN} and year in (2000, 2001)",
        f"{MEN} and year in (1990, 2000, 2010)",
        f"select * replace (if(age = 0, deaths, 0) as deaths), 'x' as cause {MEN}",
        f"select * replace (if(age > 50, deaths // 200, 0) as deaths), 'x' as cause {MEN}",
        f"""select year, if(year < 2000, least(age // 5 * 5, 75), age) as age,
            sum(deaths) as deaths, sum(exposure) as exposure {MEN} group by all""",
    ],
    ids=["gap", "one year", "two years", "decades", "infants only", "rare", "changing ages"],
)
def test_awkward_surfaces_keep_their_deaths_and_have_sane_bounds(udfs, counts, rows):
    rates = smoothed(udfs, "smoothed_rates", rows)
    given = udfs.sql("select year, age, deaths, exposure from given where exposure > 0").df()
    both = given.merge(rates, on=["year", "age"], validate="1:1")
    assert len(both) == len(given) == len(rates)
    assert (both.death_rate * both.exposure).sum() == pytest.approx(both.deaths.sum(), rel=1e-4)
    assert both.death_rate.between(both.lower_95, both.upper_95).all()
    assert both.query("age < 100").upper_95.max() < 1


@pytest.mark.parametrize(
    ("status", "rows"),
    [
        ("too_few_deaths", f"select * replace (0 as deaths) {MEN}"),
        ("too_few_deaths", "select age, 1 as deaths, 9 as exposure from range(9) as ages (age)"),
        ("too_few_ages", f"{MEN} and age < 3"),
        ("too_few_ages", f"select * replace (0 as exposure) {MEN}"),
        ("repeated_ages", "select * exclude (sex) from counts"),
    ],
)
def test_a_surface_that_cannot_be_smoothed_says_why(udfs, counts, status, rows):
    (fit,) = smoothed(udfs, "smoothing_fits", rows).itertuples()
    assert (fit.status, bool(fit.reason)) == (status, True)
    assert smoothed(udfs, "smoothed_rates", rows).empty


def test_ungrouping_keeps_totals_and_comes_close_to_the_single_ages(udfs, counts):
    women = "from counts where sex = 'female' and year = 1990"
    start = "if(age < 5, least(age, 1), least(age // 5 * 5, 85))"
    grouped = (
        f"select {start} as age, sum(deaths) deaths, sum(exposure) exposure {women} group by 1"
    )
    split = smoothed(udfs, "ungroup", grouped)
    assert list(split.age) == list(range(111))
    totals = udfs.sql(
        f"select {start}, sum(deaths), sum(exposure) from split group by 1 order by 1"
    )
    np.testing.assert_allclose(totals.fetchall(), udfs.sql("from given order by 1").fetchall())
    true = udfs.sql(f"select true_rate as rate {women} order by age").df().rate
    assert np.abs(np.log(split.death_rate / true))[40:100].mean() < 0.04
    assert list(split.is_reliable) == [age < 100 for age in range(111)]


def test_ungrouping_brings_life_expectancy_nearer_to_that_of_single_ages(udfs, counts):
    given = udfs.sql("from counts where year % 5 = 0 order by sex, year, age").df()
    deaths, exposure = given[["deaths", "exposure"]].to_numpy().T.reshape(2, -1, 111)

    def at_birth(deaths, exposure, starts):
        pooled = np.add.reduceat([deaths, exposure], starts, axis=2)
        return life_expectancy(pooled[0] / pooled[1], starts.astype(float))

    edges, single = np.array([0, 1, *range(5, 90, 5), 111]), np.arange(101)
    split_exposure = ungroup(np.add.reduceat(exposure, edges[:-1], axis=1), edges)
    split_deaths = ungroup(np.add.reduceat(deaths, edges[:-1], axis=1), edges, split_exposure)
    true = at_birth(deaths, exposure, single)
    before = at_birth(deaths, exposure, edges[:-1]) - true
    after = at_birth(split_deaths, split_exposure, single) - true
    assert abs(after.mean()) < abs(before.mean()) / 2
    assert np.abs(after).max() < np.abs(before).max()


@pytest.mark.parametrize("exposure", [None, np.full((4, 55), 2e4)])
def test_a_rare_cause_ungroups_to_finite_counts_with_its_zeros_kept(exposure):
    counts = np.array(
        [[0] * 8 + [5, 15, 10], [0] * 8 + [5, 15, 0], [0] * 11, [1] + [0] * 10], float
    )
    split = ungroup(counts, np.arange(0, 56, 5), exposure)
    assert (split >= 0).all()
    np.testing.assert_allclose(split.reshape(4, 11, 5).sum(axis=2), counts)


@pytest.mark.parametrize(
    ("status", "rows"),
    [
        ("bad_ages", "(0, 5, 1), (10, 5, 1)"),
        ("bad_ages", "(0, 5, 1), (0, 5, 1)"),
        ("bad_counts", "(0, 5, 1), (5, 5, null)"),
        ("bad_counts", "(0, 5, 1), (5, 5, -1)"),
    ],
)
def test_groups_that_cannot_be_split_say_why(udfs, status, rows):
    split = smoothed(udfs, "ungroup", f"from (values {rows}) as given (age, age_width, deaths)")
    assert list(split.status) == [status]
