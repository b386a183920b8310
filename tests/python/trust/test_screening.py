"""Faults planted in simulated counts are found; disasters and small numbers are not faults."""

import duckdb
import numpy as np
import pandas as pd
import pytest

import mortalis
from mortalis.methods.age_groups import age_widths
from mortalis.methods.screening import miscounted, missing_ends, screen
from mortalis.udfs import sql
from trust.simulation import DISASTERS, FAULTS, FIVE_YEARS, country, grouped, scaled

COUNTRY = country()
CLEAN = grouped(COUNTRY)


def arrays(counts):
    return [counts[c].to_numpy(float) for c in ("year", "age", "age_width", "deaths", "exposure")]


def doubted_years(counts):
    screened = screen(*arrays(counts))
    findings = screened.findings + missing_ends(*arrays(counts)).findings
    findings += miscounted(screened).findings
    return sorted({found.year for found in findings})


@pytest.mark.parametrize("name", [name for name in FAULTS if name != "a band vanishes"])
def test_a_fault_is_found_in_its_own_years_alone_in_any_row_order(name):
    spoil, years = FAULTS[name]
    assert doubted_years(spoil(CLEAN).sample(frac=1, random_state=1)) == years


@pytest.mark.parametrize("name", DISASTERS)
@pytest.mark.parametrize("starts", [FIVE_YEARS, range(101), [0, 1, 5, *range(15, 90, 10)]])
def test_a_disaster_stays_data(name, starts):
    assert doubted_years(grouped(DISASTERS[name](COUNTRY), starts)) == []


@pytest.mark.parametrize("starts", [FIVE_YEARS, range(91), [0, 70, 80]])
def test_chance_in_a_small_population_is_no_fault(starts):
    for seed, births in enumerate([10, 30, 100, 300, 1000, 3000] * 2):
        assert doubted_years(grouped(country(seed, births), starts)) == []


def test_the_fall_after_a_pandemic_is_no_unfinished_year():
    counts = scaled(CLEAN.query("year >= 2018"), "year == 2018", 1.5)
    assert doubted_years(counts.assign(year=counts.year + 3)) == []


def test_progress_between_censuses_is_no_collapse():
    counts = scaled(CLEAN.query("year % 10 == 9"), "year == 2019 and age < 35", 0.4)
    assert doubted_years(counts) == []


def test_progress_over_decades_that_are_not_given_is_no_unfinished_year():
    assert doubted_years(CLEAN.query("year < 1995 or year > 2017")) == []


def test_without_a_clear_majority_of_years_the_higher_level_is_believed():
    assert doubted_years(scaled(CLEAN, "year >= 2002", 0.5)) == [*range(2002, 2020)]


WIDE_GROUPS = [0, 15, 45, 65, 85], [0, 1, *range(5, 90, 10)], list(range(0, 90, 10))


@pytest.mark.parametrize("starts", WIDE_GROUPS)
def test_wide_age_groups_are_no_fault(starts):
    assert doubted_years(grouped(COUNTRY, starts)) == []


def test_a_forecast_from_too_wide_groups_is_doubted_as_their_life_table_is():
    counts = grouped(COUNTRY, [0, 65, 75, 85])
    assert set(mortalis.longevity(counts).status) == {"wide_ages"}
    assert set(mortalis.forecast_fits(counts, horizon=2).status) == {"wide_ages"}


def both_ways(table, counts):
    connection = duckdb.connect()
    sql.register(connection)
    connection.register("counts", counts)
    return getattr(mortalis, table)(counts), connection.sql(f"from {table}(counts)").df()


@pytest.mark.parametrize("otherwise", ["ok", None])
def test_a_callers_counts_status_adds_a_doubt_and_clears_none(otherwise):
    told, short = CLEAN.year.max() - 5, CLEAN.year.max()
    counts = CLEAN.assign(
        deaths=CLEAN.deaths.mask(CLEAN.year == short, 0.6 * CLEAN.deaths),
        counts_status=np.where(CLEAN.year == told, "suspect_counts", otherwise),
    )
    for table in ("longevity", "aging_fits"):
        for found in both_ways(table, counts):
            doubted = found[found.status.isin(["suspect_counts", "unfinished"])]
            assert set(doubted.year) == {told, short}
            assert doubted.reason.notna().all()


def test_a_callers_milder_status_does_not_replace_what_screening_finds():
    short = CLEAN.year.max()
    counts = CLEAN.assign(
        deaths=CLEAN.deaths.mask(CLEAN.year == short, 0.6 * CLEAN.deaths), counts_status="corrected"
    )
    for found in both_ways("longevity", counts):
        assert set(found[~found.is_reliable].year) == {short}


