"""Written by scripts/learn_ensemble.py."""

from mortalis.methods.forecasting.ensemble.constants import Constants, ConstantSet

LEARNT = ConstantSet(
    all_causes=Constants(
        typical_slope=(-0.0374, -0.027, -0.01, -0.0118, -0.0172, -0.0184, 9e-05),
        weights=(0.144, 0.1, 0.1, 0.1, 0.556),
        step_sd=(0.0338, 0.0882, 0.021, 0.0148),
        slope_sd=(0.0106, 0.0133, 0.00766, 0.00428),
        passing_sd=0.0107,
        jump_off_scale=0.753,
        prior_years=1.3,
        disagreement=1.28,
        common_share=0.333,
        correlation_length=22.3,
        series_correlation=0.64,
    ),
    one_cause=Constants(
        typical_slope=(-0.0265, -0.0226, -0.00116, -0.00115, -0.00723, -0.0107, 0.00974),
        weights=(0.168, 0.1, 0.261, 0.112, 0.36),
        step_sd=(0.0638, 0.0836, 0.0243, 0.0312),
        slope_sd=(0.0109, 0.0107, 0.0151, 0.0134),
        passing_sd=0.0147,
        jump_off_scale=1.0,
        prior_years=0.268,
        disagreement=2.93,
        common_share=0.0,
        correlation_length=29.9,
        series_correlation=0.871,
    ),
)
