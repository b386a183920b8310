"""Small-area life expectancy, against the truth of simulated areas and against dense algebra."""

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import block_diag

from aging import simulated
from facts import replay
from mortalis.methods.small_areas import departures, estimates

YEARS = range(2010, 2016)


@pytest.fixture(scope="module")
def areas():
    return simulated.areas([5_000, 10_000, 50_000] * 20, YEARS)


@pytest.fixture
def estimate(udfs):
    def run(counts, options=""):
        udfs.register("given", counts)
        found = udfs.sql(f"from small_area_longevity(given{options})").df()
        found = found.merge(counts[[*simulated.KEYS, "true_e0"]].drop_duplicates())
        error = found.life_expectancy - found.true_e0
        return found.assign(error=error, held=found.true_e0.between(found.lower_95, found.upper_95))

    return run


def rms(errors):
    return np.sqrt(np.mean(errors**2))


def test_borrowing_beats_the_direct_figure_with_honest_intervals_and_ranks(estimate, areas):
    found = estimate(areas)
    assert set(found.status) == {"ok"}
    assert rms(found.error) < rms(found.direct_life_expectancy - found.true_e0) / 2.5
    assert abs(found.error.mean()) < 0.2
    assert 0.92 < found.held.mean() < 0.99
    true_rank = found.groupby(["sex", "year"]).true_e0.rank(ascending=False)
    assert true_rank.between(found.rank_lower_95, found.rank_upper_95).mean() > 0.92
    assert sorted(found.query("sex == 'male' and year == 2012")["rank"]) == list(range(1, 61))


def test_one_year_is_enough(estimate, areas):
    found = estimate(areas.assign(run=areas.year).query("year < 2013"), ", keys := ['sex', 'run']")
    smallest = found[found.population.isin(areas.population[areas.people == 5_000])]
    assert rms(smallest.error) < 1.8
    assert 0.92 < found.held.mean() < 0.99
    departure = (found.true_e0 - found.groupby(["sex", "year"]).true_e0.transform("mean")).abs()
    assert found.held[departure.rank(pct=True) > 0.85].mean() > 0.92
    assert smallest.own_weight.mean() < found.own_weight.mean()


def test_a_ranks_bounds_are_the_ranks_of_the_areas_own_bounds():
    expectancy = np.arange(40.0)
    error = np.where(expectancy == 20, 2, 1e-3)
    lower, upper = expectancy - 1.96 * error, expectancy + 1.96 * error
    lower[20], upper[20] = 17.5, 27.5  # it leans outwards
    found = estimates.ranks(expectancy, error, lower, upper)
    assert (found.rank_lower_95[20], found.rank[20], found.rank_upper_95[20]) == (13, 20, 22)
    assert (found.rank_lower_95[-1], found.rank_upper_95[0]) == (1, 40)


def test_areas_may_have_wide_age_groups_of_their_own(estimate, areas):
    men = areas.query("sex == 'male'")
    is_small = men.people < 50_000
    pooled = simulated.grouped(men[is_small], 85, starts=[0, 65, 75])
    found = estimate(pd.concat([men[~is_small], pooled]))
    assert set(found.status) == {"ok"}
    assert abs(found.error.mean()) < 0.25
    assert found.held.mean() > 0.92


def test_faulty_areas_get_a_status_and_leave_the_others_right(estimate, areas):
    men = areas.query("sex == 'male'").copy()
    men.loc[men.population == "area_0002", "exposure"] *= 1000
    men.loc[(men.population == "area_0005") & (men.year == 2015), "deaths"] //= 3
    men.loc[(men.population == "area_0008") & (men.year == 2012), "deaths"] *= 1.6
    crude = men.query("population == 'area_0001' and age == 0").assign(age_width=None)
    men = pd.concat([men.query("population != 'area_0001'"), crude, men.tail(1)])
    found = estimate(men).set_index(["population", "year"])
    assert set(found.loc["area_0001"].status) == {"too_few_ages"}
    assert not found.loc["area_0002"].is_reliable.any()
    assert found.status["area_0005", 2015] == "unfinished"
    assert not found.is_reliable["area_0008", 2012]
    assert found.status["area_0059", 2015] == "repeated_ages"
    assert found["rank"].notna().equals(found.is_reliable)
    assert found[found.is_reliable].held.mean() > 0.92


def test_row_order_changes_nothing_and_one_area_cannot_borrow(estimate, areas):
    few = areas.query("sex == 'male' and population < 'area_0006'")
    pd.testing.assert_frame_equal(
        estimate(few), estimate(few.sample(frac=1, random_state=0)), check_exact=True
    )
    assert set(estimate(few.query("population == 'area_0000'")).status) == {"needs_members"}


def test_the_recursion_over_years_is_the_dense_posterior():
    years, rng = np.array([0.0, 1, 2, 5]), np.random.default_rng(0)
    model = departures.Model(np.array([40.0, 55, 70, 90]), years)
    size, prior = model.basis.shape[1], model.usual
    roots = 10 * rng.normal(size=(1, 4, size, size))
    evidence = departures._Evidence(rng.normal(size=(1, 4, size)), roots @ roots.mT)
    found, _ = model._posterior(evidence, prior, np.ones(1))
    over_years = (1 - prior.drift) ** np.abs(years[:, None] - years)
    precision = np.linalg.inv(np.kron(over_years, prior.covariance))
    covariance = np.linalg.inv(precision + block_diag(*evidence.information[0]))
    np.testing.assert_allclose(found.mean.ravel(), covariance @ evidence.h.ravel(), atol=1e-10)
    np.testing.assert_allclose(found.covariance[0, 0], covariance[:size, :size], atol=1e-10)


@pytest.mark.parametrize(
    ("sizes", "settings", "rows"),
    [
        ([20_000] * 3 + [2e6], {}, 4 * 3 * 3),
        ([50_000] * 3 + [2e6], {"min_cell_deaths": 5}, 4 * 3 * 3),
        ([2e6] * 2, {}, 0),
        ([20_000], {}, 0),
    ],
    ids=["thin", "protected", "dense", "alone"],
)
def test_the_table_is_filled_where_series_are_thin_and_can_borrow(tmp_path, sizes, settings, rows):
    counts = simulated.areas(sizes, range(2010, 2013))
    path = simulated.written(counts, tmp_path)
    built = replay.from_files(path, models=["small_area_longevity"], **settings)
    found = built.sql("""
        select small.*, longevity.life_expectancy as own
        from small_area_longevity as small join longevity using (population, sex, subgroup, year)
    """).df()
    assert len(found) == rows
    assert found.direct_life_expectancy.equals(found.own)
    found = found.merge(counts[[*simulated.KEYS, "true_e0"]].drop_duplicates())
    assert ((found.life_expectancy - found.true_e0).abs() < 3.5 * found.life_expectancy_se).all()