@pytest.mark.parametrize("table", ["longevity", "smoothed_rates"])
def test_a_counts_status_that_is_no_status_is_refused(table):
    with pytest.raises(mortalis.MortalisError, match="Did you mean 'suspect_counts'"):
        getattr(mortalis, table)(CLEAN.assign(counts_status="suspect"))


@pytest.fixture(scope="module")
def early_panel(reference):
    panel = pd.read_csv(reference / "panel/counts.csv.gz", dtype={"age": str}).query("year < 1975")
    return panel.assign(age=panel.age.str.rstrip("+").astype(int))


@pytest.mark.parametrize("starts", [*WIDE_GROUPS, FIVE_YEARS[:19]])
def test_real_countries_in_age_groups_are_not_taken_for_closed(early_panel, starts):
    panel = early_panel.assign(age=np.array(starts)[np.digitize(early_panel.age, starts) - 1])
    keys = ["population", "sex", "year", "age"]
    found = mortalis.screening(panel.groupby(keys, as_index=False).sum())
    assert found.query("status != 'ok'").empty


SMALL = grouped(country(births=300))
THROUGHOUT = {
    "children never counted": scaled(CLEAN, "age < 15", 0),
    "half of the deaths": scaled(CLEAN, "year > 0", 0.5),
    "exposure in tens": scaled(CLEAN, "year > 0", 1, 0.1),
    "a closed band called open": grouped(COUNTRY.query("age < 85"), FIVE_YEARS[:18]),
    "a single age called open": grouped(COUNTRY.query("age < 85"), range(85)),
    "counts rounded to fives": SMALL.assign(deaths=5 * (SMALL.deaths / 5).round()),
    "small counts zeroed": SMALL.assign(deaths=SMALL.deaths * (SMALL.deaths >= 5)),
}


@pytest.mark.parametrize("name", THROUGHOUT)
def test_a_fault_of_every_year_is_found(name):
    assert doubted_years(THROUGHOUT[name]) == sorted(set(CLEAN.year))


def test_rounding_does_no_harm_to_a_large_population():
    assert doubted_years(CLEAN.assign(deaths=5 * (CLEAN.deaths / 5).round())) == []


def test_a_lone_year_that_shows_its_distance_is_not_mistyped():
    assert doubted_years(CLEAN.query("year < 1998 or year == 2019")) == []


@pytest.mark.parametrize(
    "name", ["deaths and exposure swapped", "deaths a row too high", "codes in two bands"]
)
def test_no_spoilt_cell_is_left_in_a_fit(name):
    spoilt = FAULTS[name][0](CLEAN)
    is_kept = ~screen(*arrays(spoilt)).doubts(*arrays(spoilt)[:3])
    assert spoilt.deaths[is_kept].equals(CLEAN.deaths[is_kept])


def test_only_the_doubted_cell_is_kept_out_on_any_grid():
    found = screen(*arrays(FAULTS["a code for a count"][0](CLEAN)))
    single = grouped(COUNTRY, range(101))
    doubted = single[found.doubts(*arrays(single)[:3])]
    assert doubted[["year", "age"]].values.tolist() == [[2019, age] for age in range(5, 10)]
    assert found.of_year(2019, from_age=65).status == "ok"


def test_a_closed_fund_may_grow_out_of_its_youngest_ages():
    fund = grouped(COUNTRY.query("age >= 60"), range(60, 101))
    fund = scaled(fund, "age < 61 + (year - 1990) // 3", 0.01, 0.01)
    assert doubted_years(fund.query("age >= 60 + (year - 1990) // 3")) == []


def widths_of(counts):
    age, _, deaths, exposure = arrays(counts)[1:]
    unknown, year = np.full(len(age), np.nan), counts.year.to_numpy()
    return pd.Series(age_widths(age, unknown, year, 0 * year, exposure, deaths, unknown), age)


@pytest.mark.parametrize(("width", "top"), [(1, 84), (1, 95), (5, 65), (5, 75), (5, 80), (10, 60)])
def test_a_bare_top_age_is_told_open_or_closed(width, top):
    starts = range(0, top + 1, width)
    assert widths_of(grouped(COUNTRY, starts))[top].isna().all()
    closed = grouped(COUNTRY.query("age < @top + @width"), starts)
    assert (widths_of(closed)[top] == width).all()


def test_a_gap_in_ages_is_not_a_wide_group():
    single = grouped(COUNTRY.query("year == 2019"), range(101))
    assert widths_of(single.query("not 60 <= age < 70"))[59] == 1
    wide = grouped(COUNTRY.query("year == 2019"), [*range(60), *range(70, 101)])
    assert widths_of(wide)[59] == 11
