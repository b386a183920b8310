"""Written by scripts/learn_ensemble.py."""

from mortalis.methods.forecasting.ensemble.constants import Constants, ConstantSet

LEARNT = ConstantSet(
    all_causes=Constants(
        typical_slope=(-0.0373, -0.0271, -0.00855, -0.0117, -0.0168, -0.021, 0.00218),
        weights=(0.144, 0.1, 0.1, 0.1, 0.556),
        step_sd=(0.0384, 0.0935, 0.0203, 0.0156),
        slope_sd=(0.0107, 0.0126, 0.00757, 0.00414),
        passing_sd=0.011,
        jump_off_scale=0.767,
        prior_years=1.18,
        disagreement=1.31,
        common_share=0.331,
        correlation_length=22.0,
        series_correlation=0.644,
    ),
    one_cause=Constants(
        typical_slope=(-0.0239, -0.0228, -0.00737, -0.00583, -0.0107, -0.0125, 0.0107),
        weights=(0.155, 0.1, 0.347, 0.1, 0.298),
        step_sd=(0.0266, 0.0262, 0.0195, 0.0191),
        slope_sd=(0.022, 0.0292, 0.0267, 0.0209),
        passing_sd=0.0142,
        jump_off_scale=1.0,
        prior_years=4.29,
        disagreement=2.48,
        common_share=0.0,
        correlation_length=34.6,
        series_correlation=0.877,
    ),
)
