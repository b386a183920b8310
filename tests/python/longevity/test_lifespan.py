"""Measures of the ages at death, against closed forms."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.interpolate import CubicSpline

from mortalis.methods.life_tables.life_table import Convention, life_table, widths
from mortalis.methods.life_tables.lifespan import _spline, lifespans

A, B = 2e-5, 0.1
SINGLE, FIVE_YEARS = np.arange(111), np.array([0, 1, *range(5, 111, 5)])


def survivors(age):
    return np.exp(-A / B * np.expm1(B * age))


def measures(mx, age):
    table = life_table([mx], age, convention=Convention("none"))
    return {name: value[0] for name, value in vars(lifespans(table, age, widths(age))).items()}


@pytest.mark.parametrize(
    ("age", "tolerance"),
    [(SINGLE, 0.01), (FIVE_YEARS, 0.03), (SINGLE[:91], 0.15), (FIVE_YEARS[:19], 0.15)],
    ids=["110+", "grouped 110+", "90+", "grouped 85+"],
)
def test_gompertz_lifespans(age, tolerance):
    edges = np.append(age, 140)
    lived = [quad(survivors, *pair)[0] for pair in zip(age, edges[1:], strict=True)]
    found = measures(-np.diff(survivors(edges)) / lived, age)

    expectancy = sum(lived)
    disparity = quad(lambda x: survivors(x) * A / B * np.expm1(B * x), 0, 140)[0]
    for name, alive in (("lower_quartile", 0.75), ("median", 0.5), ("upper_quartile", 0.25)):
        quantile = np.log1p(-B / A * np.log(alive)) / B
        assert found[f"{name}_age"] == pytest.approx(quantile, abs=tolerance)
    assert found["modal_age"] == pytest.approx(np.log(B / A) / B, abs=5 * tolerance)
    assert found["lifespan_disparity"] == pytest.approx(disparity, abs=tolerance)
    assert found["entropy"] == pytest.approx(disparity / expectancy, abs=tolerance / 50)
    gini = 1 - quad(lambda x: survivors(x) ** 2, 0, 140)[0] / expectancy
    assert found["gini"] == pytest.approx(gini, abs=tolerance / 50)


def test_a_constant_hazard_has_entropy_one_gini_a_half_and_no_mode():
    found = measures(np.full(111, 0.02), SINGLE)
    assert found["entropy"] == pytest.approx(1)
    assert found["gini"] == pytest.approx(0.5, abs=1e-4)
    assert found["median_age"] == pytest.approx(np.log(2) / 0.02, abs=0.01)
    assert np.isnan(found["modal_age"])


def test_the_mode_ignores_childhood():
    mx = A * np.exp(B * (SINGLE + 0.5)) + 0.3 * 0.7**SINGLE
    assert measures(mx, SINGLE)["modal_age"] == pytest.approx(np.log(B / A) / B, abs=0.05)


@pytest.mark.parametrize("knots", [[5, 15, 40], [5, 10, 20, 25], [5, 6, 7, 10, 25, 45, 50, 85]])
def test_the_spline_inside_age_groups_is_scipys(knots):
    knots, at = np.array(knots, float), np.arange(5.0, knots[-1] + 1)
    values = np.random.default_rng(1).normal(size=(len(knots), 2))
    np.testing.assert_allclose(
        _spline(knots, values, at), CubicSpline(knots, values)(at), atol=1e-9
    )
