"""Written by scripts/learn_ensemble.py."""

from mortalis.methods.forecasting.ensemble.constants import Constants, ConstantSet

LEARNT = ConstantSet(
    all_causes=Constants(
        typical_slope=(-0.0373, -0.0271, -0.00855, -0.0117, -0.0168, -0.021, 0.00218),
        weights=(0.142, 0.1, 0.1, 0.1, 0.558),
        step_sd=(0.0206, 0.102, 0.0183, 0.0144),
        slope_sd=(0.00959, 0.0113, 0.00747, 0.00426),
        passing_sd=0.0108,
        jump_off_scale=0.67,
        prior_years=1.32,
        disagreement=1.34,
        common_share=0.32,
        correlation_length=23.2,
        series_correlation=0.656,
    ),
    one_cause=Constants(
        typical_slope=(-0.0239, -0.0228, -0.00737, -0.00583, -0.0107, -0.0125, 0.0107),
        weights=(0.162, 0.1, 0.336, 0.1, 0.302),
        step_sd=(0.0294, 0.027, 0.0199, 0.0187),
        slope_sd=(0.0194, 0.0272, 0.026, 0.0215),
        passing_sd=0.0135,
        jump_off_scale=1.0,
        prior_years=3.67,
        disagreement=2.14,
        common_share=0.0,
        correlation_length=35.4,
        series_correlation=0.885,
    ),
)
