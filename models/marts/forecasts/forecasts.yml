models:
  - name: forecast_fits
    description: >
      One row for each series and model: how well it fits, or why there is no forecast. A joint
      fit repeats its figures for each member.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, cause_scheme, cause, model]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: model, data_type: varchar, description: '{{ doc("model") }}'}
      - {name: first_year, data_type: integer, description: '{{ doc("first_year") }}'}
      - {name: last_year, data_type: integer, description: '{{ doc("last_year") }}'}
      - {name: first_age, data_type: integer, description: "Start of the first age interval fitted, in years."}
      - {name: last_age, data_type: integer, description: "Start of the last age interval fitted, in years."}
      - {name: deviance, data_type: double, description: "Deviance of the fitted deaths; NULL if the model fits none."}
      - {name: log_likelihood, data_type: double, description: '{{ doc("log_likelihood") }}'}
      - {name: parameters, data_type: integer, description: "Number of free parameters."}
      - {name: cells, data_type: integer, description: "Number of cells of age and year that carry weight."}
      - {name: explained_variance, data_type: double, description: "Share of the log rates' variance about each age's mean that the fit explains."}
      - {name: iterations, data_type: integer, description: "Number of steps that an iterative fit took."}
      - {name: aic, data_type: double, description: "Akaike's information criterion; lower is better, on the same cells."}
      - {name: bic, data_type: double, description: "Bayesian information criterion; lower is better, on the same cells."}
      - {name: options, data_type: varchar, description: "The model's options as used, in JSON."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}

  - name: forecast_parameters
    description: >
      One row for each estimate of a forecasting model. Where the loadings do not nearly cancel,
      bx sums to 1.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, cause_scheme, cause, model, parameter, age, year]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: model, data_type: varchar, description: '{{ doc("model") }}'}
      - {name: parameter, data_type: varchar, description: "ax, bx, kt, drift, sigma, or another name from the formula of the model."}
      - {name: age, data_type: integer, description: "Start of the age interval, in years; NULL if the parameter has no age."}
      - {name: year, data_type: integer, description: "Calendar year, or year of birth for gc; NULL if the parameter has no year."}
      - {name: estimate, data_type: double, description: "The estimate, on the scale of the formula: for most models, of log rates."}
      - {name: std_error, data_type: double, description: "Standard error of the estimate; NULL if the method gives none."}
      - {name: lower_95, data_type: double, description: '{{ doc("lower_95") }}'}
      - {name: upper_95, data_type: double, description: '{{ doc("upper_95") }}'}

  - name: forecast_rates
    description: >
      One row for each series, model, forecast year and age. Causes sum to all causes, and a roll-
      up is the mean of its members.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, cause_scheme, cause, model, year, age]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: model, data_type: varchar, description: '{{ doc("model") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: age, data_type: integer, description: '{{ doc("age") }}'}
      - {name: age_width, data_type: integer, description: '{{ doc("age_width") }}'}
      - {name: death_rate, data_type: double, description: '{{ doc("death_rate") }}'}
      - {name: lower_80, data_type: double, description: '{{ doc("lower_80") }}'}
      - {name: upper_80, data_type: double, description: '{{ doc("upper_80") }}'}
      - {name: lower_95, data_type: double, description: '{{ doc("lower_95") }}'}
      - {name: upper_95, data_type: double, description: '{{ doc("upper_95") }}'}
      - {name: interval_kind, data_type: varchar, description: '{{ doc("interval_kind") }}'}
      - {name: death_probability, data_type: double, description: "Probability of dying of this cause within one year, with the other causes competing."}
      - {name: unreconciled_rate, data_type: double, description: "The model's own rate for this series, before sums were made to hold; per person-year."}
      - {name: improvement_rate, data_type: double, description: "Fall in the rate since the year before, as a share of that year's rate; NULL in the first year."}
      - {name: exposure, data_type: double, description: "Latest observed exposure, in person-years: the weight in roll-ups and the size of Poisson noise."}

  - name: forecast_life_expectancy
    description: >
      One row for each series, model, forecast year and age: period life expectancy, with bounds
      from whole simulated paths.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, model, year, age]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: model, data_type: varchar, description: '{{ doc("model") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: age, data_type: integer, description: '{{ doc("age") }}'}
      - {name: life_expectancy, data_type: double, description: '{{ doc("life_expectancy") }}'}
      - {name: lower_80, data_type: double, description: '{{ doc("lower_80") }}'}
      - {name: upper_80, data_type: double, description: '{{ doc("upper_80") }}'}
      - {name: lower_95, data_type: double, description: '{{ doc("lower_95") }}'}
      - {name: upper_95, data_type: double, description: '{{ doc("upper_95") }}'}
      - {name: interval_kind, data_type: varchar, description: '{{ doc("interval_kind") }}'}

  - name: forecast_residuals
    description: >
      One row for each cell that a forecasting model fitted.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, cause_scheme, cause, model, year, age]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: model, data_type: varchar, description: '{{ doc("model") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: age, data_type: integer, description: '{{ doc("age") }}'}
      - {name: fitted_rate, data_type: double, description: "Fitted deaths per person-year."}
      - {name: residual, data_type: double, description: "Deviance residual: positive where more died than fitted, and near standard normal if the model is right."}

  - name: forecast_cohorts
    description: >
      Cohort life expectancy and annuities, through observed and forecast years. One row for each
      series, model, year and age: every age in the first forecast year, else the first age and
      50, 55, ... 90.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, model, year, age]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: model, data_type: varchar, description: '{{ doc("model") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: age, data_type: integer, description: "Exact age at the start of the year."}
      - {name: birth_year, data_type: integer, description: "The year less the age."}
      - {name: cohort_life_expectancy, data_type: double, description: "Expected remaining years of life, at the rates that the cohort meets as it ages."}
      - {name: lower_80, data_type: double, description: '{{ doc("lower_80") }}'}
      - {name: upper_80, data_type: double, description: '{{ doc("upper_80") }}'}
      - {name: lower_95, data_type: double, description: '{{ doc("lower_95") }}'}
      - {name: upper_95, data_type: double, description: '{{ doc("upper_95") }}'}
      - {name: interest_rate, data_type: double, description: "Yearly rate of discount, as a fraction."}
      - {name: annuity, data_type: double, description: "Present value of 1 a year for life, paid in advance."}
      - {name: annuity_lower_80, data_type: double, description: "Lower bound of the annuity's 80% interval."}
      - {name: annuity_upper_80, data_type: double, description: "Upper bound of the annuity's 80% interval."}
      - {name: annuity_lower_95, data_type: double, description: "Lower bound of the annuity's 95% interval."}
      - {name: annuity_upper_95, data_type: double, description: "Upper bound of the annuity's 95% interval."}
      - {name: annuity_995, data_type: double, description: "The value that the annuity exceeds with probability 0.5%."}
      - {name: interval_kind, data_type: varchar, description: '{{ doc("interval_kind") }}'}
      - {name: share_beyond_horizon, data_type: double, description: "Share of the cohort alive when the forecast ends; they are given its last year's rates."}

  - name: forecast_paths
    description: >
      Simulated paths of all-cause rates, without Poisson noise: one row for each series, model,
      path, year and age. Empty unless forecast_saved_paths is set.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, model, path, year, age]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: model, data_type: varchar, description: '{{ doc("model") }}'}
      - {name: path, data_type: integer, description: "Number of the path, from 1."}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: age, data_type: integer, description: '{{ doc("age") }}'}
      - {name: death_rate, data_type: double, description: '{{ doc("death_rate") }}'}

  - name: forecast_cause_shares
    description: >
      One row for each series, cause, model and forecast year: the cause's share of deaths, and
      its part in the gain in life expectancy.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, cause_scheme, cause, model, year]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: model, data_type: varchar, description: '{{ doc("model") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: share_of_deaths, data_type: double, description: "Share of the year's life-table deaths that are from this cause: the lifetime risk of dying of it."}
      - {name: base_year, data_type: integer, description: "The first forecast year, from which the gain is measured."}
      - {name: life_expectancy_gain, data_type: double, description: "The cause's part in the change in life expectancy at the first age since base_year, in years, by Arriaga's method."}

  - name: forecast_crossings
    description: >
      One row for each year in which the forecast life expectancy of one series overtakes that of
      another which differs from it only in sex, subgroup or population.
    data_tests:
      - sound_table: {arguments: {grain: [model, population, sex, subgroup, overtaken_population, overtaken_sex, overtaken_subgroup, year]}}
    columns:
      - {name: model, data_type: varchar, description: '{{ doc("model") }}'}
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: overtaken_population, data_type: varchar, description: "The population of the series that is overtaken."}
      - {name: overtaken_sex, data_type: varchar, description: "The sex of the series that is overtaken."}
      - {name: overtaken_subgroup, data_type: varchar, description: "The subgroup of the series that is overtaken."}
      - {name: year, data_type: integer, description: "First forecast year in which the series is ahead, after being behind."}
      - {name: age, data_type: integer, description: "Age at which life expectancy is compared: the first."}
      - {name: life_expectancy, data_type: double, description: '{{ doc("life_expectancy") }}'}

  - name: dim_model
    description: >
      One row for each forecasting model, whether or not it was fitted.
    data_tests:
      - sound_table: {arguments: {grain: [model]}}
    columns:
      - {name: model, data_type: varchar, description: "The name to give in forecast_models."}
      - {name: label, data_type: varchar, description: "Name for display."}
      - {name: family, data_type: varchar, description: "combined, single, cohort, coherent, cause or multinomial."}
      - {name: description, data_type: varchar, description: "What the model does."}
      - {name: sort_order, data_type: integer, description: "Position in a list of models, from 1."}
