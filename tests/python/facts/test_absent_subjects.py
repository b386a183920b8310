"""A model that `mortalis build` skips for an absent subject would have had no rows."""

import pytest
import yaml

from facts import replay
from facts.cases import DEATHS, PEOPLE, both, cells, scaled
from mortalis import settings, sources

RATES = {age: deaths / PEOPLE[age] for age, deaths in DEATHS.items()}
HALF = scaled(DEATHS, 0.5)


# What each subject adds to plain counts.
SUBJECTS = {
    "across_files": cells("plain", {"0+": sum(DEATHS.values())}, file_id=2),
    "by_cause": [
        *both("causes"),
        *cells("causes", HALF, cause_list="icd10", cause="I21"),
        *cells("causes", scaled(HALF, 0.5), cause_list="icd10", cause="ZZZ"),
    ],
    "by_period": both("periods", period_years=5),
    "by_subgroup": both("groups", subgroup="x") + both("groups", subgroup="y"),
    "from_rates": [
        *cells("rates", RATES, "death_rate"),
        *cells("quotients", RATES, "death_rate"),
        *cells("quotients", DEATHS),
    ],
    "from_stocks": [
        *cells("stocks", DEATHS),
        *cells("stocks", PEOPLE, "january_1"),
        *cells("stocks", PEOPLE, "december_31"),
    ],
    "of_unknown": both("unknown") + cells("unknown", {None: 3}),
}


def tagged(tag):
    """The models with this tag, but for the analyses of causes and subgroups, which are slow."""
    is_slow = tag in ("by_cause", "by_subgroup")
    return [
        model["name"]
        for layer in ("harmonise", "core", *(() if is_slow else ("analysis",)))
        for file in (settings.PROJECT / "models" / layer).rglob("*.yml")
        for model in yaml.safe_load(file.read_text(encoding="utf-8")).get("models", [])
        if tag in model.get("config", {}).get("tags", [])
    ]


def without(*left_out):
    """The tags found absent, and the models so tagged that have rows all the same."""
    added = [row for tag, rows in SUBJECTS.items() if tag not in left_out for row in rows]
    connection = replay.from_counts(both("plain") + added, models=())
    absent = sources.absent_subjects(connection, settings.defaults()) - {"from_register"}
    models = [name for tag in absent for name in tagged(tag)]
    replay.replay(connection, models)
    return absent, [name for name in models if len(connection.table(name))]


@pytest.mark.parametrize("tag", sorted(SUBJECTS.keys() - {"by_subgroup"}))
def test_its_models_are_empty_whatever_else_the_input_has(tag):
    assert tagged(tag)
    assert without(tag) == ({tag}, [])


def test_expected_deaths_need_subgroups_a_table_of_rates_or_the_setting():
    assert tagged("with_reference") == ["actual_vs_expected"]
    assert without("by_subgroup") == ({"by_subgroup"}, [])
    assert without("by_subgroup", "from_rates") == (
        {"by_subgroup", "from_rates", "with_reference"},
        [],
    )
    plain = replay.from_counts(both("plain"), models=())
    named = settings.resolve({"reference_populations": ["all"]})
    assert "with_reference" not in sources.absent_subjects(plain, named)
