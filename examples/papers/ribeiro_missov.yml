# Ribeiro and Missov: mortality deceleration by cause of death, and its link to life expectancy.
# Give deaths and exposure by age, best to 95 or over, and deaths by ICD code.
cause_schemes: [eight]
aging_forms: [closed]
aging_start_age: 65
segments_first_year: 1950
max_breaks: 3
forecast_models: []
