"""The UDF life_table, against HMD's own tables and on thin or faulty counts."""

import duckdb
import numpy as np
import pandas as pd
import pytest

FIVE_YEARS = [0, 1, *range(5, 111, 5)]


def up_to(open_age, ages=FIVE_YEARS):
    return [age for age in ages if age <= open_age]


def true_expectancy(stationary, age=0):
    above = stationary().query("age >= @age")
    return above.exposure.sum() / above.deaths.sum()


@pytest.mark.parametrize(
    ("folder", "sexes"),
    [
        ("NOR_2021-04-15", {"female": "fltper", "male": "mltper"}),
        ("BEL_2021-09-25", {"total": "bltper"}),
        ("EST_2021-01-21", {"female": "fltper"}),
    ],
)
def test_reproduces_hmd_life_tables(query, hmd, hmd_counts, folder, sexes):
    ours = query("from life_table(counts) where age <= 100", counts=hmd_counts(folder))
    for sex, file in sexes.items():
        theirs = hmd(folder, f"{file}_1x1").query("age <= 100").dropna()
        both = theirs.merge(ours[ours.sex == sex], on=["year", "age"], how="outer")
        worst = (both.ex_x - both.ex_y).abs().fillna(np.inf).groupby(both.year).max()
        assert worst.max() < 0.02
        assert (worst < 0.006).mean() >= 0.9


def test_reproduces_demography_from_shuffled_counts(query, reference):
    peers = reference / "reference/peers"
    counts = pd.read_csv(peers / "data/deaths_exposures.csv").sample(frac=1, random_state=1)
    expected = pd.read_csv(peers / "01_life_tables/expected.csv").query("method == 'demography'")
    ours = query(
        """
        with grouped as (
            select slice, sex, expected.age, sum(deaths) as deaths, sum(exposure) as exposure
            from slices join counts using (population, sex) asof join expected using (slice, age)
            where year = year_min group by all
        )
        from life_table(
            grouped, keys := ['slice'], old_age_smoothing := 'none',
            infant_rule := 'coale_demeny', within_interval := 'demography'
        )
        """,
        counts=counts,
        expected=expected,
        slices=pd.read_csv(peers / "01_life_tables/slices.csv"),
    )
    both = expected.merge(ours, on=["slice", "age"], how="left")
    np.testing.assert_allclose(both.ex_y, both.ex_x, rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("starts", "end", "closing", "status"),
    [
        (range(111), None, "kannisto", "ok"),
        (range(91), None, "observed", "ok"),
        (FIVE_YEARS, None, "kannisto", "ok"),
        (up_to(85), None, "observed", "ok"),
        (up_to(75), None, "observed", "coarse"),
        (up_to(65), None, "observed", "wide_ages"),
        (range(51, 96), 96, "extended", "ok"),
        (range(50, 95, 5), 95, "extended", "ok"),
    ],
)
def test_any_grid_recovers_the_true_expectancy(query, stationary, starts, end, closing, status):
    row = query("from longevity(t)", t=stationary(starts, end=end)).iloc[0]
    assert (row.closing, row.status, row.first_age) == (closing, status, starts[0])
    assert row.life_expectancy == pytest.approx(true_expectancy(stationary, starts[0]), abs=0.03)


def test_data_that_stop_early_give_a_labelled_partial_expectancy(query, stationary):
    counts = stationary(range(25, 75, 5), end=75)
    row = query("from longevity(t)", t=counts).iloc[0]
    entrants = stationary().query("age >= 25").deaths.sum()
    assert (row.status, row.last_age, row.is_reliable) == ("partial", 75, True)
    assert row.life_expectancy == pytest.approx(counts.exposure.sum() / entrants, abs=0.01)
    assert row[["median_age", "modal_age", "gini", "open_age"]].isna().all()


