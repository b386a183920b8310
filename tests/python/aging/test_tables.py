"""The aging and smoothing tables, from simulated counts with a known truth and from real files."""

import numpy as np
import pandas as pd
import pytest

from aging import simulated as truth
from facts import replay
from scripts.published import aging as published

FORMS = ["closed", "cohort_survival", "period_survival", "shared_frailty"]
# Each cause's a and b. All have one gamma, so the rarer ones slow less.
CAUSES = {"p": (0.0040, 0.10), "q": (0.0020, 0.10), "r": (0.0010, 0.12), "s": (0.0003, 0.12)}


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    """Thirty years in which a falls by 1% a year, then by 3%; b, gamma and c stay as they are."""
    year, age = np.meshgrid(np.arange(1990, 2020), np.arange(45, 100), indexing="ij")
    level = np.exp(-0.01 * (year - 1990) - 0.02 * np.maximum(year - 2004, 0))
    exposure = 3e7 * np.exp(-0.02 * np.exp(0.1 * (age - 45)))
    rng, frames = np.random.default_rng(0), []
    for cause, (a, b) in CAUSES.items():
        growth = np.exp(b * (age + 0.5 - 65))
        rate = a * level * growth / (1 + 0.3 * a * level / b * (growth - 1)) + a / 4
        columns = {"year": year, "age": age, "deaths": rng.poisson(exposure * rate)}
        frame = pd.DataFrame({name: values.ravel() for name, values in columns.items()})
        frames.append(frame.assign(exposure=exposure.ravel(), cause=cause, age_width=1))
    path = tmp_path_factory.mktemp("aging") / "simulated.csv"
    pd.concat(frames).to_csv(path, index=False)
    tables = ("aging_constancy", "aging_heterogeneity", "aging_start_ages", "aging_by_segment")
    return replay.from_files(path, models=tables)


def test_b_is_found_constant_over_years_and_different_between_causes(simulated):
    years = simulated.sql("""
        from aging_constancy where across = 'years' and cause != 'all' order by cause
    """).df()
    true_b = np.array([b for _, b in CAUSES.values()])
    std_error = (years.b_upper_95 - years.b_lower_95) / 4
    assert ((years.b - true_b).abs() < 3 * std_error).all()
    assert std_error.max() < 0.0003
    assert years.p_value.min() > 0.01
    assert years.b_change_per_decade.abs().max() < 0.001

    causes = simulated.sql("from aging_constancy where across = 'causes'").df()
    assert list(causes.first_year) == list(range(1990, 2020))
    assert causes.p_value.max() < 1e-6


def test_the_heterogeneity_hypothesis_is_supported_where_it_holds(simulated):
    tests = simulated.sql("from aging_heterogeneity").df().fillna({"cause": "across"})
    tests = tests.set_index(["prediction", "cause"])
    later = tests.loc["later_as_mortality_falls", "p"]
    assert later.verdict == "supported"
    # Halving a delays the curve by ln 2 / b years; rate_at_80 halves more slowly, as it holds c.
    assert 1 < later.slope / (np.log(2) / 0.10) < 1.2
    assert tests.loc["weaker_for_rarer_causes", "across"].slope > 0


def test_a_law_that_holds_at_all_ages_is_found_from_every_start_age(simulated):
    fits = simulated.sql("from aging_start_ages where cause = 'p'").df()
    assert list(fits.start_age) == [50, 55, 60, 65]
    assert set(fits.year) == {2019}
    np.testing.assert_allclose(fits.b, 0.10, atol=0.002)
    assert list(fits.is_closest) == list(fits.lar_distance == fits.lar_distance.min())


def test_segments_summarise_their_own_years(simulated):
    segments = simulated.sql("from aging_by_segment where cause = 'p'").df()
    ages = (
        simulated.sql("from aging_fits where cause = 'p'").df().set_index("year").deceleration_age
    )
    assert len(segments) > 1
    assert segments.years_fitted.sum() == 30
    for one in segments.itertuples():
        own = ages.loc[one.first_year : one.last_year]
        assert one.mean_deceleration_age == pytest.approx(own.mean())
        assert one.deceleration_age_slope == pytest.approx(np.polyfit(own.index, own, 1)[0])


