"""Facts and causes."""

import csv
from collections.abc import Mapping
from typing import Any, Literal

from mortalis.errors import MortalisError, suggest
from mortalis.locations import PROJECT
from mortalis.settings.setting import Setting, Whole

SETTINGS = [
    Setting("open_age", Whole | None, None, "pools the ages from this one into the open interval"),
    Setting(
        "age_grid",
        Literal["common", "yearly"],
        "common",
        "common or yearly: whether a series' years meet on one age grid",
    ),
    Setting(
        "source_precedence",
        list[str],
        [],
        "sources to prefer, in order, where two cover one series and year",
    ),
    Setting("cause_schemes", list[str], ["eight"], "groupings of causes to build"),
    Setting(
        "cause_scheme_files",
        list[str],
        [],
        "CSV files of ranges that define schemes of your own",
        read_by="readers",
        paths=list,
    ),
    Setting(
        "comparability_ratios",
        str,
        "published",
        "published, estimated, none, or the path of a CSV of ratios",
        read_by="readers",
        paths=lambda name: [] if name in ("published", "estimated", "none") else [name],
    ),
    Setting(
        "redistribute_ill_defined",
        bool,
        False,
        "spreads deaths of ill-defined cause over the other causes",
    ),
]


def check_together(chosen: Mapping[str, Any]) -> None:
    """Holds the names of sources and schemes to the seeds that define them."""
    _check_names(chosen, "source_precedence", "source", _seed_values("sources.csv", "source"))
    if not chosen["cause_scheme_files"]:  # with files, the names are known once they are read
        schemes = _seed_values("causes/cause_schemes.csv", "cause_scheme") | {"source"}
        _check_names(chosen, "cause_schemes", "scheme", schemes)


def _check_names(chosen: Mapping[str, Any], setting: str, noun: str, known: set[str]) -> None:
    for name in chosen[setting]:
        if name not in known:
            raise MortalisError(
                f"The setting {setting} names {name!r}, which is not a {noun}. "
                + suggest(name, known)
            )


def _seed_values(seed: str, column: str) -> set[str]:
    with (PROJECT / "seeds" / seed).open(encoding="utf-8", newline="") as file:
        return {row[column] for row in csv.DictReader(file)}
