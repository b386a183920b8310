"""What a method's input needs beyond names: rates from q or l, counts for them, and screening."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortalis.errors import MortalisError
from mortalis.frames.grouping import computed, grouped
from mortalis.frames.tidying import LIFE_TABLE, typed
from mortalis.methods.arrays import Floats
from mortalis.methods.life_tables import published
from mortalis.udfs.registry import registry

# The columns that a row takes from its year's screening, and their names there.
_PASSED_ON = {"open_growth": "open_growth", "counts_status": "status", "counts_reason": "reason"}


def with_rates(table: pa.Table, keys: Sequence[str]) -> pa.Table:
    """A published life table's probabilities or survivors as the death rates that give them."""
    given = set(table.column_names)
    if {"deaths", "death_rate"} & given or not {"qx", "lx"} & given:
        return table
    groups = grouped(
        table, [k for k in dict.fromkeys([*keys, "sex", "year"]) if k in given], ["age"]
    )
    age, stated = (_numbers(groups.rows, name) for name in ("age", "age_width"))
    columns = {LIFE_TABLE[name]: _numbers(groups.rows, name) for name in LIFE_TABLE.keys() & given}
    if np.nanmax(columns.get("q", 0), initial=0) > 1:
        raise MortalisError("The column 'qx' holds values above 1. Give probabilities per person.")
    rates, widths = np.full((2, len(age)), np.nan)
    for start, stop in pairwise(groups.offsets):
        steps = np.diff(age[start:stop])
        width = (
            stated[start:stop]
            if "age_width" in given
            else np.append(steps, steps[-1:] if len(steps) else 1)
        )
        own = {letter: values[start:stop] for letter, values in columns.items()}
        found, is_open = published.death_rates(age[start:stop], width, own)
        rates[start : start + len(found)] = found
        widths[start : start + len(found) - is_open] = width[: len(found) - is_open]
    rows = groups.rows.drop_columns(list({"age_width"} & given))
    rows = rows.append_column("death_rate", pa.array(rates))
    return rows.append_column("age_width", pa.array(widths, from_pandas=True)).filter(
        ~np.isnan(rates)
    )


def with_nominal_counts(table: pa.Table, keys: Sequence[str]) -> pa.Table:
    """Rates of all causes with their deaths. With no exposure, nominal counts stand in."""
    given = set(table.column_names)
    if not len(table) or "death_rate" not in given or {"deaths", "cause"} & given:
        return table
    groups = grouped(table, [k for k in dict.fromkeys([*keys, "year"]) if k in given], ["age"])
    age, width, rates = (_numbers(groups.rows, n) for n in ("age", "age_width", "death_rate"))
    if "age_width" not in given:
        width = np.append(np.diff(age), np.nan)
        width[groups.offsets[1:] - 1] = np.nan
    if "exposure" in given:
        exposure = _numbers(groups.rows, "exposure")
    else:
        years = (slice(*ends) for ends in pairwise(groups.offsets))
        exposure = np.concatenate([published.nominal_exposure(width[y], rates[y]) for y in years])
    added = {
        "age_width": pa.array(width, from_pandas=True),
        "deaths": pa.array(rates * exposure),
        "exposure": pa.array(exposure),
        "has_counts": pa.array(np.full(len(age), "exposure" in given)),
    }
    rows = groups.rows.drop_columns(list(added.keys() & given))
    return pa.table({**dict(zip(rows.column_names, rows.columns, strict=True)), **added})


def with_screening(table: pa.Table, keys: Sequence[str]) -> pa.Table:
    """Each row with what its whole series says of its year, as a table macro adds it.

    The caller's own `counts_status` can add a doubt, but cannot clear one.
    """
    screening, series = registry()["screening"], [key for key in keys if key != "year"]
    if "deaths" not in table.column_names or not len(table):
        return table
    varying = {"sex", "year"} & set(table.column_names)
    is_lone = all(len(table[name].unique()) == 1 for name in varying)
    if is_lone and "counts_status" not in table.column_names:
        return table  # a lone table is screened where it is built
    cells = [name for name in ("sex", "year") if name in table.column_names and name not in series]
    years = computed(screening, grouped(table, series), screening.options())["screening"]
    groups = grouped(table, [*series, *cells])
    place = {key: at for at, key in enumerate(_rows(years.select(groups.keys), len(years)))}
    found = [place.get(key) for key in _rows(pa.table(groups.labels), len(groups.offsets) - 1)]
    of_row = pa.array(found, pa.int32()).take(np.repeat(range(len(found)), np.diff(groups.offsets)))
    rows = groups.rows
    screened = {name: years[source].take(of_row) for name, source in _PASSED_ON.items()}
    given = {
        name: rows[name].cast(own.type)
        if name in rows.column_names
        else pa.nulls(len(own), own.type)
        for name, own in screened.items()
    }
    no_doubt = pa.array([None, "", "ok"])
    is_told = pc.and_not(
        pc.is_in(screened["counts_status"], no_doubt), pc.is_in(given["counts_status"], no_doubt)
    )
    rows = rows.drop_columns(list(_PASSED_ON.keys() & set(rows.column_names)))
    for name, own in screened.items():
        is_kept = pc.is_valid(given[name]) if name == "open_growth" else is_told
        rows = rows.append_column(name, pc.if_else(is_kept, given[name], own))
    return rows


def _rows(table: pa.Table, length: int) -> list[tuple[object, ...]]:
    return (
        list(zip(*(column.to_pylist() for column in table.columns), strict=True)) or [()] * length
    )


def _numbers(table: pa.Table, name: str) -> Floats:
    return typed(table, name, "double").to_numpy(zero_copy_only=False)
