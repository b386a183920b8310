"""Registers and subgroups."""

from collections.abc import Mapping
from typing import Any, Literal

from mortalis.errors import MortalisError
from mortalis.settings.setting import Setting, Whole, ascends

_SEXES = ("female", "male")

SETTINGS = [
    Setting("income_weight", float, 15, "the affluence index is wealth + income_weight * income"),
    Setting(
        "affluence_groups",
        Whole,
        10,
        "number of equal groups",
        rule=lambda groups: 1 <= groups <= 99,
        wanted="a number from 1 to 99",
    ),
    Setting("affluence_freeze_age", Whole, 67, "from this age a person keeps their group"),
    Setting(
        "affluence_ages",
        list[Whole],
        [51, 95],
        "first and last age counted",
        rule=lambda ages: ascends(ages, 2),
        wanted="a first and a last age: [51, 95]",
    ),
    Setting(
        "affluence_merged_groups",
        list[list[Whole]] | dict[str, list[list[Whole]]],
        [],
        "runs of groups to merge, such as [[1, 2]], or for one sex {male: [[1, 2]]}",
        rule=lambda merged: _are_runs(merged),
        wanted="neighbours: [[1, 2]], or {male: [[1, 2]]}",
    ),
    Setting(
        "amount_bands",
        list[float],
        [],
        "limits between bands of pension amount; with none, affluence_groups equal bands",
        rule=lambda limits: len(limits) < 99 and limits == sorted(set(limits)),
        wanted="rising amounts: [5000, 12000]",
    ),
    Setting("price_base_year", Whole, 2000, "amounts are deflated to this year's prices"),
    Setting(
        "missing_amounts",
        Literal["mean", "positive_mean"],
        "mean",
        "mean or positive_mean: a person's own amounts that fill a missing one",
    ),
    Setting(
        "subgroup_order",
        list[str | int | float],
        [],
        "subgroup labels from the worst off to the best off",
    ),
    Setting(
        "inequality_periods",
        list[list[Whole]],
        [],
        "further [first, last] years to summarise, beside the whole span and its halves",
        rule=lambda periods: all(ascends(period, 2) for period in periods),
        wanted="first and last years: [[1990, 1999]]",
    ),
    Setting(
        "inequality_ages",
        list[Whole],
        [51, 68, 80],
        "first ages of the bands for cause rates by subgroup",
        rule=ascends,
        wanted="ages in order: [51, 68, 80]",
    ),
    Setting("min_cell_deaths", Whole, 0, "publishes no cell with fewer deaths than this"),
]


def check_together(chosen: Mapping[str, Any]) -> None:
    """Refuses merged groups that overlap, or that do not exist."""
    groups = max(chosen["affluence_groups"], len(chosen["amount_bands"]) + 1)
    for runs in _by_sex(chosen["affluence_merged_groups"]).values():
        merged = [group for run in runs for group in run]
        if len(set(merged)) < len(merged) or max(merged, default=0) > groups:
            raise MortalisError(
                "The setting 'affluence_merged_groups' names a group twice, or one above "
                f"affluence_groups ({chosen['affluence_groups']}). Name each group once at most."
            )


def _by_sex(merged: Any) -> Mapping[str, list[list[int]]]:
    return merged if isinstance(merged, dict) else dict.fromkeys(_SEXES, merged)


def _are_runs(merged: Any) -> bool:
    return all(sex in _SEXES and all(map(_is_run, runs)) for sex, runs in _by_sex(merged).items())


def _is_run(groups: list[int]) -> bool:
    return ascends(groups) and groups == list(range(max(groups[0], 1), groups[-1] + 1))
