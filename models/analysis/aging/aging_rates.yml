models:
  - name: aging_rates
    description: >
      Observed and fitted life-table aging rates, d ln m / dx: one row for each series, cause, year
      and age from the start age.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause, year, age]
        warn_unsupported: false
    data_tests: [sound_table]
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
      - {name: evaluated_at, data_type: double, description: "Exact age, in years, that the interval's rate stands for."}
      - {name: death_rate, data_type: double, description: '{{ doc("death_rate") }}'}
      - {name: fitted_rate, data_type: double, description: "The law's average over the interval, close to its value at evaluated_at, in deaths per person-year."}
      - {name: survival, data_type: double, description: Share alive at evaluated_at of those at the start age; NULL for the closed form.}
      - {name: fit_status, data_type: varchar, description: The status of the fit in aging_fits; the same as status.}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
