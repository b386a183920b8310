"""The UDF on an analyst's own table, its settings, and the published tables."""

import pytest

from forecasts.forecast_inputs import simulated
from mortalis.errors import MortalisError
from mortalis.methods.forecasting.models import catalogue
from mortalis.udfs.functions.forecast import ForecastOptions
from mortalis.validation import validated


def test_four_columns_are_enough(udfs):
    udfs.register("mine", simulated().drop(columns="age_width"))
    assert udfs.execute(
        """select count(*), min(year), count(age_width), max(age_width), any_value(cause)
        from forecast_rates(mine, models := ['lee_miller'], horizon := 2)"""
    ).fetchall() == [(38, 2020, 36, 5, "all")]


def test_parameters_reproduce_the_forecast_in_sql(udfs):
    udfs.register("mine", simulated())
    [(error,)] = udfs.execute(
        """with p as materialized (from forecast_parameters(mine, models := ['lee_carter']))
        select max(abs(ln(death_rate) - a.estimate - b.estimate * (
            (select arg_max(estimate, year) from p where parameter = 'kt')
            + (r.year - 2019) * (select estimate from p where parameter = 'drift'))))
        from forecast_rates(mine, models := ['lee_carter']) as r
        join p as a on a.age = r.age and a.parameter = 'ax'
        join p as b on b.age = r.age and b.parameter = 'bx'
        where r.age_width is not null"""
    ).fetchall()
    assert error < 1e-12


def test_residuals_add_up_to_the_deviance_and_paths_come_on_request(udfs):
    udfs.register("mine", simulated())
    call = "(mine, models := ['poisson_lee_carter'], horizon := 2, saved_paths := 3)"
    [(deviance, squares, paths)] = udfs.execute(
        f"""select deviance, (select sum(residual ^ 2) from forecast_residuals{call}),
        (select count(*) from forecast_paths{call}) from forecast_fits{call}"""
    ).fetchall()
    assert squares == pytest.approx(deviance)
    assert paths == 3 * 2 * 19


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"models": ["lee_cater"]}, "Did you mean 'lee_carter'"),
        ({"options": {"cdb": {"clip": 1}}}, "Did you mean 'cbd'"),
        ({"options": {"cbd": {"jumpoff": "observed"}}}, "forecast_options.cbd.jumpoff.*'jump_off'"),
        ({"options": {"cbd": {"jump_off": "observd"}}}, "Did you mean 'observed'"),
        ({"options": {"cbd": {"last_age": 40}}}, "'last_age' cannot be 40"),
        ({"options": {"cbd": {"first_year": 1900}}}, "Lower forecast_first_year"),
        ({"horizon": 0}, "'forecast_horizon' cannot be 0"),
        ({"last_year": 1940}, "is after forecast_last_year"),
        ({"interest_rate": 3}, "'interest_rate' cannot be 3"),
    ],
)
def test_a_wrong_setting_is_refused_with_a_remedy(given, message):
    with pytest.raises(MortalisError, match=message):
        validated(ForecastOptions, given)


def test_dim_model_lists_every_model(demo):
    assert {name for (name,) in demo.sql("select model from dim_model").fetchall()} == set(
        catalogue()
    )


def test_the_forecast_joins_observed_life_expectancy(norway):
    steps = norway.sql(
        """select abs(f.life_expectancy - o.life_expectancy)
        from forecast_life_expectancy as f
        join longevity as o on (o.sex, o.year + 1) = (f.sex, f.year)
        where f.age = 0 and f.model = 'lee_carter'"""
    ).fetchall()
    assert len(steps) == 3 and max(steps)[0] < 0.5


def test_every_decile_and_cause_has_a_forecast(deciles):
    assert deciles.sql(
        "select count(*), count(last_year) from forecast_fits where model = 'lee_carter'"
    ).fetchall() == [(363, 363)]
