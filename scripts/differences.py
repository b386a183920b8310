"""Measures the figures of docs/validation/facts.md, on the reference files.

Run it from the root: `PYTHONPATH=tests/python python -m scripts.differences`.
"""

import duckdb

from benchmarks.harness import REFERENCE
from facts import replay

NORDIC, POPULATION = "who/nordic_1960_2015", "who/mort_pop.zip"
# A code of ICD-9 and one of ICD-10 for each cause of the scheme `eight`.
STAND_INS = """(values
    ('neoplasms', '162', 'C34'), ('ischaemic', '410', 'I21'), ('cerebrovascular', '436', 'I64'),
    ('other_circulatory', '428', 'I50'), ('respiratory', '486', 'J18'), ('digestive', '571', 'K74'),
    ('external', 'E888', 'W19'), ('other', '250', 'E14')
) as stand_ins (cause, icd9, icd10)"""


def built(*paths: str, **given: object) -> duckdb.DuckDBPyConnection:
    files = (REFERENCE / "data" / path for path in paths)
    return replay.from_files(
        *files, models=["ill_defined_shares", "fct_cause_mortality", "fct_mortality"], **given
    )


def show(title: str, connection: duckdb.DuckDBPyConnection, query: str) -> None:
    print(f"{title}: {connection.sql(query).fetchall()}")


def expectancy(
    connection: duckdb.DuckDBPyConnection, where: str = "true", options: str = ""
) -> dict:
    """Life expectancy at birth by population, sex and year."""
    connection.execute(f"create or replace view chosen as from fct_mortality where {where}")
    query = f"select population, sex, year, life_expectancy from longevity(chosen {options})"
    return {row[:3]: row[3] for row in connection.sql(query).fetchall() if row[3]}


def compare(title: str, ours: dict, theirs: dict) -> None:
    gaps = {key: ours[key] - theirs[key] for key in ours.keys() & theirs.keys()}
    worst = max(gaps, key=lambda key: abs(gaps[key]))
    mean = sum(gaps.values()) / len(gaps)
    print(f"{title}: e0 differs by {mean:+.4f} on average, {gaps[worst]:+.4f} in {worst}")


def who_part_6() -> None:
    who = built("who/morticd10_part6.zip", POPULATION, cause_schemes=["chapter"])
    unknown = "100 * sum(value) filter (age is null or sex = 'unknown') / sum(value)"
    totals = """from raw.counts where measure = 'deaths' and cause is null
        and population in (select population from fct_mortality where age > 0)"""
    show("Unknown age or sex, %", who, f"select {unknown} {totals}")
    show(
        "Most",
        who,
        f"select {unknown}, population, year {totals} group by all order by 1 desc limit 1",
    )
    show(
        "COVID-19 in 2021, %",
        who,
        """
        select 100 * sum(deaths) filter (cause = 'covid_19') / sum(deaths)
        from fct_cause_mortality where year = 2021""",
    )
    show(
        "Ill-defined, median and most, %",
        who,
        """
        select median(share), max(share), arg_max(population, share) from (
            select population, 100 * sum(ill_defined_deaths) / sum(deaths) as share
            from ill_defined_shares group by all)""",
    )


def nordic() -> None:
    who = built(NORDIC, POPULATION)
    show(
        "Stroke in ICD-7, % of circulatory",
        who,
        """
        select 100 * sum(deaths) filter (cause = 'cerebrovascular') / sum(deaths)
        from fct_cause_mortality
        where icd_revision = 7
            and cause in ('ischaemic', 'cerebrovascular', 'other_circulatory')""",
    )
    show("I84, deaths", who, "select sum(value) from raw.counts where cause like 'I84%'")
    ischaemic = """select sum(deaths) / sum(deaths_unadjusted) from fct_cause_mortality
        where cause = 'ischaemic' and population = 'DNK' and year = 2014"""
    common = expectancy(who)
    placebo_breaks(who)

    replay.replay(
        who,
        ["fct_mortality", "fct_cause_mortality"],
        age_grid="yearly",
        redistribute_ill_defined=True,
    )
    show("Redistribution, Danish ischaemic deaths of 2014", who, ischaemic)
    compare("Common grid less yearly", common, expectancy(who))

    hmd = built(NORDIC, "hmd/DNK_2022-03-22", "hmd/SWE_2022-05-12")
    show(
        "HMD's deaths over WHO's, mean and most",
        hmd,
        """
        select population, avg(gap), arg_max(gap, abs(gap)), arg_max(year, abs(gap)) from (
            select population, year, 100 * (sum(deaths) / sum(deaths_unadjusted) - 1) as gap
            from fct_cause_mortality where population != 'NOR' group by all) group by all""",
    )
    compare("WHO's files less HMD's", common, expectancy(hmd, "source = 'hmd'"))


def placebo_breaks(who: duckdb.DuckDBPyConnection) -> None:
    """How often cause_breaks finds a break in real years with no change of revision."""
    counts = who.sql(f"""
        select population || change as population, sex, year, age, age_width, deaths as value,
            if(year < change, 'icd9', 'icd10') as cause_list,
            if(year < change, icd9, icd10) as cause
        from fct_cause_mortality
        join {STAND_INS} using (cause)
        join (values (1974), (1980), (2003), (2009)) as changes (change)
            on year - change between -5 and 4
    """)
    placebo = replay.from_counts(counts.to_arrow_table().to_pylist(), ["cause_breaks"])
    show("False breaks", placebo, "select avg(is_break::int), count(is_break) from cause_breaks")
    replay.replay(who, ["cause_breaks"])
    show(
        "Breaks at real changes",
        who,
        "select avg(is_break::int), count(is_break) from cause_breaks",
    )
    show(
        "Largest",
        who,
        """
        select population, sex, cause, year, ratio, lower_95, upper_95
        from cause_breaks where is_break order by abs(ln(ratio)) desc limit 2""",
    )


def life_tables() -> None:
    norway = built("hmd/NOR_2021-04-15")
    for title, where in (("since 1950", "year >= 1950"), ("before 1950", "year < 1950")):
        ours = expectancy(norway, where)
        for option in ("infant_rule := 'coale_demeny'", "old_age_smoothing := 'none'"):
            compare(f"Norway {title}, {option}", expectancy(norway, where, f", {option}"), ours)

    norway.execute("create view recent as from fct_mortality where year between 1950 and 2019")
    for jump_off in ("fitted", "observed"):
        show(
            f"Lee-Carter e0 of 2020, {jump_off} jump-off",
            norway,
            f"""
            select sex, life_expectancy from forecast_life_expectancy(
                recent, models := ['lee_carter'],
                options := {{lee_carter: {{jump_off: '{jump_off}'}}}})
            where age = 0 and year = 2020 order by sex""",
        )

    belgium = "hmd/BEL_2021-09-25"
    stocks = built(f"{belgium}/Deaths_1x1.txt.gz", f"{belgium}/Population.txt.gz")
    compare(
        "Belgium since 1950, stocks less exposures",
        *(expectancy(c, "year >= 1950") for c in (stocks, built(belgium))),
    )


if __name__ == "__main__":
    who_part_6()
    nordic()
    life_tables()
