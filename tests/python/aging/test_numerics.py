"""The short cuts of the numerical code, against the plain way."""

import subprocess
import sys

import numpy as np
import pyarrow as pa
import pytest
import scipy

from mortalis.methods.numerics import sorting, special
from mortalis.methods.numerics.bounded_minimum import bounded_minimum
from mortalis.methods.numerics.order_statistics import order_statistics
from mortalis.methods.numerics.tensor_splines import Axis, TensorSplines
from mortalis.methods.screening import cells, grid
from mortalis.udfs import arrow
from mortalis.udfs.registry import registry


@pytest.mark.parametrize("scale", [1, 0.3, 1e6])
def test_sorting_agrees_with_numpy(scale):
    rng = np.random.default_rng(0)
    shuffled = scale * rng.integers(-3, 6, (2, 50)).astype(float)
    for keys in (shuffled, shuffled[:, np.lexsort(shuffled[::-1])]):
        assert list(np.arange(50)[sorting.sort_order(*keys)]) == list(np.lexsort(keys[::-1]))
        ranks = np.unique(keys.T, axis=0, return_inverse=True)[1].ravel()
        assert list(sorting.numbered(*keys)) == list(ranks)
        np.testing.assert_equal(sorting.distinct(keys[0]), np.unique(keys[0], return_inverse=True))
    shuffled[0, 7] = np.nan
    np.testing.assert_equal(sorting.median(shuffled), np.median(shuffled, axis=1))


def test_the_functions_written_out_are_scipys():
    x, p = np.array([-800, -3, 0, 0.5, 800, np.nan]), np.array([0, 1e-9, 0, 0.3, 1, 0.5])
    np.testing.assert_allclose(special.expit(x), scipy.special.expit(x), rtol=1e-14)
    np.testing.assert_allclose(special.logit(p), scipy.special.logit(p), rtol=1e-14)
    np.testing.assert_allclose(special.xlogy(x, p), scipy.special.xlogy(x, p), rtol=1e-14)


@pytest.mark.parametrize("tolerance", [0.3, 1e-5])
@pytest.mark.parametrize("cost", [np.exp, np.cos, lambda x: abs(x - 1.3), lambda x: (x - 2) ** 4])
def test_the_bounded_minimum_is_scipys(cost, tolerance):
    theirs = scipy.optimize.minimize_scalar(cost, bounds=(-1, 5), options={"xatol": tolerance})
    assert bounded_minimum(cost, -1, 5, tolerance) == pytest.approx(theirs.x, abs=1e-9)


@pytest.mark.parametrize("infant_deaths", [50, 1e-9], ids=["usual", "nearly singular"])
@pytest.mark.parametrize("years", [12, 80])
def test_the_dimension_from_determinants_is_the_trace_of_the_hat(years, infant_deaths):
    model = TensorSplines(Axis.along(np.arange(years + 0.0)), Axis.along(np.arange(30.0), True))
    weights = np.random.default_rng(0).uniform(5, 200, (years, 30))
    weights[:, 0] = infant_deaths
    information, lambdas = model.information(weights), np.array([30.0, 1e4])
    matrix, right = model.penalised(information, lambdas), model.project(weights)
    solution, dimension = model.solve_with_dimension(information, lambdas, right)
    assert dimension == pytest.approx(np.vdot(model.covariance(matrix), information), rel=1e-6)
    np.testing.assert_allclose(solution, model.solve(matrix, right)[0], rtol=1e-5)


def test_screenings_quick_bounds_pass_over_nothing():
    rng = np.random.default_rng(0)
    for years in (3, 5, 20):
        rates = np.where(rng.random((years, 200)) < 0.2, np.nan, rng.random((years, 200)))
        assert not (cells._second_lowest_around(rates) > cells._higher_of_nearest(rates)).any()
    deaths = np.geomspace(0.01, 1e7, 2000)
    least_judged = (np.sqrt(deaths) + cells._FEWEST_ERRORS / 2) ** 2
    assert special.pdtr(np.floor(deaths), least_judged).min() > cells.CHANCE


@pytest.mark.parametrize("copies", [1, 2], ids=["distinct", "tied"])
def test_rows_reach_a_function_in_its_order_with_null_last(copies):
    function = registry()["screening"]
    kinds = {"double": pa.float64(), "integer": pa.int32(), "varchar": pa.string()}
    row = pa.struct({name: kinds[kind] for name, kind in function.inputs.items()})
    keys = [
        (sex, year, age) for sex in ("f", "é", None) for year in (-5, 7, None) for age in (0, 9)
    ]
    rows = [
        {"sex": sex, "year": year, "age": age, "deaths": 100.0 * at + copy}
        for at, (sex, year, age) in enumerate(keys)
        for copy in range(copies)
    ]
    shuffled = list(np.random.default_rng(0).permutation(rows))
    batch = arrow._batch(function, pa.array([rows, shuffled, None, rows], pa.list_(row))[1:])
    assert list(batch.offsets) == [0, len(rows), len(rows), 2 * len(rows)]
    for name in ("sex", "deaths"):
        assert list(batch[name]) == 2 * [one[name] for one in rows]


def test_a_worker_builds_life_tables_without_pandas_or_scipys_modules():
    program = """
import sys
import numpy as np, pyarrow as pa
from mortalis.udfs import arrow
function, age = arrow.registry()["life_table"], np.arange(101.0)
given = {"age": age, "deaths": 1e3 * np.exp(0.09 * (age - 100)), "exposure": 0 * age + 2e3}
fields = [arrow._array(given[n]) if n in given else pa.nulls(101) for n in function.inputs]
rows = pa.StructArray.from_arrays(fields, list(function.inputs))
groups = pa.ListArray.from_arrays(arrow._array(np.array([0, 101], "int32")), rows)
found = arrow.evaluate("life_table", groups, function.options()).field("life_table").flatten()
print(len(found), *{"pandas", "scipy.special", "scipy.linalg"} & set(sys.modules))
"""
    ran = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    )
    assert ran.stdout.split() == ["101"]


@pytest.mark.parametrize("length", [60, 300, 499, 500, 1000])
@pytest.mark.parametrize("kind", ["apart", "signed", "tied", "rising", "falling"])
def test_order_statistics_are_those_of_a_whole_sort(length, kind):
    random = np.random.default_rng(0)
    rows = random.random((50, length), np.float32) - np.float32(0.5 * (kind == "signed"))
    if kind == "tied":
        rows = np.rint(rows * 5)
    if kind in ("rising", "falling"):  # one run then holds a whole tail
        rows[7] = np.sort(rows[7])[:: 1 if kind == "rising" else -1]
        rows[7, length // 2 :] = random.permutation(rows[7, length // 2 :])
    places = (length // 40, length // 10, length - 1 - length // 10, length - 2)
    expected = np.sort(rows)[:, places]
    np.testing.assert_array_equal(order_statistics(rows, places), expected)


@pytest.mark.parametrize("dropped", [[], [0], [5], [3, 7, 11], [1, 5, 9], [4, 5, 6, 7]])
def test_sorted_rows_give_the_grid_that_shuffled_ones_do(dropped):
    year, age = np.repeat([2000.0, 2001, 2005], 4), np.tile([0.0, 1, 5, 10], 3)
    counts = year, age, np.tile([1, 5, 10, np.inf], 3), np.arange(12.0), np.arange(100.0, 112)
    kept = np.delete(np.arange(12), dropped)
    one, other = (grid.tabulated(*(v[at] for v in counts)) for at in (kept, kept[::-1]))
    np.testing.assert_equal(vars(one), vars(other))
