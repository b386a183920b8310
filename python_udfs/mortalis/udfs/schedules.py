"""What the life-table UDFs share: from an analyst's rows to tables and shares of causes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from mortalis.errors import MortalisError
from mortalis.methods.arrays import Flags, Floats, Ints, Texts
from mortalis.methods.life_tables.decrements import cause_shares, pool_thin_top
from mortalis.methods.life_tables.period_table import (
    EXTENDABLE_END,
    PeriodTables,
    Protocol,
    period_tables,
)
from mortalis.methods.verdict import Withheld
from mortalis.udfs.batch import Arrays, Batch
from mortalis.udfs.registry import columns
from mortalis.udfs.regrouping import codes

COUNTS = columns(deaths=float, exposure=float, death_rate=float, age_width=int, sex=str, ax=float)
NO_TABLE = {
    "status": "incomplete",
    "reason": "There are no deaths, or an age has no exposure or a missing or negative count.",
}


UnusableError = Withheld


@dataclass(frozen=True)
class Schedules:
    """All-cause tables, and the shares (table, cause, age) of the causes named."""

    tables: PeriodTables
    causes: Texts
    shares: Floats

    @property
    def is_listed(self) -> Flags:
        """Which causes of each table to report: `unlisted` only where it has deaths."""
        return (self.causes != "unlisted") | (self.shares > 0).any(axis=-1)

    @property
    def is_usable(self) -> Flags:
        return self.tables.is_built & np.isfinite(self.shares).all(axis=(1, 2))


def require(batch: Batch, function: str) -> None:
    """Refuses a batch that has neither counts nor rates."""
    deaths, exposure, rates = (
        np.isfinite(batch[name]).any() for name in ("deaths", "exposure", "death_rate")
    )
    if len(batch["age"]) and not (rates or (deaths and exposure)):
        raise MortalisError(
            f"{function} needs the columns 'deaths' and 'exposure', or the column 'death_rate'."
        )


def alike(batch: Batch, *labels: str) -> Iterator[tuple[Ints, Arrays]]:
    """Stacks the groups that have the same ages, the same `labels`, and counts or rates alike."""
    marks = {f"{name}_code": codes(batch[name]) for name in labels}
    marks["is_rate"] = np.isnan(batch["deaths"] + batch["exposure"]) & (batch["death_rate"] >= 0)
    return Batch(batch.columns | marks, batch.offsets).rectangles("age", "age_width", *marks)


def select(data: Arrays, chosen: Flags) -> Arrays:
    """The same rows of every group of a stack."""
    return {name: values[:, chosen] for name, values in data.items()}


def tables_of(data: Arrays, protocol: Protocol, family: Ints | None = None) -> PeriodTables:
    """A stack's life tables. Rates with no counts are not smoothed and have no sampling error."""
    age, width = data["age"][0], data["age_width"][0]
    _check_grid(age, width)
    deaths, exposure, is_counted = data["deaths"], data["exposure"], not data["is_rate"].any()
    if not is_counted:
        deaths, exposure = data["death_rate"], np.ones(deaths.shape)
        protocol = replace(protocol, old_age_smoothing="none")
    sex, ax = data["sex"][:, 0], data["ax"]
    tables = period_tables(
        deaths, exposure, age, sex, protocol, last_width=width[-1], family=family, ax=ax
    )
    unknown = np.full(deaths.shape, np.nan)
    return (
        tables if is_counted else replace(tables, deaths=unknown, exposure=unknown, ex_se=unknown)
    )


def schedules_of(data: Arrays, protocol: Protocol) -> Schedules:
    """Tables from a stack's rows of the cause `all`, or else from the sum of its causes.

    What the causes leave of `all` becomes the cause `unlisted`. With no causes, `all` is the one.
    """
    is_all = np.isin(data["cause"][0], np.array([None, "all"]))
    if is_all.all():
        tables = tables_of(data, protocol)
        return Schedules(tables, np.array(["all"], object), np.ones_like(tables.deaths)[:, None])

    parts = select(data, ~is_all)
    causes, cause = np.unique(parts["cause"][0], return_inverse=True)
    age, first, position = np.unique(parts["age"][0], return_index=True, return_inverse=True)
    if len(np.unique(cause * len(age) + position)) < len(cause):
        raise UnusableError("bad_ages", _repeated("A cause and age"))
    measure = "death_rate" if parts["is_rate"].any() else "deaths"
    amounts = np.zeros((len(parts["age"]), len(causes), len(age)))
    amounts[:, cause, position] = np.where(parts[measure] < 0, np.nan, parts[measure])

    if is_all.any():
        whole = select(data, is_all)
        _check_cover(age, parts["age_width"][0, first], whole["age"][0])
        if np.array_equal(whole["age"][0], age):
            rest = whole[measure] - amounts.sum(axis=1)
            rest = np.where(rest > 1e-6 * whole[measure], rest, 0)
            causes = np.append(causes, "unlisted")
            amounts = np.concatenate([amounts, rest[:, None]], axis=1)
    else:
        whole = {name: values[:, first] for name, values in parts.items()}
        whole[measure] = amounts.sum(axis=1)
    tables = tables_of(whole, protocol)
    if measure == "deaths":
        amounts = pool_thin_top(amounts, age)
    shares = cause_shares(amounts, age, tables.age)
    shares[np.isnan(amounts).any(axis=(1, 2))] = np.nan
    return Schedules(tables, causes, shares)


def _check_grid(age: Floats, width: Floats) -> None:
    steps = np.diff(age)
    if np.isnan(age).any() or age[0] < 0:
        raise UnusableError("bad_ages", "An age is missing or negative.")
    if (steps == 0).any():
        raise UnusableError("bad_ages", _repeated(f"Age {age[:-1][steps == 0][0]:.0f}"))
    if (broken := np.append(np.abs(width[:-1] - steps) > 0, width[-1] <= 0)).any():
        raise UnusableError(
            "bad_ages", f"The interval from age {age[broken][0]:.0f} does not meet the next one."
        )


def _check_cover(cause_age: Floats, cause_width: Floats, age: Floats) -> None:
    """Every age needs causes, but for a last one that may have been added to extend the table."""
    if age[-1] >= EXTENDABLE_END:
        age = age[:-1]
    group = np.searchsorted(cause_age, age, side="right") - 1
    if (bare := (group < 0) | (age >= (cause_age + cause_width)[group])).any():
        raise UnusableError("incomplete", f"No causes are given for age {age[bare][0]:.0f}.")


def _repeated(what: str) -> str:
    return f"{what} has several rows: sum them, or name the columns that tell them apart in keys."
