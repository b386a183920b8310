models:
  - name: aging_fits
    description: >
      The gamma-Gompertz-Makeham law fitted by Poisson likelihood: one row for each series, cause,
      year and form.
    data_tests:
      - sound_table:
          arguments: {grain: [population, sex, subgroup, cause_scheme, cause, year, form]}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: form, data_type: varchar, description: '{{ doc("aging_form") }}'}
      - {name: start_age, data_type: integer, description: '{{ doc("aging_start_age") }}'}
      - {name: a, data_type: double, description: '{{ doc("aging_a") }}'}
      - {name: a_se, data_type: double, description: '{{ doc("aging_se") }}'}
      - {name: b, data_type: double, description: '{{ doc("aging_b") }}'}
      - {name: b_se, data_type: double, description: '{{ doc("aging_se") }}'}
      - {name: gamma, data_type: double, description: '{{ doc("aging_gamma") }}'}
      - {name: gamma_se, data_type: double, description: '{{ doc("aging_se") }}'}
      - {name: c, data_type: double, description: '{{ doc("aging_c") }}'}
      - {name: c_se, data_type: double, description: '{{ doc("aging_se") }}'}
      - {name: b_lower_95, data_type: double, description: '{{ doc("aging_b_lower_95") }}'}
      - {name: b_upper_95, data_type: double, description: '{{ doc("aging_b_upper_95") }}'}
      - {name: boundary, data_type: varchar, description: '{{ doc("aging_boundary") }}'}
      - {name: log_likelihood, data_type: double, description: '{{ doc("log_likelihood") }}'}
      - {name: deviance, data_type: double, description: '{{ doc("aging_deviance") }}'}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: deceleration_age, data_type: double, description: '{{ doc("aging_deceleration_age") }}'}
      - {name: deceleration_age_lower_95, data_type: double, description: "Lower 95% bound, in years; NULL if open."}
      - {name: deceleration_age_upper_95, data_type: double, description: "Upper 95% bound, in years; NULL if open."}
      - {name: rate_at_80, data_type: double, description: Fitted deaths per person-year at exact age 80; closed form only.}
      - {name: slowing_at_90, data_type: double, description: "gamma (mu - c) at age 90: what selection takes off b, per year of age; closed form only."}
      - {name: ages_fitted, data_type: integer, description: Number of age groups in the likelihood.}
      - {name: deaths, data_type: double, description: Deaths in those age groups.}
      - {name: evaluate_at, data_type: varchar, description: "middle or start: the point of each age interval that its rate stands for."}
      - {name: formula, data_type: varchar, description: "The hazard, as a SQL expression in these columns."}
      - {name: is_smoothed, data_type: boolean, description: "Fitted to smoothed rates, which makes errors and tests only indicative."}

  - name: aging_rates
    description: >
      Observed and fitted life-table aging rates, d ln m / dx: one row for each series, cause, year
      and age from the start age.
    data_tests:
      - sound_table:
          arguments: {grain: [population, sex, subgroup, cause_scheme, cause, year, age]}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: age, data_type: integer, description: '{{ doc("age") }}'}
      - {name: empirical_lar, data_type: double, description: "Observed aging rate at this exact age, per year of age; NULL near the ends or at zero deaths."}
      - {name: model_lar, data_type: double, description: "Aging rate of the fitted law at this exact age, per year of age."}
      - {name: form, data_type: varchar, description: '{{ doc("aging_form") }}'}
      - {name: evaluated_at, data_type: double, description: "Exact age, in years, at which the law is set against the interval's rate."}
      - {name: death_rate, data_type: double, description: '{{ doc("death_rate") }}'}
      - {name: fitted_rate, data_type: double, description: "The law at evaluated_at, in deaths per person-year."}
      - {name: survival, data_type: double, description: Share alive at evaluated_at of those at the start age; NULL for the closed form.}
      - {name: fit_status, data_type: varchar, description: The status of the fit in aging_fits.}

  - name: aging_laws
    description: >
      The laws nested in gamma-Gompertz-Makeham, and Kannisto's: one row for each series, cause,
      year, form and law.
    data_tests:
      - sound_table:
          arguments: {grain: [population, sex, subgroup, cause_scheme, cause, year, form, law]}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: form, data_type: varchar, description: '{{ doc("aging_form") }}'}
      - {name: start_age, data_type: integer, description: '{{ doc("aging_start_age") }}'}
      - {name: law, data_type: varchar, description: "gompertz, makeham, gamma_gompertz, gamma_gompertz_makeham or kannisto."}
      - {name: a, data_type: double, description: '{{ doc("aging_a") }}'}
      - {name: a_se, data_type: double, description: '{{ doc("aging_se") }}'}
      - {name: b, data_type: double, description: '{{ doc("aging_b") }}'}
      - {name: b_se, data_type: double, description: '{{ doc("aging_se") }}'}
      - {name: gamma, data_type: double, description: '{{ doc("aging_gamma") }}'}
      - {name: gamma_se, data_type: double, description: '{{ doc("aging_se") }}'}
      - {name: c, data_type: double, description: '{{ doc("aging_c") }}'}
      - {name: c_se, data_type: double, description: '{{ doc("aging_se") }}'}
      - {name: b_lower_95, data_type: double, description: '{{ doc("aging_b_lower_95") }}'}
      - {name: b_upper_95, data_type: double, description: '{{ doc("aging_b_upper_95") }}'}
      - {name: boundary, data_type: varchar, description: '{{ doc("aging_boundary") }}'}
      - {name: log_likelihood, data_type: double, description: '{{ doc("log_likelihood") }}'}
      - {name: deviance, data_type: double, description: '{{ doc("aging_deviance") }}'}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: aic, data_type: double, description: "Akaike's criterion; lower is better."}
      - {name: p_value, data_type: double, description: Likelihood-ratio test against gamma_gompertz_makeham; a small value rejects this law.}

  - name: aging_start_ages
    description: >
      The closed form refitted from ages 50, 55, 60 and 65: one row for each series, cause and start
      age, in the latest year. Subgroups have all causes only.
    data_tests:
      - sound_table:
          arguments: {grain: [population, sex, subgroup, cause_scheme, cause, start_age]}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: start_age, data_type: integer, description: '{{ doc("aging_start_age") }}'}
      - {name: b, data_type: double, description: '{{ doc("aging_b") }}'}
      - {name: b_lower_95, data_type: double, description: '{{ doc("aging_b_lower_95") }}'}
      - {name: b_upper_95, data_type: double, description: '{{ doc("aging_b_upper_95") }}'}
      - {name: gamma, data_type: double, description: '{{ doc("aging_gamma") }}'}
      - {name: deceleration_age, data_type: double, description: '{{ doc("aging_deceleration_age") }}'}
      - {name: lar_distance, data_type: double, description: "Root mean square of model less empirical aging rate at ages 65 to 95, per year of age."}
      - {name: is_closest, data_type: boolean, description: Whether this start age has the least distance among the sound fits.}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}

  - name: aging_constancy
    description: >
      Tests that the individual rate of aging, b, is constant: across the years of each cause, and
      across the causes of each year.
    data_tests:
      - sound_table:
          arguments: {grain: [population, sex, subgroup, cause_scheme, cause, form, across, first_year]}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: "The cause, or all for all causes together; NULL in a test across the causes of a scheme."}
      - {name: form, data_type: varchar, description: '{{ doc("aging_form") }}'}
      - {name: across, data_type: varchar, description: "years, or causes."}
      - {name: first_year, data_type: integer, description: '{{ doc("first_year") }}'}
      - {name: last_year, data_type: integer, description: '{{ doc("last_year") }}'}
      - {name: estimates, data_type: integer, description: Number of fits pooled; only those with the status ok are.}
      - {name: b, data_type: double, description: "Random-effects mean of b, per year of age."}
      - {name: b_lower_95, data_type: double, description: '{{ doc("aging_b_lower_95") }}'}
      - {name: b_upper_95, data_type: double, description: '{{ doc("aging_b_upper_95") }}'}
      - {name: between_sd, data_type: double, description: "Standard deviation of the true values of b, per year of age."}
      - {name: q_statistic, data_type: double, description: "Cochran's Q."}
      - {name: p_value, data_type: double, description: Test that b is the same in all the fits; a small value rejects it.}
      - {name: b_change_per_decade, data_type: double, description: "Linear trend of b, per ten calendar years; NULL across causes."}
      - {name: change_lower_95, data_type: double, description: '{{ doc("lower_95") }}'}
      - {name: change_upper_95, data_type: double, description: '{{ doc("upper_95") }}'}
      - {name: change_p_value, data_type: double, description: Two-sided test that b has no trend.}

  - name: aging_heterogeneity
    description: >
      Tests of the heterogeneity hypothesis: one row for each series, cause and prediction that has
      four or more estimates.
    data_tests:
      - sound_table:
          arguments: {grain: [population, sex, subgroup, cause_scheme, cause, prediction]}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: "The cause, or all for all causes together; NULL in a test across the causes of a scheme."}
      - {name: prediction, data_type: varchar, description: "later_as_mortality_falls, or weaker_for_rarer_causes."}
      - {name: first_year, data_type: integer, description: '{{ doc("first_year") }}'}
      - {name: last_year, data_type: integer, description: '{{ doc("last_year") }}'}
      - {name: estimates, data_type: integer, description: "Number of years, or of causes, in the regression."}
      - {name: slope, data_type: double, description: "Years of deceleration age per halving of rate_at_80, or slowing_at_90 per doubling. The hypothesis expects it positive."}
      - {name: lower_95, data_type: double, description: '{{ doc("lower_95") }}'}
      - {name: upper_95, data_type: double, description: '{{ doc("upper_95") }}'}
      - {name: p_value, data_type: double, description: Two-sided test that the slope is zero.}
      - {name: verdict, data_type: varchar, description: "supported, contradicted or undecided, by the 95% interval."}

  - name: aging_by_segment
    description: >
      Aging within each segment of the trend in life expectancy: one row for each series, cause and
      segment that has a sound fit.
    data_tests:
      - sound_table:
          arguments: {grain: [population, sex, subgroup, cause_scheme, cause, segment]}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: segment, data_type: integer, description: Number of the segment in life_expectancy_segments.}
      - {name: first_year, data_type: integer, description: '{{ doc("first_year") }}'}
      - {name: last_year, data_type: integer, description: '{{ doc("last_year") }}'}
      - {name: life_expectancy_slope, data_type: double, description: "Gain in life expectancy within the segment, in years per calendar year."}
      - {name: years_fitted, data_type: integer, description: Years in the segment whose fit has the status ok; the means are over these.}
      - {name: mean_b, data_type: double, description: "Mean individual rate of aging, per year of age."}
      - {name: mean_empirical_lar, data_type: double, description: "Mean observed aging rate from the start age to 95, per year of age."}
      - {name: mean_model_lar, data_type: double, description: "Mean fitted aging rate over the same cells, per year of age."}
      - {name: years_decelerating, data_type: integer, description: Years that have an age of deceleration.}
      - {name: mean_deceleration_age, data_type: double, description: "Mean age of deceleration, in years."}
      - {name: deceleration_age_slope, data_type: double, description: "Its linear trend, in years per calendar year; NULL with fewer than three years."}
