"""The SQL models, on a small simulated file, against plain recomputation."""

import duckdb
import numpy as np
import pandas as pd
import pytest
from scipy.stats import gamma

from facts import replay
from mortalis import errors
from trust import simulation

AGES = [0, 1, *range(5, 90, 5)]
YEARS = [1998, 1999, 2000, 2001, 2003]
SHARES = {"common": 0.99, "rare": 0.01}
# The European standard on those ages: 85+ takes the three oldest bands.
EUROPEAN = np.array([2, 8, 11, 11, 11, 12, 12, 13, 14, 14, 14, 14, 13, 12, 11, 10, 8, 5, 5]) * 500
MODELS = (
    "life_expectancy_decomposition",
    "cause_deleted_life_expectancy",
    "frozen_life_expectancy",
    "standardised_rates",
    "years_of_life_lost",
)


@pytest.fixture(scope="module")
def counts(stationary):
    """Populations A and B, and Adults, whose ages run from 25 to 74; rates fall 2% a year."""
    grids = {"A": (AGES, 2000), "B": (AGES, 500), "Adults": (range(25, 75, 5), 2000, 75)}
    return pd.concat(
        stationary(*grid)
        .eval(f"deaths = deaths * {share * risk * 0.98 ** (year - 2000)}")
        .assign(population=name, sex=sex, year=year, cause=cause)
        for name, grid in grids.items()
        for sex, risk in (("female", 1), ("male", 1.5 if name == "A" else 2))
        for year in YEARS
        for cause, share in SHARES.items()
    )


@pytest.fixture(scope="module")
def run(counts, tmp_path_factory):
    path = tmp_path_factory.mktemp("simulated") / "counts.csv"
    counts.sample(frac=1, random_state=1).to_csv(path, index=False)
    return lambda *models, **settings: replay.from_files(path, models=models, **settings)


@pytest.fixture(scope="module")
def warehouse(run):
    comparisons = [
        {
            "name": "it's A to B",
            "from": {"population": "A", "year": 2000},
            "to": {"population": "B"},
        },
        {"from": {"population": "A", "sex": "male", "year": 2000}, "to": {"population": "Adults"}},
    ]
    return run(*MODELS, comparisons=comparisons, frozen_from_age=62, frozen_at_year=2002)


@pytest.fixture
def built(warehouse):
    return lambda sql: warehouse.execute(sql).df()


def one(table, population="A", sex="female", year=2000, **columns):
    wanted = {"population": population, "sex": sex, "year": year, **columns}
    return table[(table[list(wanted)] == pd.Series(wanted)).all(axis=1)]


@pytest.mark.parametrize(
    ("population", "age_range", "bands"),
    [("A", "all", slice(None)), ("A", "under_75", slice(16)), ("Adults", "all", slice(6, 16))],
)
@pytest.mark.parametrize("cause", SHARES)
def test_standardised_rates_and_gamma_intervals(built, counts, population, age_range, bands, cause):
    cells = one(counts, population, cause=cause)[: len(EUROPEAN[bands])]
    weight = 1e5 * EUROPEAN[bands] / EUROPEAN[bands].sum() / cells.exposure
    rate, variance, most = weight @ cells.deaths, weight**2 @ cells.deaths, weight.max()
    rates = built("from standardised_rates where standard = 'european_2013'")
    row = one(rates, population, cause=cause, age_range=age_range).iloc[0]

    assert row.rate_per_100k == pytest.approx(rate)
    assert row.is_reliable == (cells.deaths.sum() >= 10)
    lower = gamma.ppf(0.025, rate**2 / variance, scale=variance / rate)
    rate, variance = rate + most, variance + most**2
    upper = gamma.ppf(0.975, rate**2 / variance, scale=variance / rate)
    np.testing.assert_allclose([row.lower_95, row.upper_95], [lower, upper], rtol=1e-6)


