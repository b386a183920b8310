"""Life tables with wide age groups, against the single ages of a stable population."""

import numpy as np
import pytest

from mortalis.methods.life_tables.period_table import Protocol, period_tables

AGE = np.arange(101.0)
RATE = 2e-4 + 2e-5 * np.exp(0.1 * AGE) + 0.003 * (AGE == 0)


def tables(starts, growth, **options):
    exposure = 1e4 * np.exp(RATE / 2 - np.cumsum(RATE) - growth * AGE)
    counts = (np.add.reduceat(one, starts)[None] for one in (RATE * exposure, exposure))
    return period_tables(*counts, AGE[starts], np.array(["male"]), Protocol(**options))


@pytest.mark.parametrize("starts", [[0, 60, 70, 80], [0, 1, 5, 15, 25, 45, 65, 75, 85]])
@pytest.mark.parametrize("growth", [-0.005, 0, 0.01])
def test_the_growth_of_the_population_moves_life_expectancy_by_little(starts, growth):
    true = tables(list(range(starts[-1] + 1)), growth).table.ex[0, 0]
    assert tables(starts, growth).table.ex[0, 0] == pytest.approx(true, abs=0.2)


def test_a_rate_that_is_not_deaths_over_exposure_is_marked():
    for options, marked in (
        ({}, [True, False, False]),
        ({"old_age_smoothing": "none"}, [False] * 3),
    ):
        found = tables([0, 70, 80], 0.01, **options)
        is_other = found.table.mx != found.deaths / found.exposure
        assert found.rates.is_fitted[0].tolist() == is_other[0].tolist() == marked
