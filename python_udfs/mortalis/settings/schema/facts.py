"""Facts and causes."""

from typing import Literal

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