def test_each_faulty_area_gets_its_status_and_the_rest_build(query, stationary):
    def area(ages=slice(0), open_age=90, births=2000, **values):
        counts = stationary(up_to(open_age), births).set_index("age")
        for column, value in values.items():
            counts.loc[ages, column] = value
        return counts.reset_index()

    areas = {
        "no child deaths": (area(5, deaths=0), "ok", "observed"),
        "no open deaths": (area(90, deaths=0, exposure=3), "ok", "pooled"),
        "nobody at the top": (area(90, deaths=0, exposure=0), "ok", "pooled"),
        "nobody over 95": (area(slice(95, None), 110, deaths=0, exposure=0), "ok", "kannisto"),
        "nobody at 30": (area(30, deaths=0, exposure=0), "incomplete", None),
        "null deaths": (area(30, deaths=np.nan), "incomplete", None),
        "negative deaths": (area(30, deaths=-1), "incomplete", None),
        "no deaths": (area(slice(None), deaths=0), "no_deaths", None),
        "tiny": (area(births=40), "unreliable", "observed"),
        "immortal old": (area(90, deaths=100, exposure=2500), "implausible", "observed"),
        "hole": (area().query("age != 30"), "bad_ages", None),
        "repeated": (pd.concat([area(), area()]), "bad_ages", None),
    }
    counts = pd.concat(frame.assign(population=name) for name, (frame, _, _) in areas.items())
    found = query("from longevity(t)", t=counts).set_index("population").replace({np.nan: None})
    for name, (_, status, closing) in areas.items():
        row = found.loc[name]
        assert (name, row.status, row.closing) == (name, status, closing)
        assert (row.life_expectancy is None) == (closing is None)
        assert row.is_reliable == (status == "ok")
        assert row.reason or (status == "ok" and closing != "pooled")
    built = query("select distinct population from life_table(t)").population
    assert set(built) == set(found.index[found.closing.notna()])


def test_rates_that_fall_with_age_are_pooled_and_flagged(query, stationary):
    counts = stationary(range(101))
    old = counts.age >= 80
    counts.loc[old, "deaths"] = counts.exposure * 0.12 * 0.99 ** (counts.age - 80)
    row = query("from longevity(t)", t=counts).iloc[0]
    assert (row.status, row.closing, row.fitted_from_age) == ("falling_rates", "pooled", 95)
    assert "from age 85" in row.reason and "Kannisto's law could not be fitted" in row.reason

    counts.loc[counts.age.between(70, 79), "deaths"] = counts.exposure * 0.15
    row = query("from longevity(t)", t=counts).iloc[0]
    assert (row.status, row.is_reliable) == ("falling_rates", False)


def test_a_small_territory_has_a_sound_table_every_year(query, hmd_counts):
    found = query("from longevity(t)", t=hmd_counts("AUS_NT_2018-07-02", "5x1"))
    assert len(found) == 46 * 3
    assert found.life_expectancy.between(55, 85).all()
    assert found.life_expectancy_se.between(0.3, 2.5).all()


def test_a_result_does_not_depend_on_the_rest_of_its_batch(query, stationary):
    counts = pd.concat(
        stationary(FIVE_YEARS, births=1500).assign(year=year, sex=sex)
        for year in range(1975, 1985)
        for sex in ("female", "male")
    )
    counts["deaths"] = np.random.default_rng(1).poisson(counts.deaths)
    together = query("from longevity(t) where year = 1980 order by sex", t=counts)
    alone = query("from longevity('from t where year = 1980') order by sex")
    pd.testing.assert_frame_equal(together, alone, rtol=1e-9)


def test_rates_alone_give_a_table_with_no_sampling_error(query, stationary):
    rates = stationary().eval("death_rate = deaths / exposure")[["age", "death_rate"]]
    row = query("from longevity(t, infant_rule := 'none')", t=rates).iloc[0]
    assert row.life_expectancy == pytest.approx(true_expectancy(stationary))
    assert row.status == "ok"
    assert row[["life_expectancy_se", "deaths", "fitted_from_age"]].isna().all()


