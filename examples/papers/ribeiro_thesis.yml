# Ribeiro (2015): longevity, rates of aging and compositional forecasts, by cause of death.
# Give deaths and exposure by age, best to 95 or over, and deaths by ICD code.
cause_schemes: [eight]
frozen_from_age: 65
frozen_at_year: 1950
# Chapter 3 compares causes with cohort_survival; chapter 4 takes aging rates from the closed form.
aging_forms: [closed, cohort_survival]
aging_start_age: 65
aging_evaluate_at: start
segments_first_year: 1950
forecast_models: [coda]
forecast_horizon: 30
forecast_options:
  coda: {decrement: multiple, rank: 3}
