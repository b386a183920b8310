"""The keys of the setting `files` that only person-level files have."""

import datetime
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class PersonOptions:
    study_end: datetime.date | None = None  # of spells: ends those with no exit, or a later one
    stock_date: Literal["january_1", "december_31"] | None = None  # of a register's rows
    whole_years: bool = False  # the dates of death cover whole years, though they seem not to


OPTIONS = PersonOptions
