"""Aging and smoothing."""

from mortalis.settings.setting import Setting, Whole

SETTINGS = [
    Setting(
        "aging_forms",
        list[str],
        ["closed"],
        "closed, cohort_survival, period_survival, shared_frailty",
    ),
    Setting("aging_start_age", Whole, 65, "first age fitted"),
    Setting(
        "aging_evaluate_at",
        str,
        "middle",
        "middle or start: the point of an age interval that a hazard stands for",
    ),
    Setting(
        "aging_on_smoothed", bool, False, "fits the smoothed surface instead of observed deaths"
    ),
    Setting("smoothing_criterion", str, "bic", "bic or aic: chooses the P-spline penalties"),
]
