"""Ribeiro's table 3.3 and appendix A: the form `cohort_survival` on five-year groups from 65."""

from pathlib import Path

import duckdb
import pandas as pd

KEY = ["population", "sex", "year", "cause"]
PARAMETERS = ["a", "b", "gamma", "c"]

# The thesis does not give its open age; 95 comes closest to its estimates for men.
_GROUPS = """
    create or replace temp table thesis_groups as
    with facts as (
        select * from fct_cause_mortality where cause_scheme = 'eight'
        union all by name
        select *, 'all' as cause_scheme, 'all' as cause from fct_mortality
    )
    select population, sex, cause_scheme, cause, year, least(age // 5 * 5, 95) as age,
        sum(deaths) as deaths, sum(exposure) as exposure
    from facts semi join printed using (population, sex)
    where age >= 65 and year between 1960 and 2010 and exposure is not null
    group by all
"""
_CALL = "(thesis_groups, forms := ['cohort_survival'], evaluate_at := 'start')"
_AT_PRINTED = f"""
    with cells as (
        select *, exposure * (a * exp(b * (age - 65)) * survival ^ gamma + c) as expected
        from aging_rates{_CALL}
        join thesis_groups using (population, sex, year, cause, age)
        join printed using (population, sex, year, cause)
    )
    select population, sex, year, cause,
        sum(deaths * ln(expected) - expected - lgamma(deaths + 1)) as log_likelihood
    from cells where survival > 0 group by all
"""


def compare(reference: Path, warehouse: duckdb.DuckDBPyConnection) -> pd.DataFrame:
    """Each printed parameter beside ours, which is NaN where the warehouse lacks the data.

    The printed `log_likelihood` is that of the printed parameters on the warehouse's data.
    """
    printed = pd.read_csv(reference / "reference/published/ggm_survivorship_form.csv")
    warehouse.register("printed", printed)
    warehouse.execute(_GROUPS)
    ours = warehouse.execute(f"from aging_fits{_CALL}").df()
    printed = printed.merge(warehouse.execute(_AT_PRINTED).df(), how="left")
    figures = [*PARAMETERS, "log_likelihood"]
    return printed.melt(KEY, figures, "figure", "printed").merge(
        ours.melt(KEY, figures, "figure", "ours"), how="left"
    )
