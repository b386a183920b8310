"""Gamma-Gompertz-Makeham fits and two-dimensional P-splines, beside R's packages."""

from collections.abc import Iterator

import duckdb
import numpy as np
import pandas as pd

from benchmarks.harness import PEERS, Result, calibrated, in_r, timed
from mortalis.methods.aging import hazards, laws
from mortalis.methods.arrays import Floats
from mortalis.methods.numerics.tensor_splines import Axis, TensorSplines
from mortalis.methods.smoothing import psplines
from mortalis.udfs import sql


def run() -> Iterator[Result]:
    counts = pd.read_csv(PEERS / "data/deaths_exposures.csv")
    yield from _laws(counts.query("65 <= age <= 99"))
    for name in ("DNK_female", "ENW_male"):
        yield from _psplines(counts, name)


def _by_age(counts: pd.DataFrame) -> tuple[pd.MultiIndex, Floats, Floats]:
    wide = counts.set_index(["population", "sex", "year", "age"]).unstack()
    return wide.index, *(np.ascontiguousarray(wide[name]) for name in ("deaths", "exposure"))


def _laws(counts: pd.DataFrame) -> Iterator[Result]:
    keys, deaths, exposure = _by_age(counts)

    def fit() -> laws.LawFit:
        data = laws.counts(hazards.closed, deaths, exposure, np.arange(35.0))
        return laws.fit_nested_laws(data)[laws.FULL_LAW]

    expected = pd.read_csv(PEERS / "05_ggm/expected.csv", index_col=[0, 1, 2])
    expected = expected.query("law == 'ggm' and width == 1")
    ours = fit().log_likelihood[keys.get_indexer(expected.index)]
    np.testing.assert_allclose(ours, expected.loglik, rtol=0, atol=1e-5)

    task = "Gamma-Gompertz-Makeham, ages 65-99, one fit"
    peer = calibrated("MortalityLaws", "ggm, JPN female 2005, width 1")
    note = f"in a batch of {len(keys)}, with three nested laws and standard errors"
    yield Result(task, timed(fit) / len(keys), peer, note)

    with duckdb.connect(config={"threads": 1}) as connection:
        sql.register(connection)
        connection.register("counts", counts.assign(age_width=1))
        query = "create or replace table result as from aging_fits(counts)"
        seconds = timed(lambda: connection.execute(query)) / len(keys)
    note = "adds Kannisto, tests, aging rates, deceleration, grouping and writing"
    yield Result(f"{task}, from SQL", seconds, peer, note)


def _psplines(counts: pd.DataFrame, name: str) -> Iterator[Result]:
    case = pd.read_csv(PEERS / "06_psplines/slices.csv", index_col="slice").loc[name]
    counts = counts[
        (counts.population == case.population)
        & (counts.sex == case.sex)
        & counts.year.between(case.year_min, case.year_max)
        & counts.age.between(case.age_min, case.age_max)
    ]
    _, deaths, exposure = _by_age(counts)
    years, ages = (np.unique(counts[axis]).astype(float) for axis in ("year", "age"))

    def fit() -> psplines.SmoothingFit:
        model = TensorSplines(Axis.along(years), Axis.along(ages))
        return psplines.smooth(model, deaths, exposure, overdispersion=False)[1]

    expected = pd.read_csv(PEERS / "06_psplines/expected_summary.csv", index_col=[0, 1])
    np.testing.assert_array_less(fit().bic, expected.bic[name, "bic"] + 0.1)
    task = f"P-splines by BIC, {name.replace('_', ' ')}, {len(ages)} ages by {len(years)} years"
    seconds = timed(fit)
    yield Result(task, seconds, calibrated("MortalitySmooth", f"bic, {name}"), "with intervals")

    if deaths.size > 3000:  # mgcv would take minutes
        return
    # mgcv has the same basis and penalty, and this `gamma` makes its criterion the BIC.
    basis = f"bs = 'ps', k = c({len(ages) // 5 + 3}, {len(years) // 5 + 3}), np = FALSE"
    model = f"deaths ~ te(age, year, {basis}) + offset(log(exposure)), poisson, data"
    theirs = f"gam({model}, gamma = log(nrow(data)) / 2)"
    if ran := in_r("mgcv", counts, theirs, "deviance(fit) + sum(fit$edf) * log(nrow(data))"):
        np.testing.assert_array_less(fit().bic, ran[1] * 1.01)
        yield Result(task, seconds, ran[0], "a BIC as low, within 1%")
