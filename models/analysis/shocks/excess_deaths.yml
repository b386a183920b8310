models:
  - name: excess_deaths
    description: >
      Deaths at all ages in each shock year, against those that the ensemble expects from the
      ordinary years before the shock. Roll-ups are series of their own.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, year]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: deaths, data_type: double, description: '{{ doc("deaths") }}'}
      - {name: expected_deaths, data_type: double, description: "Forecast rates times observed exposure, summed over ages."}
      - {name: expected_lower_80, data_type: double, description: "Lower bound of the 80% interval for deaths without the shock."}
      - {name: expected_upper_80, data_type: double, description: "Upper bound of the 80% interval for deaths without the shock."}
      - {name: expected_lower_95, data_type: double, description: "Lower bound of the 95% interval for deaths without the shock."}
      - {name: expected_upper_95, data_type: double, description: "Upper bound of the 95% interval for deaths without the shock."}
      - {name: excess_deaths, data_type: double, description: "Observed less expected deaths."}
      - {name: excess_lower_80, data_type: double, description: "Lower bound of the 80% interval for excess deaths."}
      - {name: excess_upper_80, data_type: double, description: "Upper bound of the 80% interval for excess deaths."}
      - {name: excess_lower_95, data_type: double, description: "Lower bound of the 95% interval for excess deaths."}
      - {name: excess_upper_95, data_type: double, description: "Upper bound of the 95% interval for excess deaths."}
      - {name: relative_excess, data_type: double, description: "Excess over expected deaths; 0.1 is 10%."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
