"""Any mix of messy forms gives the clean table's facts."""

import os
from random import Random

import pytest

from readers import messy


@pytest.mark.parametrize("seed", range(int(os.environ.get("MORTALIS_MESSY_TABLES", "25"))))
def test_a_random_table_in_random_forms_reads_back(read, seed):
    random = Random(seed)
    facts = messy.random_facts(random)
    found = read(messy.saved(facts, random))
    rows = found.connection.sql(
        "select population, year, sex, subgroup, cause, age, age_width, measure, value "
        "from raw.counts"
    ).fetchall()
    deaths = [(*row[:7], "deaths", row[7]) for row in facts]
    exposures = {(*row[:4], None, *row[5:7], "exposure", row[8]) for row in facts}
    assert len(rows) == len(deaths) + len(exposures)
    assert set(rows) == {*deaths, *exposures}
    assert not found.notes("total_mismatch")
