"""What the life-table UDFs share: from an analyst's rows to tables and shares of causes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from mortalis.errors import MortalisError, suggest
from mortalis.methods.arrays import Flags, Floats, Ints, Texts
from mortalis.methods.life_tables.decrements import cause_shares, pool_thin_top
from mortalis.methods.life_tables.period_table import (
    EXTENDABLE_END,
    PeriodTables,
    Protocol,
    period_tables,
)
from mortalis.methods.life_tables.reliability import Verdict, judge
from mortalis.methods.numerics.sorting import as_index, starts_run
from mortalis.methods.screening import screen
from mortalis.methods.statuses import STATUSES
from mortalis.methods.verdict import Check, Withheld
from mortalis.udfs.batch import Arrays, Batch
from mortalis.udfs.registry import columns
from mortalis.udfs.regrouping import codes, encoded, is_among

COUNTS = columns(
    deaths=float,
    exposure=float,
    death_rate=float,
    age_width=int,
    sex=str,
    ax=float,
    # What `screening` says of the year. The table macros fill these in from the whole series.
    open_growth=float,
    counts_status=str,
    counts_reason=str,
    has_counts=bool,
)
NO_CAUSES = "There are no deaths, or an age has a missing or negative count of a cause."

_SEXES = {
    "female": ("f", "female", "females", "w", "woman", "women"),
    "male": ("m", "male", "males", "man", "men"),
    "total": ("t", "total", "b", "both", "both sexes", "all", "persons"),
}
_OLD_AGE = 80  # from here, ages with nobody in them are pooled or smoothed over
_STRAY_SHARE = 0.05  # of the exposure, which may lie below a gap and be left out


@dataclass(frozen=True)
class Schedules:
    """All-cause tables, and the shares (table, cause, age) of the causes named."""

    tables: PeriodTables
    causes: Texts
    shares: Floats
    verdict: Verdict

    @property
    def is_listed(self) -> Flags:
        """Which causes of each table to report: `unlisted` only where it has deaths."""
        return (self.causes != "unlisted") | (self.shares > 0).any(axis=-1)

    @property
    def is_usable(self) -> Flags:
        return has_table(self.verdict) & np.isfinite(self.shares).all(axis=(1, 2))

    @property
    def faults(self) -> Check:
        """The check for tables that were built, but whose causes have no shares."""
        return "incomplete", has_table(self.verdict) & ~self.is_usable, NO_CAUSES


def require(batch: Batch, function: str) -> None:
    """Refuses a batch that has neither counts nor rates."""
    deaths, exposure, rates = (
        np.isfinite(batch[name]).any() for name in ("deaths", "exposure", "death_rate")
    )
    if len(batch["age"]) and not (rates or (deaths and exposure)):
        raise MortalisError(
            f"{function} needs the columns 'deaths' and 'exposure', or the column 'death_rate'."
        )


def sexes(labels: Texts) -> Texts:
    """Labels such as M and Women as female, male or total; any other as it is."""
    names = {label: name for name, spellings in _SEXES.items() for label in spellings}
    given, places = encoded(labels.astype(object))
    return np.array([names.get(str(one).strip().lower(), one) for one in given], object)[places]


def without_strays(batch: Batch) -> Batch:
    """Each group from its first age with unbroken exposure, if those below it are few.

    One young widow in a pension fund then does not cost it its tables. The column `strays` has the
    person-years left out. A group that has infants is a whole population, and stays whole.
    """
    group, age, exposure = batch.group, batch["age"], batch["exposure"]
    is_empty = (exposure == 0) & ~(batch["deaths"] > 0)
    follows_gap = np.append(False, is_empty[:-1] | (age[:-1] + batch["age_width"][:-1] < age[1:]))
    follows_gap &= ~starts_run(group) & (age < _OLD_AGE) & (exposure > 0)
    strays = np.zeros(len(age))
    if not follows_gap.any():
        return Batch(batch.columns | {"strays": strays}, batch.offsets)
    is_kept = np.ones(len(age), bool)
    for number in np.unique(group[follows_gap]):
        rows = slice(*batch.offsets[number : number + 2])
        below = np.cumsum(np.nan_to_num(exposure[rows])) - np.nan_to_num(exposure[rows])
        starts = np.flatnonzero(follows_gap[rows] & (below <= _STRAY_SHARE * below[-1]))
        if len(starts) and not (age[rows][0] == 0 and exposure[rows][0] > 0):
            is_kept[rows.start : rows.start + starts[-1]] = False
            strays[rows] = below[starts[-1]]
    kept = {name: values[is_kept] for name, values in (batch.columns | {"strays": strays}).items()}
    return Batch(kept, np.append(0, np.cumsum(np.bincount(group[is_kept], minlength=len(batch)))))


def alike(batch: Batch, *labels: str) -> Iterator[tuple[Ints, Arrays]]:
    """Stacks the groups that have the same ages, the same `labels`, and counts or rates alike."""
    marks = {f"{name}_code": codes(batch[name]) for name in labels}
    marks["is_rate"] = np.isnan(batch["deaths"] + batch["exposure"]) & (batch["death_rate"] >= 0)
    marks["is_nominal"] = batch["has_counts"] == 0
    return Batch(batch.columns | marks, batch.offsets).rectangles("age", "age_width", *marks)


def select(data: Arrays, chosen: Flags) -> Arrays:
    """The same rows of every group of a stack."""
    index = as_index(chosen)
    return {name: values[:, index] for name, values in data.items()}


def tables_of(data: Arrays, protocol: Protocol, family: Ints | None = None) -> PeriodTables:
    """A stack's life tables. Rates with no counts are not smoothed and have no sampling error.

    Counts whose `has_counts` is false stand for rates. They serve only to extend closed ages.
    """
    age, width = data["age"][0], data["age_width"][0]
    _check_grid(age, width)
    deaths, exposure = data["deaths"], data["exposure"]
    is_rate, is_nominal = data["is_rate"].any(), data["is_nominal"].any()
    if is_rate or (is_nominal and np.isnan(width[-1])):
        rates = data["death_rate"] if is_rate else deaths / exposure
        deaths, exposure = rates, np.ones(deaths.shape)
        protocol = replace(protocol, old_age_smoothing="none")
    tables = period_tables(
        deaths,
        exposure,
        age,
        sexes(data["sex"][:, 0]),
        protocol,
        last_width=width[-1],
        family=family,
        ax=data["ax"],
        open_growth=data["open_growth"][:, 0],
    )
    if not (is_rate or is_nominal):
        return tables
    unknown = np.full(tables.deaths.shape, np.nan)
    return replace(tables, deaths=unknown, exposure=unknown, ex_se=unknown)


def reason_told(status: str, reason: str | None) -> str:
    """The reason for a `counts_status`. Where a caller gave none, it is the status's meaning."""
    if status not in STATUSES:
        raise MortalisError(
            f"The column 'counts_status' holds {status!r}, which is no status. "
            f"{suggest(status, STATUSES)}"
        )
    return reason or STATUSES[status]


