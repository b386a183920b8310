"""Small simulated tables of one population whose mortality follows Gompertz's law."""

import math
import zlib

STARTS = range(0, 95, 5)
AGES = [f"{start}-{start + 4}" if start < 90 else "90+" for start in STARTS]


def people(age, group=""):
    """A head count, which differs unevenly between groups."""
    start = STARTS[AGES.index(age)]
    unevenness = 1 + zlib.crc32(f"{group}{age}".encode()) % 100 / 100
    return round(50_000 * unevenness * math.exp(-((start / 80) ** 6)))


def rate(age):
    return 0.0005 + 0.00003 * math.exp(0.095 * (STARTS[AGES.index(age)] + 2.5))


def deaths(age, group=""):
    return round(people(age, group) * rate(age))


def total(count, *groups):
    return sum(count(age, group) for age in AGES for group in groups or [""])


def table(header, rows):
    """CSV text, with a row for each age from each function or list in `rows`."""
    lines = [row(age) for row in rows for age in AGES]
    return "\n".join([header, *(",".join(map(str, line)) for line in lines)]) + "\n"


def by(key, groups):
    """Each label is the sum of the groups that its letters name."""

    def row(label, parts):
        return lambda age: (
            2019,
            age,
            label,
            sum(deaths(age, part) for part in parts),
            sum(people(age, part) for part in parts) if key != "cause" else 10 * people(age),
        )

    return table(f"year,age,{key},deaths,exposure", [row(*group) for group in groups.items()])
