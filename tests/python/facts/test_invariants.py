"""What holds for any mix of sources, grids, codes, gaps and unknowns."""

import itertools
import random

import pytest

from facts import replay
from facts.cases import Warehouse, cells

SETTINGS = {"cause_schemes": ["eight", "chapter"], "redistribute_ill_defined": True}
GRIDS = ([0, 1, 5, 40, 60, 80], [0, 5, 20, 40, 80, 85], [0, 40, 41, 42, 60], [40, 60, 85], [0])
SEXES = (["female", "male"], ["female", "male", "unknown"], ["total"], ["male"])
LISTS = {
    "icd10": ["I21", "I64", "C34", "R99", "X70", "ZZZ"],
    "09B": ["B27", "B29", "B09", "B46"],
    "label": ["a", "b"],
}


def labels(chance):
    starts = chance.choice(GRIDS)
    closed = [f"{age}-{end - 1}" for age, end in itertools.pairwise(starts)]
    return closed + [f"{starts[-1]}+"] * (chance.random() < 0.8 or not closed)


def one_source(chance, population, source):
    cause_list = chance.choice([None, *LISTS])
    has_total = cause_list is None or chance.random() < 0.6
    ages, exposure_ages = labels(chance), labels(chance)
    subgroups = chance.choice([["all"], ["all"], ["x", "y"]])
    for year, sex, subgroup in itertools.product([1983, 1984], chance.choice(SEXES), subgroups):
        key = {"source": source, "year": year, "sex": sex, "subgroup": subgroup}
        for age in ages + [None] * (chance.random() < 0.3):
            total = chance.choice([0, 0, 0, 2])
            for cause in LISTS.get(cause_list, []):
                if deaths := chance.choice([0, 1, 7.25, 40]):
                    total += deaths
                    yield from cells(
                        population, {age: deaths}, cause_list=cause_list, cause=cause, **key
                    )
            if has_total:
                yield from cells(
                    population, {age: None if chance.random() < 0.02 else total}, **key
                )
        if chance.random() < 0.8:
            people = {age: chance.uniform(500, 900) for age in exposure_ages}
            yield from cells(population, people, "exposure", **key)


@pytest.fixture(scope="module")
def built():
    """Building it also checks that deaths are conserved, and that causes sum to all causes."""
    chance = random.Random(1)
    counts = [
        row | {"file_id": file_id}
        for file_id, (population, source) in enumerate(
            itertools.product(["FRA", *map(str, range(150))], ["hmd", "who", "ons"])
        )
        if chance.random() < 0.6
        for row in one_source(chance, population, source)
    ]
    return Warehouse.of(counts, **SETTINGS)


def test_no_two_facts_count_the_same_people(built):
    assert not built.rows("""
        from fct_mortality as a join fct_mortality as b using (population, year)
        where a.rowid < b.rowid
            and (a.sex = b.sex or 'total' in (a.sex, b.sex))
            and (a.subgroup = b.subgroup or 'all' in (a.subgroup, b.subgroup))
            and a.age < b.age + coalesce(b.age_width, 200)
            and b.age < a.age + coalesce(a.age_width, 200)
    """)


def test_each_series_has_contiguous_ages(built):
    assert not built.rows("""
        from int_all_series
        window ages as (
            partition by population, sex, subgroup, cause_scheme, cause, year order by age
        )
        qualify lead(age, 1, age + age_width) over ages is distinct from age + age_width
    """)


def test_the_causes_of_each_series_sum_to_it(built):
    [(cell_count, largest_gap)] = built.rows("""
        select count(*), max(abs(in_causes - coalesce(deaths, -1)))
        from (
            select population, sex, subgroup, year, age, sum(deaths) as in_causes
            from int_cause_series group by population, sex, subgroup, year, age, cause_scheme
        )
        left join int_series using (population, sex, subgroup, year, age)
    """)
    assert cell_count > 1000
    assert largest_gap < 1e-6


def test_every_number_is_finite_and_not_negative(built):
    sound = "deaths >= 0 and deaths_unadjusted >= 0 and isfinite(deaths + deaths_unadjusted)"
    assert not built.rows(f"from fct_cause_mortality where ({sound}) is not true")


def test_every_number_of_every_file_is_accounted_for(built):
    assert not built.rows("from source_reconciliation where outcome = 'unexplained'")
    assert built.rows("""
        select round(sum(amount), 2) from source_reconciliation
        where measure = 'deaths' and outcome = 'in_facts'
    """) == built.rows("select round(sum(deaths), 2) from int_aligned_counts")


def test_row_order_and_threads_change_no_digit(built):
    tables = ("int_all_series", "source_reconciliation", "int_input_quality")
    first = [built.rows(f"from {table} order by all") for table in tables]
    built.connection.execute(
        "set threads = 3; "
        "create or replace table raw.counts as from raw.counts order by hash(value, line)"
    )
    replay.replay(built.connection, tables, **SETTINGS)
    assert [built.rows(f"from {table} order by all") for table in tables] == first
