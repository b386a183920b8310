"""Each paper's config and queries in examples/papers run on a user's data, here simulated."""

import functools
import re

import numpy as np
import pandas as pd
import pytest
import yaml

from aging import simulated
from facts import replay
from mortalis.settings import PROJECT

FOLDER = PROJECT / "examples/papers"
MODELS = {path.stem for path in (PROJECT / "models").rglob("*.sql")}
# An ICD-10 code, its weight among the deaths at age 70, and how fast that grows with age.
CAUSES = {"C34": (3, -0.02), "I21": (3, 0.02), "J18": (1, 0.03), "X59": (1, -0.04)}


@functools.cache
def counts(with_subgroups):
    """Two populations, or three ranked subgroups of one, by cause."""
    names = [("SIM", "1"), ("SIM", "2"), ("SIM", "3")]
    names = names if with_subgroups else [("SIM", "all"), ("SIM2", "all")]
    parts = [
        simulated.country(range(1990, 2020), 1e7, *name, log_ratio=-0.1 * number, seed=number)
        for number, name in enumerate(names)
    ]
    cells = simulated.grouped(pd.concat(parts), 95)
    cells = cells[(cells.population == "SIM") | (cells.year > 2007)]
    weights = np.array([w * np.exp(slope * (cells.age - 70)) for w, slope in CAUSES.values()])
    deaths = np.random.default_rng(0).multinomial(
        cells.deaths.astype(int), (weights / weights.sum(axis=0)).T
    )
    by_cause = [cells.assign(cause=code, deaths=deaths[:, n]) for n, code in enumerate(CAUSES)]
    return pd.concat(by_cause)


def test_every_config_has_its_queries():
    configs, queries = ({path.stem for path in FOLDER.glob(f"*.{kind}")} for kind in ("yml", "sql"))
    assert configs == queries != set()


@pytest.mark.parametrize("paper", sorted(path.stem for path in FOLDER.glob("*.yml")))
def test_every_query_of_a_paper_gives_rows(paper, tmp_path):
    settings = yaml.safe_load((FOLDER / f"{paper}.yml").read_text(encoding="utf-8"))
    text = (FOLDER / f"{paper}.sql").read_text(encoding="utf-8")
    queries = [query.strip() for query in re.split(r";\s*$", text, flags=re.MULTILINE)]
    code = re.sub(r"--.*", "", text)
    path = simulated.written(counts(bool(re.search(r"subgroup !=|subgroup_", code))), tmp_path)
    needed = sorted(MODELS.intersection(re.findall(r"\w+", code)))
    warehouse = replay.from_files(path, models=needed, **settings | {"forecast_paths": 10})
    for query in filter(None, queries):
        assert query.startswith("-- ")
        assert warehouse.sql(query).limit(1).fetchall(), query
