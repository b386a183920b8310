"""A simulated person-level register whose gradient in mortality is known.

Each person has a standing between 0 and 1 among the living of their age and sex. Its tenth sets
their risk of death, and last year's income and wealth reveal it. It is fixed from age 67.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import ArrayLike
from scipy.special import expit, ndtr, ndtri

from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.life_tables.life_table import life_expectancy

POPULATION = "Registria (simulated)"
FIRST_YEAR, LAST_YEAR = 2006, 2023

_ENTRY_AGE, _FREEZE_AGE = 50, 67
_PAIRS_AT_ONCE = 50_000
_MOSTLY_DISTINCT = ("person_id", "spouse_id", "income", "wealth")
_IS_MALE = np.array([[False], [True]])  # arrays of people have a row for each sex
_STATUSES = pa.array(["single", "married", "divorced", "widowed"])
_SINGLE, _MARRIED, _DIVORCED, _WIDOWED = range(4)
# ICD-10 code: share of deaths at age 70, its slope with age, and its slope with standing.
_CAUSES = {
    "C34.9": (0.10, -0.5, -1.0),
    "C18.9": (0.24, -0.3, 0.5),
    "I21.9": (0.15, 0.1, -0.3),
    "I64": (0.07, 0.3, 0.0),
    "I50.9": (0.08, 0.4, 0.0),
    "J44.9": (0.09, 0.1, -0.9),
    "K70.3": (0.05, -0.5, -0.9),
    "W19": (0.04, -0.2, -0.3),
    "G30.9": (0.16, 0.4, 0.3),
    "R99": (0.02, 0.2, 0.0),
}


def write_register(folder: Path, people: int, seed: int, pension_signal: float = 0.9) -> None:
    """Writes `register.parquet` and `cpi.csv`, with some 11 rows for each person.

    `pension_signal` is the correlation of amounts past the freeze with standing; 0 is pure noise.
    """
    folder.mkdir(parents=True, exist_ok=True)
    prices = "".join(f"{year},{_cpi(year)}\n" for year in range(2000, LAST_YEAR + 1))
    (folder / "cpi.csv").write_text(f"year,cpi\n{prices}", encoding="utf-8")
    tables = _tables(people, seed, pension_signal)
    first = next(tables)
    repetitive = [name for name in first.column_names if name not in _MOSTLY_DISTINCT]
    with pq.ParquetWriter(
        folder / "register.parquet", first.schema, use_dictionary=repetitive, write_statistics=False
    ) as writer:
        writer.write_table(first)
        for table in tables:
            writer.write_table(table)


def true_death_rate(
    is_male: ArrayLike, group: ArrayLike, year: ArrayLike, age: ArrayLike
) -> Floats:
    """Deaths per person-year in affluence group 1 to 10, by age on 1 January."""
    risk = _mean_risk(is_male, year, age) * _relative_risk(is_male, age, group)
    return risk / (1 - risk / 2)


def true_life_expectancy(sex: str, group: int, year: int, age: int = 51) -> float:
    """The period life expectancy that the register is simulated from."""
    ages = np.arange(age, 111)
    return float(life_expectancy(true_death_rate(sex == "male", group, year, ages), ages, sex))


def _cpi(year: int) -> float:
    return round(100 * 1.02 ** (year - 2000), 1)


def _mean_risk(is_male: ArrayLike, year: ArrayLike, age: ArrayLike) -> Floats:
    level = np.where(is_male, -3.3, -3.8) - 0.018 * np.subtract(year, 2015)
    return 0.6 * expit(level + np.where(is_male, 0.108, 0.118) * np.subtract(age, 70))


def _gradient(is_male: ArrayLike, age: ArrayLike) -> Floats:
    """How far the poorest are above the mean risk, as a share of it. It fades with age."""
    return np.where(is_male, 0.8, 0.65) * np.clip(np.subtract(112, age) / 60, 0, 1)


def _relative_risk(is_male: ArrayLike, age: ArrayLike, group: ArrayLike) -> Floats:
    return 1 + _gradient(is_male, age) * np.subtract(5.5, group) / 5


def _tables(people: int, seed: int, pension_signal: float) -> Iterator[pa.Table]:
    for start in range(0, people, 2 * _PAIRS_AT_ONCE):
        count = min(2 * _PAIRS_AT_ONCE, people - start)
        pairs = _Pairs(start, count, np.random.default_rng([seed, start]), pension_signal)
        yield from map(pairs.live, range(FIRST_YEAR, LAST_YEAR + 1))


class _Pairs:
    """Women and men in pairs, who may marry each other. Arrays are (sex, pair)."""

    def __init__(self, start: int, people: int, rng: np.random.Generator, signal: float) -> None:
        self.rng, self.pension_signal = rng, signal
        pairs = (people + 1) // 2
        self.shape = (2, pairs)
        self.id = start + 1 + np.arange(2 * pairs).reshape(pairs, 2).T
        self.is_alive = self.id <= start + people

        ages = np.arange(_ENTRY_AGE - (LAST_YEAR - FIRST_YEAR), 98)
        survival = np.cumprod(1 - _mean_risk(False, FIRST_YEAR, ages))
        age = rng.choice(ages, pairs, p=survival / survival.sum())
        self.born = FIRST_YEAR - age + np.stack([rng.integers(0, 4, pairs), np.zeros(pairs, int)])
        self.arrival = np.maximum(self.born[1] + _ENTRY_AGE, FIRST_YEAR)
        self.is_abroad = np.zeros(pairs, bool)

        widowed = expit((age - 84) / 7)
        unmarried = np.where(rng.random(pairs) < 0.6, _SINGLE, _DIVORCED)
        status = np.where((rng.random(pairs) < 0.7) & self.is_alive[1], _MARRIED, unmarried)
        self.status = np.where(rng.random(pairs) < widowed, _WIDOWED, status)

        self.standing = ndtr(0.6 * rng.normal(size=pairs) + 0.8 * rng.normal(size=self.shape))
        self.is_frozen = np.zeros(self.shape, bool)
        self.wealth_share = rng.uniform(-0.05, 0.3, self.shape)
        self.is_urban = rng.random(pairs) < 0.2 + 0.2 * self.standing.mean(axis=0)
        self.is_educated = rng.random(self.shape) < 0.15 + 0.5 * self.standing

    def live(self, year: int) -> pa.Table:
        """The rows of one year; the people then move on to the next."""
        age = year - self.born
        is_present = self.is_alive & (year >= self.arrival) & ~self.is_abroad
        self.is_frozen = (age >= _FREEZE_AGE) & (year > FIRST_YEAR)
        group = np.minimum(np.floor(10 * self.standing) + 1, 10)
        mean_risk = _mean_risk(_IS_MALE, year, age)
        risk = mean_risk * _relative_risk(_IS_MALE, age, group)
        died = is_present & (self.rng.random(self.shape) < risk)

        # The poor die first, so each survivor's standing among the living falls a little.
        below = self.standing * (1 + _gradient(_IS_MALE, age) * (1 - self.standing))
        fallen = (self.standing - mean_risk * below) / (1 - mean_risk)
        self.standing = np.where(is_present & ~self.is_frozen, fallen, self.standing)

        table = self._rows(year, age, is_present, died)
        self.is_alive &= ~died
        self._move(year, age[1])
        return table

    def _amounts(self, year: int, died: Flags) -> tuple[Floats, Floats]:
        signal = np.where(self.is_frozen, self.pension_signal, 1)
        noise = np.sqrt(1 - signal**2) * self.rng.normal(size=self.shape)
        level = np.where(_IS_MALE, 500_000, 420_000) * np.where(self.is_frozen, 0.75, 1)
        growth = 1.005 ** (year - FIRST_YEAR) * _cpi(year) / 100
        affluence = level * growth * np.exp(0.5 * (signal * ndtri(self.standing) + noise))
        wealth = affluence * self.wealth_share
        shared = np.where(self.status == _MARRIED, wealth.mean(axis=0), wealth)
        income = np.maximum(affluence - shared, 0) / 15
        return income * np.where(died, self.rng.random(self.shape), 1), wealth

    def _rows(self, year: int, age: Ints, is_present: Flags, died: Flags) -> pa.Table:
        present = np.flatnonzero(is_present)

        def taken(values: ArrayLike) -> ArrayLike:
            return np.broadcast_to(values, self.shape).ravel().take(present)

        def column(values: ArrayLike, missing: Flags | None = None) -> pa.Array:
            return pa.array(taken(values), mask=None if missing is None else taken(missing))

        def label(codes: pa.Array, labels: ArrayLike) -> pa.Array:
            return pa.DictionaryArray.from_arrays(codes.cast(pa.int8()), labels)

        income, wealth = self._amounts(year, died)
        # Nobody lacks an amount in their first year, so everyone can be ranked.
        lacks = np.where(year > self.arrival, self.rng.random((2, *self.shape)), 1)
        cause = np.zeros(self.shape, int)
        cause[died] = self._causes(age[died], self.standing[died])
        return pa.table(
            {
                "population": label(column(0), [POPULATION]),
                "person_id": column(self.id),
                "year": column(np.int16(year)),
                "sex": label(column(_IS_MALE), ["female", "male"]),
                "age": column(age.astype(np.int16)),
                "marital_status": label(column(self.status), _STATUSES),
                "spouse_id": column(self.id[::-1], self.status != _MARRIED),
                "income": column(income.astype(np.int32), lacks[0] < 0.01),
                "wealth": column(wealth.astype(np.int32), lacks[1] < 0.02),
                "urban": column(self.is_urban),
                "higher_education": column(self.is_educated),
                "died": column(died),
                "cause": label(column(cause, ~died), list(_CAUSES)),
                "icd_revision": column(np.int8(10), ~died),
            }
        )

    def _causes(self, age: Ints, standing: Floats) -> Ints:
        share, with_age, with_standing = np.array(list(_CAUSES.values())).T
        score = np.outer((age - 70) / 10, with_age) + np.outer(standing - 0.5, with_standing)
        return np.argmax(np.log(share) + score + self.rng.gumbel(size=score.shape), axis=1)

    def _move(self, year: int, age: Ints) -> None:
        """Marriages, divorces and widowhood; some pairs leave the country."""
        is_married, is_whole = self.status == _MARRIED, self.is_alive.all(axis=0)
        changes = self.rng.random(age.shape) < 0.006
        self.status[is_married & changes] = _DIVORCED
        self.status[~is_married & changes & is_whole] = _MARRIED
        self.status[is_married & ~is_whole] = _WIDOWED
        moves = self.rng.random(age.shape) < 0.001
        self.is_abroad |= moves & (year >= self.arrival) & (age < _FREEZE_AGE - 2)