def test_a_small_population_gets_statuses_and_smoothing_steadies_it(reference):
    def fits(**settings):
        path = reference / "data/hmd/AUS_NT_2018-07-02"
        return (
            replay.from_files(path, models=("aging_fits",), **settings).sql("from aging_fits").df()
        )

    observed = fits(aging_forms=FORMS)
    assert len(observed) == 4 * 3 * 46
    assert (observed.status != "ok").mean() > 0.8
    assert observed[observed.status != "ok"].reason.notna().all()
    assert observed[observed.status == "ok"].b.between(0.03, 0.2).all()

    smoothed = fits(aging_on_smoothed=True)
    assert smoothed.is_smoothed.all()
    assert smoothed.b.std() < observed[observed.form == "closed"].b.std() / 2


def test_our_likelihood_is_never_below_that_of_the_printed_estimates(reference):
    paths = ("data/hmd/SWE_2022-05-12", "data/who/nordic_1960_2015/Morticd10.gz")
    both = published.compare(reference, replay.from_files(*(reference / p for p in paths))).dropna()
    likelihood = both.query("figure == 'log_likelihood'")
    assert len(likelihood) == 2 * 14 * 9
    assert (likelihood.ours >= likelihood.printed).all()
    men = both.query("figure == 'b' and sex == 'male' and cause == 'all' and year in (2001, 2008)")
    assert (men.ours - men.printed).abs().max() < 0.007


@pytest.fixture(scope="module")
def spoilt(tmp_path_factory):
    """All causes in single ages, with a pandemic and an unfinished year; causes only to 85+."""
    folder = tmp_path_factory.mktemp("spoilt")
    whole = truth.country(range(1990, 2020), 2e7).query("sex == 'female'").copy()
    whole.loc[whole.year == 2012, "deaths"] *= 1.2
    whole.loc[whole.year == 2019, "deaths"] *= 0.5
    groups = truth.grouped(whole, 85).drop(columns="exposure")
    causes = pd.concat(groups.assign(cause=c, deaths=groups.deaths / 2) for c in ("p", "q"))
    paths = truth.written(whole, folder), truth.written(causes, folder, "causes.csv")
    tables = ("aging_constancy", "aging_start_ages", "aging_by_segment", "smoothed_life_tables")
    return replay.from_files(*paths, models=tables, segments_first_year=1995), whole


def test_causes_are_smoothed_in_the_age_groups_of_their_source(spoilt):
    ages = spoilt[0].sql("select cause, count(distinct age) from smoothed_rates group by all")
    assert dict(ages.fetchall()) == {"all": 111, "p": 19, "q": 19}


def test_tests_leave_out_fits_that_cannot_identify_deceleration(spoilt):
    tests = spoilt[0].sql("from aging_constancy where across = 'years'").df().set_index("cause")
    assert (tests.status["all"], tests.estimates["all"]) == ("ok", 29)
    assert (tests.status["p"], tests.estimates["p"]) == ("unidentified", 0)
    assert pd.isna(tests.p_value["p"])


def test_an_unfinished_year_is_doubted_in_every_table(spoilt):
    for table in ("aging_fits", "aging_rates", "smoothed_rates", "smoothed_life_tables"):
        found = spoilt[0].sql(f"select distinct is_reliable from {table} where year = 2019")
        assert found.fetchall() == [(False,)], table
    assert spoilt[0].sql("select distinct year from aging_start_ages").fetchall() == [(2018,)]


def test_segments_start_at_the_chosen_year_and_leave_a_pandemic_out(spoilt):
    segments = spoilt[0].sql("from life_expectancy_segments").df()
    assert (segments.first_year.min(), segments.last_year.max()) == (1995, 2018)
    assert segments.slope.between(0.1, 0.25).all()
    assert segments.reason.str.contains("far below the trend: 2012.").all()
    assert spoilt[0].sql("select min(first_year) from aging_by_segment").fetchall() == [(1995,)]


def test_smoothed_life_expectancy_is_nearer_the_truth_and_keeps_a_pandemic(spoilt):
    warehouse, whole = spoilt
    years = warehouse.sql("""
        select year, ex, life_expectancy from smoothed_life_tables join longevity using (year)
        where age = 0 and year < 2019
    """).df()
    years = years.merge(whole[["year", "true_e0"]].drop_duplicates()).set_index("year")
    errors = years[["ex", "life_expectancy"]].sub(years.true_e0, axis=0)
    assert errors.ex.drop(2012).abs().mean() < errors.life_expectancy.drop(2012).abs().mean() / 1.5
    assert errors.ex[2012] == pytest.approx(errors.life_expectancy[2012], abs=0.1)
