"""In the schema bi, the obvious gesture gives the right number."""

import shutil

import duckdb
import pytest

from mortalis import connect


def one(connection, query):
    [row] = connection.sql(query).fetchall()
    return row[0] if len(row) == 1 else row


def test_a_ratio_of_sums_is_the_death_rate_though_some_years_lack_exposure(deciles):
    rate = "select 1000 * sum(deaths) / sum(exposure) from bi.mortality"
    assert one(deciles, rate) == pytest.approx(9.2, abs=0.05)
    assert one(deciles, f"{rate} where year between 2000 and 2004") == pytest.approx(10, abs=0.05)


def test_a_ratio_of_sums_is_the_death_rate_of_every_series_and_year(demo):
    compared, error = one(
        demo,
        """with rates as (
            select population_code as population, coalesce(s.sex, 'total') as sex,
                coalesce(g.subgroup, 'all') as subgroup, year, sum(deaths) / sum(exposure) as rate
            from bi.mortality as m
            join dim_sex as s on s.label = m.sex join dim_subgroup as g on g.label = m.subgroup
            group by population_code, year, cube (s.sex, g.subgroup)
        )
        select count(*), max(abs(rate - deaths / exposure))
        from rates join longevity using (population, sex, subgroup, year)""",
    )
    assert compared > 500 and error < 1e-12


def test_deaths_are_counted_once_in_every_view_that_has_them(demo):
    where = "where population = 'Simulandia' and year = 2010"
    expected = one(demo, f"select sum(deaths), sum(exposure) from fct_mortality {where}")
    found = one(demo, f"select sum(deaths), sum(exposure) from bi.mortality {where}")
    assert found == pytest.approx(expected)
    rates = f"""
        select sum(deaths) as deaths, sum(deaths) / sum(exposure_no_sum_over_causes) as rate
        from bi.causes {where} group by cause
    """
    found = one(demo, f"select sum(deaths), sum(rate) from ({rates})")
    assert found == pytest.approx((expected[0], expected[0] / expected[1]))


def test_age_bands_are_true_to_the_data(demo, hostile):
    bands = "select list(distinct age_band order by age_band) from bi.mortality where {}"
    assert one(hostile, bands.format("age >= 85")) == ["85-89", "90+"]
    simulandia = "population = 'Simulandia' and (age < 7 or age > 108)"
    assert one(demo, bands.format(simulandia)) == ["0-4", "105-109", "110+", "5-9"]
    assert one(demo, bands.format("population like 'Registria%' and age < 60")) == [
        "51-54",
        "55-59",
    ]


def test_a_sum_of_life_expectancy_by_population_and_year_is_that_life_expectancy(norway):
    found = one(
        norway,
        """select sum(life_expectancy_no_sum), sum(women_life_expectancy_no_sum)
        from bi.life_expectancy where population = 'Norway' and date = '2019-01-01'""",
    )
    query = "select life_expectancy from longevity where year = 2019 and sex = '{}'"
    assert found == tuple(one(norway, query.format(sex)) for sex in ("total", "female"))


def test_years_gained_sum_to_the_gain(demo):
    gained, first, last = one(
        demo,
        """select sum(men_years_gained), min(from_year), max(to_year)
        from bi.years_gained where population = 'Simulandia'""",
    )
    query = (
        "select men_life_expectancy_no_sum from bi.life_expectancy where population = 'Simulandia'"
    )
    before, after = (one(demo, f"{query} and year = {year}") for year in (first, last))
    assert gained == pytest.approx(after - before, abs=1e-6)


def test_life_expectancy_says_which_age_it_is_from_and_has_no_unreliable_figure(demo):
    ages = "select distinct population, from_age from bi.life_expectancy order by all"
    assert demo.sql(ages).fetchall() == [("Registria (simulated)", 51), ("Simulandia", 0)]
    assert one(demo, "select max(life_expectancy_no_sum) from bi.inequality") < 45


def test_the_views_survive_a_new_name_and_an_analysts_own_stay(
    regional, file_of, in_process, tmp_path
):
    target = shutil.copy(file_of(regional), tmp_path / "renamed.duckdb")
    with duckdb.connect(target) as connection:
        connection.execute("create view bi.mine as select sum(deaths) from bi.mortality")
        connection.execute("create or replace view bi.quality as select 'my own' as label")
        deaths = one(connection, "from bi.mine")
    target = target.rename(tmp_path / "bi.duckdb")  # a name that DuckDB confuses with the schema
    result = in_process("build", "--db", target)
    assert "now quality_own" in result.stdout, result.stderr
    assert "no longer works" not in result.stdout
    with connect(target) as connection:
        assert one(connection, "from bi.mine, bi.quality_own") == (deaths, "my own")
        assert "message" in connection.sql("from bi.quality").columns
