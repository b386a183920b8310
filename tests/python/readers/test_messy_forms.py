"""Any mix of messy forms gives the clean table's facts."""

import os
from collections import Counter
from random import Random

import pytest

from readers import messy

SEEDS = range(int(os.environ.get("MORTALIS_MESSY_TABLES", "15")))


@pytest.mark.parametrize("save", [messy.saved, messy.crossed])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_table_in_random_forms_reads_back(read, seed, save):
    random = Random(seed)
    facts = messy.random_facts(random)
    found = read(save(facts, random))
    rows = found.connection.sql(
        "select population, year, sex, subgroup, cause, age, age_width, measure, value "
        "from raw.counts"
    ).fetchall()
    deaths = {(*row[:7], "deaths", row[7]) for row in facts}
    exposures = {(*row[:4], None, *row[5:7], "exposure", row[8]) for row in facts}
    all_causes = Counter()
    for row in facts if save is messy.crossed and facts[0][4] else ():
        all_causes[*row[:4], None, *row[5:7], "deaths"] += row[7]
    expected = {*deaths, *exposures, *((*key, total) for key, total in all_causes.items())}
    assert len(rows) == len(expected)
    assert set(rows) == expected
    assert not found.notes("total_mismatch")
    assert not found.unexplained()
