"""The simulated register's known truth comes back out of the warehouse."""

import numpy as np
import pyarrow.parquet as pq
import pytest
from scipy import stats

from mortalis.demo import register
from persons.files import counted


def true_expectancies(rows, age):
    return np.array(
        [
            register.true_life_expectancy(sex, int(name[-2:]), year, age)
            for sex, name, year, *_ in rows
        ]
    )


def test_each_groups_life_expectancy_is_recovered_within_its_sampling_error(demo):
    rows = demo.execute(
        """select sex, subgroup, year, life_expectancy, life_expectancy_se from longevity
        where population = ? and sex != 'total' and subgroup similar to 'affluence_\\d+'
        order by all""",
        [register.POPULATION],
    ).fetchall()
    estimate, error = np.array([row[3:] for row in rows]).T
    scores = ((estimate - true_expectancies(rows, 51)) / error).reshape(20, 17)
    by_group = scores.mean(axis=1) * np.sqrt(17)
    assert stats.chi2.sf(np.sum(by_group**2), 20) > 0.001
    assert 0.9 < np.mean(np.abs(scores) < 1.96) < 0.99


def test_the_demo_raises_no_warning(demo):
    severities = demo.execute("select distinct severity from data_quality").fetchall()
    assert severities == [("info",)]


def test_the_gradient_survives_the_freeze_when_later_amounts_are_noise(tmp_path):
    register.write_register(tmp_path, 30_000, seed=2, pension_signal=0)

    def poor_over_rich(**settings):
        found = counted(tmp_path, **settings)
        rows = found.execute(
            """select sex = 'male', subgroup[-2:]::integer, year, age, deaths, people - deaths / 2
            from int_affluence_cells
            where age >= 70 and year > 2008 and subgroup != 'affluence_unknown'"""
        ).fetchall()
        is_male, group, year, age, deaths, exposure = np.array(rows, float).T
        expected = exposure * register.true_death_rate(is_male, group, year, age)
        return [
            (counts[group <= 3].sum() / exposure[group <= 3].sum())
            / (counts[group >= 8].sum() / exposure[group >= 8].sum())
            for counts in (deaths, expected)
        ]

    observed, true = poor_over_rich()
    assert true > 1.4
    assert observed == pytest.approx(true, rel=0.1)  # three standard errors
    assert poor_over_rich(affluence_freeze_age=96)[0] == pytest.approx(1, rel=0.1)


def test_the_simulation_is_seeded_and_of_the_size_asked(tmp_path):
    for name in "ab":
        register.write_register(tmp_path / name, 501, seed=3)
    first, second = (pq.read_table(tmp_path / name / "register.parquet") for name in "ab")
    assert first == second
    assert len(first["person_id"].unique()) == 501
