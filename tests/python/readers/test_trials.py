"""Real files, as users bring them, give the values that their publishers or pandas give."""

import csv

import pytest
import yaml

from facts.side_by_side import SideBySide

# Every other trial is a publisher's own export, and gets no config.
NEED_CONFIG = {
    "epi_nickel",
    "gbd_colombia",  # an extract that has lost its year
    "statsnz_monthly_quarterly",
    "statsnz_regions",
}
TRIALS = [
    *sorted(NEED_CONFIG),
    "elt_insurer_portfolio",
    *("destatis_genesis", "hmd_spain_cut", "ine_spain_life_table", "kannisto_thatcher_australia"),
    *("pxweb_sweden_xlsx", "scb_sweden", "statcan_causes", "statsnz_infoshare", "stmf_australia"),
    *("un_data_portal_uk", "who_supplement_germany", "who_supplement_norway", "wonder_csv_2025"),
    *("wonder_external_causes", "wonder_plus_stray_deaths", "wonder_single_ages_and_population"),
]


@pytest.fixture(scope="module")
def trials(reference):
    with (reference / "trials/expected.csv").open(encoding="utf-8") as lines:
        return {row["folder"]: row for row in csv.DictReader(lines)}


def test_no_trial_is_left_out(trials):
    assert set(trials) == set(TRIALS)


@pytest.fixture(scope="module")
def built(reference, trials):
    folder = reference / "trials"

    def files(name):
        config = folder / trials[name]["config"]
        return yaml.safe_load(config.read_bytes())["files"] if name in NEED_CONFIG else {}

    inputs = {name: ([folder / name], files(name)) for name in TRIALS}
    return SideBySide(
        inputs, ["fct_mortality", "fct_cause_mortality", "longevity", "source_reconciliation"]
    )


@pytest.mark.parametrize("name", TRIALS)
def test_a_trial_gives_its_value(built, trials, name):
    trial = trials[name]
    [(value,)] = built.rows(name, trial["query"])
    assert value == pytest.approx(float(trial["expected"]), abs=float(trial["tolerance"]))
    assert not built.rows(name, "from source_reconciliation where outcome = 'unexplained'")