def verdict_of(data: Arrays, tables: PeriodTables, *further: Check) -> Verdict:
    """The verdicts of a stack's tables, with the doubts about their counts.

    A table that came without its series' `counts_status` is screened alone. One with an impossible
    count is withheld.
    """
    status, reason = data["counts_status"][:, 0].copy(), data["counts_reason"][:, 0].copy()
    for row in np.flatnonzero(~is_among(status, None, "", "ok")):
        reason[row] = reason_told(status[row], reason[row])
    is_counted = np.isfinite(tables.exposure).any(axis=1)
    for row in np.flatnonzero(is_counted & ~is_among(status, *STATUSES)):
        counts = (data[name][row] for name in ("age", "age_width", "deaths", "exposure"))
        alone = screen(np.zeros(data["age"].shape[1]), *counts).of_year(0)
        status[row], reason[row] = alone.status, alone.reason
    is_doubted = is_among(status, *STATUSES) & (status != "ok")
    verdict = judge(tables, (status, is_doubted, reason), *further)
    is_withheld = is_among(status, "bad_counts", "no_deaths")
    return replace(verdict, closing=np.where(is_withheld, np.array(None), verdict.closing))


def has_table(verdict: Verdict) -> Flags:
    """Which tables were built, and may be published."""
    return verdict.closing.astype(bool)


def schedules_of(data: Arrays, protocol: Protocol) -> Schedules:
    """Tables from a stack's rows of the cause `all`, or else from the sum of its causes.

    What the causes leave of `all` becomes the cause `unlisted`. With no causes, `all` is the one.
    """
    is_all = is_among(data["cause"][0], None, "all")
    if is_all.all():
        tables = tables_of(data, protocol)
        whole_share = np.ones_like(tables.deaths)[:, None]
        return Schedules(tables, np.array(["all"], object), whole_share, verdict_of(data, tables))

    parts = select(data, ~is_all)
    causes, cause = np.unique(parts["cause"][0], return_inverse=True)
    age, first, position = np.unique(parts["age"][0], return_index=True, return_inverse=True)
    if len(np.unique(cause * len(age) + position)) < len(cause):
        raise Withheld("bad_ages", _repeated("A cause and age"))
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
    return Schedules(tables, causes, shares, verdict_of(whole, tables))


def _check_grid(age: Floats, width: Floats) -> None:
    steps = np.diff(age)
    if np.isnan(age).any() or age[0] < 0:
        raise Withheld("bad_ages", "An age is missing or negative.")
    if (steps == 0).any():
        raise Withheld("bad_ages", _repeated(f"Age {age[:-1][steps == 0][0]:.0f}"))
    if (broken := np.append(np.abs(width[:-1] - steps) > 0, width[-1] <= 0)).any():
        raise Withheld(
            "bad_ages",
            f"The interval from age {age[broken][0]:.0f} does not meet the next one: add the "
            "missing ages, or give each row its age_width.",
        )


def _check_cover(cause_age: Floats, cause_width: Floats, age: Floats) -> None:
    """Every age needs causes, but for a last one that may have been added to extend the table."""
    if age[-1] >= EXTENDABLE_END:
        age = age[:-1]
    group = np.searchsorted(cause_age, age, side="right") - 1
    if (bare := (group < 0) | (age >= (cause_age + cause_width)[group])).any():
        raise Withheld("incomplete", f"No causes are given for age {age[bare][0]:.0f}.")


def _repeated(what: str) -> str:
    return f"{what} has several rows: sum them, or name the columns that tell them apart in keys."