def test_a_table_with_no_numbers_is_refused(query, stationary):
    with pytest.raises(duckdb.Error, match="'deaths' and 'exposure', or the column 'death_rate'"):
        query("from life_table(t)", t=stationary().drop(columns="exposure"))


@pytest.mark.parametrize(
    ("starts", "births", "end"),
    [(range(111), 1000, None), (up_to(85), 300, None), (range(51, 96), 2000, 96)],
)
def test_intervals_hold_the_truth_95_times_in_100(query, stationary, starts, births, end):
    expected = stationary(starts, births, end)
    samples = expected.merge(pd.Series(range(2000), name="year"), how="cross")
    samples["deaths"] = np.random.default_rng(1).poisson(samples.deaths)
    found = query("from longevity(t)", t=samples)
    truth = true_expectancy(stationary, starts[0])
    assert 0.935 < ((found.lower_95 < truth) & (truth < found.upper_95)).mean() < 0.965


def test_an_ax_outside_its_interval_is_replaced_and_flagged(query, stationary):
    counts = stationary(up_to(85))
    table = query("from life_table(t) order by age", t=counts.assign(ax=[2.5, -1] + [2.5] * 17))
    by_rule = query("from life_table(t) order by age", t=counts)
    assert table.ax[:2].tolist() == by_rule.ax[:2].tolist()
    assert table.age[table.is_corrected].tolist() == [0, 1]
    assert set(table.status) == {"corrected"}


def test_letters_name_the_sexes(query, stationary):
    counts = pd.concat(stationary().assign(population=s, sex=s) for s in ("male", "M", "Men", "F"))
    ax = query("from life_table(t) where age = 0", t=counts).set_index("sex").ax
    assert ax["male"] == ax["M"] == ax["Men"] != ax["F"]


def test_without_widths_a_gap_and_a_closed_top_are_told(query, stationary):
    cases = {
        "bad_ages": stationary().query("not 60 <= age < 70"),
        "partial": stationary(range(85), end=85),
        "ok": stationary(range(85)),
    }
    counts = pd.concat(frame.assign(population=status) for status, frame in cases.items())
    found = query("from longevity(t)", t=counts.drop(columns="age_width"))
    assert found.status.tolist() == found.population.tolist()


@pytest.mark.parametrize("youngest", [0, 1])
def test_one_young_member_does_not_cost_a_fund_its_table(query, stationary, youngest):
    members = stationary(range(50, 101)).set_index("age")
    members.loc[:59, ["deaths", "exposure"]] = 0
    members.loc[50, "exposure"] = youngest
    row = query("from longevity(t)", t=members.reset_index()).iloc[0]
    assert (row.first_age, row.status, bool(row.reason)) == (60, "ok", bool(youngest))
    assert row.life_expectancy == pytest.approx(true_expectancy(stationary, 60), abs=0.01)


@pytest.mark.parametrize("starts", [[0], [0, 50, 85], [0, 1, 15, 45, 65, 85], up_to(55)])
def test_age_groups_too_wide_for_a_life_table_are_unreliable(query, stationary, starts):
    row = query("from longevity(t)", t=stationary(starts)).iloc[0]
    assert "ages from" in row.reason or "years wide" in row.reason
    assert not row.is_reliable


def test_rates_per_thousand_are_not_ok(query, stationary):
    rates = stationary().eval("death_rate = 1000 * deaths / exposure")[["age", "death_rate"]]
    assert not query("from longevity(t)", t=rates).is_reliable[0]


def test_the_smoothed_mode_is_nearer_the_truth_than_the_highest_peak(query, stationary):
    truth = query("from longevity(t)", t=stationary()).modal_age[0]
    samples = stationary(births=5000).merge(pd.Series(range(200), name="population"), how="cross")
    samples["deaths"] = np.random.default_rng(1).poisson(samples.deaths)
    found = query("select modal_age, smoothed_modal_age from longevity(t)", t=samples)
    raw, smoothed = np.sqrt(((found - truth) ** 2).mean())
    assert smoothed < 0.6 * raw
