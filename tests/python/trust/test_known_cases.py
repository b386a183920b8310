"""The reference folder's awkward inputs give the right figure, or say that they cannot."""

import functools

import duckdb
import pandas as pd
import pytest

import mortalis
from facts import replay

pytestmark = pytest.mark.filterwarnings("ignore::mortalis.MortalisWarning")

FORECAST = "select life_expectancy, status from forecast_life_expectancy where age = 0 and "
OBSERVED = "select life_expectancy, status from longevity where "
# A file, a query, and the right life expectancy with its margin; None where none can be known.
CASES = [
    ("last_year_zero", FORECAST + "year = 2024", 82.6, 0.3),
    ("last_year_zero", OBSERVED + "year = 2023", None, None),
    ("age_band_absent", FORECAST + "year = 2024", 82.6, 0.3),
    ("deaths_exceed_exposure", OBSERVED + "year = 2023", None, None),
    ("deaths_exceed_exposure", FORECAST + "year = 2024", 82.0, 1.0),
    ("small_population", FORECAST + "year = 2024", 82.57, 0.3),
    ("small_population", FORECAST + "year = 2053", 87.77, 1.5),
    ("wonder_partial_year", FORECAST + "year = 2025", 80.43, 0.3),
    ("wonder_suppressed_infants", OBSERVED + "year = 2019", None, None),
]


@pytest.fixture(scope="module")
def folder(reference):
    return reference / "cases" / "numbers"


@pytest.fixture(scope="module")
def built(folder):
    @functools.cache
    def build(name):
        [file] = folder.glob(f"{name}.*")
        if file.suffix != ".csv":
            models = ["longevity", "forecast_life_expectancy"]
            return replay.from_files(file, models=models, forecast_paths=100)
        counts, connection = pd.read_csv(file), duckdb.connect()
        forecast = mortalis.forecast_life_expectancy(counts, models=["ensemble", "lee_carter"])
        connection.register("forecast_life_expectancy", forecast)
        return connection.register("longevity", mortalis.longevity(counts))

    return build


@pytest.mark.parametrize(("name", "query", "right", "margin"), CASES)
def test_a_file_gives_the_right_figure_or_is_doubted(built, name, query, right, margin):
    found = built(name).execute(query).df()
    assert len(found)
    assert ((found.status == "ok") == (right is not None)).all(), found
    if right is not None:
        assert (found.life_expectancy - right).abs().max() < margin, found


def test_an_unknown_age_is_no_infant(folder):
    facts = replay.from_files(folder / "sim_age_000.csv")
    counted = "select sum(deaths) filter (age = 0), sum(deaths) from fct_mortality"
    assert facts.execute(counted).fetchall() == [pytest.approx((5, 65))]


def test_a_gap_in_single_ages_gives_no_table(folder):
    found = mortalis.longevity(pd.read_csv(folder / "single_ages_with_gap.csv"))
    assert found.status.tolist() == ["bad_ages"]


def test_an_impossible_ax_is_corrected(folder):
    infants = mortalis.life_table(pd.read_csv(folder / "ax_wider_than_interval.csv")).iloc[0]
    assert infants.person_years <= 100_000 and infants.is_corrected
    assert infants.status == "corrected"


def test_letters_for_the_sexes_choose_their_infant_rule(folder):
    table = mortalis.life_table(pd.read_csv(folder / "sex_letters.csv"))
    assert sorted(table.ax[table.age == 0]) == pytest.approx([0.1048, 0.1331], abs=1e-4)


def test_age_labels_are_read(folder):
    found = mortalis.longevity(pd.read_csv(folder / "age_labels.csv"))
    assert found.life_expectancy.tolist() == pytest.approx([79.2], abs=0.1)


def test_a_path_with_no_deaths_in_the_open_group_withholds_no_forecast(reference):
    """These data end at the height of a pandemic, so the paths are very wide."""
    counts = pd.read_csv(reference / "panel/counts.csv.gz").query("population == 'BGR'")
    found = mortalis.forecast_fits(counts, models=["product_ratio"], paths=20)
    assert set(found.status) == {"implausible"}
