"""Written by scripts/learn_ensemble.py.

Learnt from the Human Mortality Database and the Human Cause-of-Death Database (CC BY 4.0), the
Japanese Mortality Database (IPSS), the WHO Mortality Database, and the Office for National
Statistics' deaths by deprivation decile (Open Government Licence).
"""

from mortalis.methods.forecasting.ensemble.constants import Constants, ConstantSet

# fmt: off
LEARNT = ConstantSet(
    all_causes=Constants(
        typical_slope=(-0.032, -0.0344, -0.0111, -0.0184, -0.017, -0.0178, 0.0),
        weights=(0.18, 0.1, 0.189, 0.1, 0.431),
        step_sd=(0.0292, 0.0256, 0.00988, 0.0088),
        slope_sd=(0.00883, 0.00838, 0.00322, 0.00259),
        passing_sd=0.0087,
        jump_off_scale=0.819,
        prior_years=4.19,
        disagreement=0.749,
        common_share=0.288,
        correlation_length=28.2,
        series_correlation=0.746,
        infant_scale=1.22,
        cohort=3.7,
        convergence=(0.0249, 0.00811, 0.00336, 0.00869),
        frontier_years=(1957, 1972, 1987, 2002, 2017),
        frontier=(
            (-3.79, -6.84, -7.67, -7.87, -7.32, -7.03, -6.91, -6.7, -6.37, -5.96, -5.48, -5.01,
             -4.54, -4.06, -3.58, -3.08, -2.56, -2.07, -1.58, -1.17, -0.803, -0.661),
            (-4.28, -7.21, -7.81, -8.06, -7.38, -7.14, -7.07, -6.8, -6.45, -6.03, -5.6, -5.15,
             -4.73, -4.25, -3.74, -3.21, -2.69, -2.18, -1.7, -1.29, -0.921, -0.73),
            (-4.92, -7.87, -8.54, -8.56, -7.61, -7.27, -7.22, -7.05, -6.74, -6.32, -5.87, -5.42,
             -4.96, -4.51, -4.04, -3.51, -2.95, -2.38, -1.84, -1.35, -0.964, -0.72),
            (-5.53, -8.4, -9.09, -8.95, -7.9, -7.58, -7.52, -7.32, -6.98, -6.58, -6.12, -5.68,
             -5.25, -4.83, -4.35, -3.84, -3.29, -2.67, -2.06, -1.49, -1.02, -0.704),
            (-5.88, -8.93, -9.58, -9.36, -8.46, -8.01, -7.88, -7.69, -7.4, -6.99, -6.49, -6.0,
             -5.53, -5.08, -4.64, -4.17, -3.62, -2.97, -2.29, -1.64, -1.09, -0.692),
        ),
        era_sd=(0.00955, 0.011, 0.0171, 0.0114, 0.00629, 0.0101, 0.00384),
    ),
    one_cause=Constants(
        typical_slope=(-0.0239, -0.0228, -0.00738, -0.00582, -0.0108, -0.0125, 0.0107),
        weights=(0.161, 0.1, 0.336, 0.1, 0.302),
        step_sd=(0.0279, 0.0261, 0.0197, 0.0186),
        slope_sd=(0.0179, 0.0259, 0.0253, 0.021),
        passing_sd=0.0134,
        jump_off_scale=1.0,
        prior_years=3.81,
        disagreement=2.09,
        common_share=0.0,
        correlation_length=35.6,
        series_correlation=0.886,
        infant_scale=1.0,
        cohort=0.0,
        convergence=(0.0, 0.0, 0.0, 0.0),
        frontier_years=(),
        frontier=(),
        era_sd=(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0),
    ),
)
