"""The inequality tables on simulated groups whose gradient is known."""

import numpy as np
import pandas as pd
import pytest

from facts import replay
from trust.simulation import country, grouped, scaled

RISKS = {1: 1.4, 2: 1.2, 3: 1.0, 4: 0.9, 5: 0.8}
MODELS = ("inequality_trends", "subgroup_improvement", "subgroup_cause_rates")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    one = grouped(country().query("year >= 2012"))
    whole = pd.concat(
        one.assign(subgroup=f"q{group}", deaths=one.deaths * risk) for group, risk in RISKS.items()
    ).reset_index(drop=True)
    populations = {
        "whole": whole,
        "no third": whole.query("subgroup != 'q3'"),
        "richest late": whole.query("subgroup != 'q5' or year < 2019"),
        "poorest unfinished": scaled(whole, "subgroup == 'q1' and year == 2019", 0.5),
        "poorest tiny": scaled(whole, "subgroup == 'q1'", 0.0008, 0.0008),
    }
    path = tmp_path_factory.mktemp("gradient") / "counts.csv"
    counts = pd.concat(frame.assign(population=name) for name, frame in populations.items())
    counts.astype({"age_width": "Int64"}).to_csv(path, index=False)
    connection = replay.from_files(path, models=MODELS)
    return lambda query: connection.execute(query).df()


def test_the_indices_are_those_of_the_groups_life_tables(built):
    tables = "from longevity where population = 'whole' and subgroup != 'all' and year = 2019"
    expectancy = built(f"{tables} order by subgroup").life_expectancy.to_numpy()
    row = built("from inequality_indices where population = 'whole' and year = 2019").iloc[0]
    assert (row.status, row.worst_off, row.best_off) == ("ok", "q1", "q5")
    assert row.gap == pytest.approx(expectancy[-1] - expectancy[0])
    assert row.slope_index == pytest.approx(np.polyfit(np.arange(0.1, 1, 0.2), expectancy, 1)[0])


def test_the_ratio_of_each_group_is_its_planted_risk(built):
    found = built("from subgroup_cause_rates where population = 'whole'")
    planted = found.subgroup.str[1].astype(int).map(RISKS) / np.mean(list(RISKS.values()))
    np.testing.assert_allclose(found.mortality_ratio, planted, rtol=1e-6)
    assert set(zip(found.first_age, found.age_end.fillna(0), strict=True)) == {
        (0, 50), (50, 70), (70, 80), (80, 0),
    }  # fmt: skip


def test_a_gradient_inherits_doubt_and_tells_a_missing_group(built):
    found = built("from inequality_indices where year = 2019").set_index("population")
    assert found.status.to_dict() == {
        "whole": "ok",
        "no third": "missing_groups",
        "richest late": "missing_groups",
        "poorest unfinished": "unfinished",
        "poorest tiny": "unreliable",
    }
    assert found.is_reliable.tolist() == (found.status == "ok").tolist()


def test_all_subgroups_together_inherit_the_doubt_of_one(built):
    found = built("from longevity where population = 'poorest unfinished' and subgroup = 'all'")
    assert found.year[~found.is_reliable].tolist() == [2019]


def test_trends_leave_a_doubtful_year_out_or_inherit_lasting_doubt(built):
    found = built("from inequality_trends where measure = 'gap'").set_index("population")
    assert found.loc["poorest unfinished", ["status", "last_year"]].tolist() == ["ok", 2018]
    assert found.slope["poorest unfinished"] == pytest.approx(found.slope["whole"], abs=0.01)
    assert not found.is_reliable["poorest tiny"]
    gains = built(
        """from subgroup_improvement
        where subgroup = 'q1' and age = 0 and (first_year, last_year) = (2012, 2019)"""
    ).set_index("population")
    assert gains.years[["whole", "poorest unfinished"]].tolist() == [8, 7]
