models:
  - name: small_area_longevity
    description: >
      Life expectancy that borrows strength from the other areas and years, with ranks: one row for each series and
      year. It is empty unless some series has few deaths and there are others to borrow from.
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
      - {name: first_age, data_type: integer, description: "First age of the area's data, in years."}
      - {name: life_expectancy, data_type: double, description: "Remaining years of life at first_age, at the area's underlying rates of that year."}
      - {name: life_expectancy_se, data_type: double, description: "Its posterior standard deviation, in years."}
      - {name: lower_95, data_type: double, description: '{{ doc("lower_95") }}'}
      - {name: upper_95, data_type: double, description: '{{ doc("upper_95") }}'}
      - {name: own_weight, data_type: double, description: "From 0 to 1: how much of the estimate comes from the area's own deaths rather than from the other areas."}
      - {name: direct_life_expectancy, data_type: double, description: "The figure in longevity, from the area's own counts alone."}
      - {name: direct_lower_95, data_type: double, description: "Its lower 95% bound."}
      - {name: direct_upper_95, data_type: double, description: "Its upper 95% bound."}
      - {name: direct_status, data_type: varchar, description: "Its status."}
      - {name: rank, data_type: integer, description: "1 is the longest life of that sex and year, among the populations, or among the subgroups of one; NULL if not reliable."}
      - {name: rank_lower_95, data_type: integer, description: "The best rank within the 95% interval."}
      - {name: rank_upper_95, data_type: integer, description: "The worst rank within the 95% interval."}
      - {name: areas_ranked, data_type: integer, description: "Number of populations or subgroups ranked."}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
