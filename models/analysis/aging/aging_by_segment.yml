models:
  - name: aging_by_segment
    description: >
      Aging within each segment of the trend in life expectancy: one row for each series, cause and
      segment that has a fit.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause, segment]
        warn_unsupported: false
    data_tests: [sound_table]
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
      - {name: mean_empirical_deceleration_age, data_type: double, description: "Mean age at which the observed aging rate peaks, in years."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
