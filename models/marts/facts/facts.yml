models:
  - name: fct_mortality
    description: >
      Deaths from all causes and the exposure to them. Rows are disjoint, so any sum is right.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, year, age]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: age, data_type: integer, description: '{{ doc("age") }}'}
      - {name: age_width, data_type: integer, description: '{{ doc("age_width") }}'}
      - {name: deaths, data_type: double, description: '{{ doc("deaths") }}'}
      - {name: exposure, data_type: double, description: 'Exposure to risk, in person-years; NULL if the input has none.'}
      - {name: death_rate, data_type: double, description: 'Deaths per person-year; NULL without exposure.'}
      - {name: source, data_type: varchar, description: 'The kind of file that gave the deaths: hmd, who, counts, register and so on.'}

  - name: fct_cause_mortality
    description: >
      Deaths by cause. Within one scheme rows are disjoint, and the causes sum to fct_mortality.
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
      - {name: age_width, data_type: integer, description: '{{ doc("age_width") }}'}
      - {name: deaths, data_type: double, description: 'Number of deaths, after every adjustment; may be fractional.'}
      - {name: deaths_unadjusted, data_type: double, description: "Number of deaths in the cause's own source, with unknown ages and sexes spread and nothing else changed."}
      - {name: exposure, data_type: double, description: 'Exposure to risk, in person-years, repeated for each cause; NULL if the input has none.'}
      - {name: death_rate, data_type: double, description: 'Deaths per person-year; NULL without exposure.'}
      - {name: icd_revision, data_type: integer, description: 'The ICD revision that the deaths were coded in; NULL for labels.'}
      - {name: cause_age, data_type: integer, description: "Start of the age group in which the source gives causes, in years; a cause's share is the same throughout it."}

  - name: dim_cause
    description: The causes of each scheme that was built, with their place in the hierarchy of chapters.
    data_tests:
      - sound_table: {arguments: {grain: [cause_scheme, cause]}}
    columns:
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: label, data_type: varchar, description: 'A name for charts.'}
      - {name: sort_order, data_type: integer, description: 'Position within the scheme, from 1.'}
      - {name: chapter, data_type: varchar, description: 'The cause of the scheme chapter that holds this one; NULL if it spans several.'}
      - {name: high, data_type: varchar, description: 'The cause of the scheme high that holds this one; NULL if it spans several.'}
      - {name: superhigh, data_type: varchar, description: 'The cause of the scheme superhigh that holds this one; NULL if it spans several.'}

  - name: cause_breaks
    description: >
      Each cause's jump against its trend at each change of ICD revision, before any comparability
      ratio. Where is_break holds, the years before and after are not comparable.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, cause_scheme, cause, year]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: year, data_type: integer, description: 'First calendar year of the new revision.'}
      - {name: from_revision, data_type: integer, description: 'The ICD revision before the change.'}
      - {name: to_revision, data_type: integer, description: 'The ICD revision after the change.'}
      - {name: ratio, data_type: double, description: 'Deaths under the new revision over those under the old; 1 is no jump.'}
      - {name: lower_95, data_type: double, description: '{{ doc("lower_95") }}'}
      - {name: upper_95, data_type: double, description: '{{ doc("upper_95") }}'}
      - {name: is_break, data_type: boolean, description: 'Whether the interval excludes 1.'}
      - {name: years_fitted, data_type: integer, description: 'Number of years in the trend, both sides together.'}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}

  - name: ill_defined_shares
    description: >
      Deaths coded to symptoms, senility or an unknown cause, before any redistribution: a measure
      of how well causes are certified. Empty when min_cell_deaths is set.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, year, age]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: age, data_type: integer, description: '{{ doc("age") }}'}
      - {name: age_width, data_type: integer, description: '{{ doc("age_width") }}'}
      - {name: deaths, data_type: double, description: 'Number of deaths from all causes.'}
      - {name: ill_defined_deaths, data_type: double, description: 'Number of deaths of ill-defined cause.'}
      - {name: ill_defined_share, data_type: double, description: 'Their share of all deaths, from 0 to 1; NULL with no deaths.'}