def test_the_world_standard_merges_infants_and_divides_by_its_own_sum(built, counts):
    world = [8860, 8690, 8600, 8470, 8220, 7930, 7610, 7150, 6590, 6040, 5370, 4550, 3720, 2960]
    world += [2210, 1520, 910, 440 + 150 + 45]
    cells = one(counts, cause="common")
    cells = cells.groupby(cells.age // 5)[["deaths", "exposure"]].sum()
    rates = built("from standardised_rates where standard = 'who_world' and age_range = 'all'")
    expected = 1e5 * np.average(cells.deaths / cells.exposure, weights=world)
    assert one(rates, cause="common").rate_per_100k.item() == pytest.approx(expected)


def test_years_lost_are_those_of_the_single_ages_behind_the_groups(built, stationary):
    lost = one(built("from years_of_life_lost")).set_index("cause")
    single = stationary()
    above = single[::-1].cumsum()[::-1]
    ex = above.exposure / above.deaths
    at_death = (ex + ex.shift(-1).fillna(ex[110])) / 2
    expected = np.average(at_death, weights=single.deaths)
    assert lost.years_lost_per_death["all"] == pytest.approx(expected, rel=0.005)
    assert lost.years_lost["rare"] == pytest.approx(0.01 * lost.years_lost["all"])

    table = one(built("from life_tables where age < 75"))
    short_of_75 = (75 - table.person_years.sum() / 1e5) * lost.deaths["all"]
    assert lost.years_lost_before_75["all"] == pytest.approx(short_of_75, rel=0.005)


def test_gains_and_expectancies_agree_with_longevity(built):
    found = built(
        """
        select deleted.life_expectancy - years_gained - longevity.life_expectancy as difference
        from cause_deleted_life_expectancy as deleted
        join longevity using (population, sex, subgroup, year)
        """
    )
    assert len(found) == 3 * 3 * len(YEARS) * len(SHARES)
    np.testing.assert_allclose(found.difference, 0, atol=1e-9)


def test_freezing_takes_the_nearest_year_and_the_next_age(built):
    found = built(
        "select distinct year, frozen_at_year, frozen_from_age from frozen_life_expectancy"
    )
    assert found.values.tolist() == [[2003, 2003, 65]]


def test_default_and_named_comparisons(built):
    pairs = built(
        """
        select distinct comparison, from_sex, from_year, to_population, to_sex, to_year, status
        from life_expectancy_decomposition
        where from_population = 'A' and from_sex = 'male' and from_year <= 2000 order by all
        """
    )
    assert pairs.drop(columns="from_sex").values.tolist() == [
        ["comparison_2", 2000, "Adults", "male", 2000, "incomparable"],
        ["decade", 1998, "A", "male", 2000, "ok"],
        ["decade", 2000, "A", "male", 2003, "ok"],
        ["it's A to B", 2000, "B", "male", 2000, "ok"],
        *(["sex", year, "A", "female", year, "ok"] for year in YEARS[:3]),
        ["whole_period", 1998, "A", "male", 2003, "ok"],
    ]


@pytest.mark.parametrize(
    ("comparison", "message"),
    [
        ({"from": {"yaer": 2000}, "to": {"year": 2001}}, "each with any of population"),
        ({"from": {"year": 1900}, "to": {"year": 2001}}, "No two life tables match it"),
    ],
)
def test_a_faulty_comparison_is_refused(warehouse, comparison, message):
    with pytest.raises((errors.MortalisError, duckdb.Error)) as raised:
        replay.rebuild(warehouse, "int_comparisons", comparisons=[comparison])
    assert message in str(errors.recover(str(raised.value)) or raised.value)


def test_pooling_sums_a_moving_window_and_says_which_years(run, counts):
    found = run("longevity", pooled_years=3).execute("from longevity").df()
    for year, years in {1998: [1998, 1999], 2000: [1999, 2000, 2001], 2003: [2003]}.items():
        row = one(found, year=year).iloc[0]
        assert (row.first_year, row.last_year) == (years[0], years[-1])
        assert row.deaths == pytest.approx(sum(one(counts, year=y).deaths.sum() for y in years))


def test_the_norwegian_build_gives_hmd_life_expectancies(norway, hmd):
    ours = norway.execute("select sex, year, age, ex from life_tables where age <= 100").df()
    for sex, file in (("female", "fltper_1x1"), ("male", "mltper_1x1")):
        theirs = hmd("NOR_2021-04-15", file).query("age <= 100")
        both = theirs.merge(ours[ours.sex == sex], on=["year", "age"], how="left")
        np.testing.assert_allclose(both.ex_y, both.ex_x, rtol=0, atol=0.02)


def test_the_subgroup_gap_runs_from_the_worst_off_to_the_best_off(deciles):
    gaps = deciles.execute(
        """
        select distinct from_subgroup, to_subgroup, gap from life_expectancy_decomposition
        where comparison = 'subgroup'
        """
    ).df()
    assert len(gaps[["from_subgroup", "to_subgroup"]].drop_duplicates()) == 1
    assert gaps.gap.between(5, 10).all()


@pytest.mark.parametrize(("open_age", "most"), [(80, 0.15), (75, 0.3)])
def test_a_growing_open_group_gives_the_expectancy_of_single_ages(query, open_age, most):
    counts = simulation.country(births=1e7)
    single, wide = (
        simulation.grouped(counts, starts) for starts in (range(111), range(open_age + 1))
    )
    truth = query("from longevity(t) order by year", t=single).life_expectancy
    found = query("from longevity(t) order by year", t=wide)
    textbook = query("from longevity(t, old_age_smoothing := 'none') order by year").life_expectancy
    assert set(found.closing) == {"spread"}
    assert (found.life_expectancy - truth).abs().max() < most < (textbook - truth).abs().max()


def test_from_85_a_table_ends_as_published_ones_do(query):
    counts = simulation.grouped(simulation.country(), AGES)
    found = query("from life_table(t) where age = 85 order by year", t=counts)
    np.testing.assert_allclose(found.ex, counts.query("age == 85").eval("exposure / deaths"))


def test_the_macro_and_the_build_give_one_answer_on_spoilt_counts(query, tmp_path):
    clean = simulation.grouped(simulation.country().query("year > 2007"), AGES)
    faults = ("last year of ten months", "a count above exposure", "infants suppressed")
    counts = pd.concat(
        simulation.FAULTS[name][0](clean).dropna(subset="deaths").assign(population=name)
        for name in faults
    ).astype({"age_width": "Int64"})
    counts.to_csv(tmp_path / "counts.csv", index=False)
    columns = "select population, year::integer, life_expectancy, status, reason"
    built = replay.from_files(tmp_path / "counts.csv", models=["longevity"])
    ours = built.execute(f"{columns} from longevity order by all").df()
    pd.testing.assert_frame_equal(
        ours, query(f"{columns} from longevity(t) order by all", t=counts)
    )
    assert sorted(ours.status[ours.status != "ok"]) == ["bad_counts", "incomplete", "unfinished"]
