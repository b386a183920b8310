models:
  - name: dim_subgroup
    description: One row for each subgroup, with its place from the worst off to the best off.
    data_tests:
      - sound_table: {arguments: {grain: [subgroup]}}
    columns:
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: label, data_type: varchar, description: The name to show.}
      - {name: sort_order, data_type: integer, description: 'The order to show: all, the ranked ones, then the rest.'}
      - {name: subgroup_rank, data_type: integer, description: '1 is the worst off. NULL for all, unknown and unordered subgroups.'}
      - {name: direction, data_type: varchar, description: 'Which end has rank 1, and whether that is known or assumed.'}

  - name: subgroup_profiles
    description: One row for each subgroup and year, with its size, age and life expectancy.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, year]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: subgroup_rank, data_type: integer, description: 1 is the worst off; NULL if unordered or unknown.}
      - {name: deaths, data_type: double, description: '{{ doc("deaths") }}'}
      - {name: exposure, data_type: double, description: '{{ doc("exposure") }}'}
      - {name: population_share, data_type: double, description: "Share of all subgroups' exposure, from 0 to 1."}
      - {name: mean_age, data_type: double, description: "Mean age of those exposed, in years; an open interval counts as five years wide."}
      - {name: first_age, data_type: integer, description: The age at which life expectancy is measured.}
      - {name: life_expectancy, data_type: double, description: '{{ doc("life_expectancy") }}'}
      - {name: life_expectancy_se, data_type: double, description: "Its standard error, in years."}
      - {name: direction, data_type: varchar, description: "Which subgroup has rank 1, and whether that is known or assumed."}

  - name: inequality_indices
    description: "One row for each population, sex and year: how much longer the best off live than the worst off."
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, year, direction]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: year, data_type: integer, description: '{{ doc("year") }}'}
      - {name: direction, data_type: varchar, description: "Which subgroup has rank 1, and whether that is known or assumed."}
      - {name: first_age, data_type: integer, description: The age at which life expectancy is measured.}
      - {name: worst_off, data_type: varchar, description: The subgroup of lowest rank.}
      - {name: best_off, data_type: varchar, description: The subgroup of highest rank.}
      - {name: groups, data_type: integer, description: Number of ranked subgroups that have a life expectancy.}
      - {name: gap, data_type: double, description: "Life expectancy of the best off minus that of the worst off, in years."}
      - {name: gap_se, data_type: double, description: "Its standard error, in years."}
      - {name: gap_lower_95, data_type: double, description: "Lower bound of its 95% interval, in years."}
      - {name: gap_upper_95, data_type: double, description: "Upper bound of its 95% interval, in years."}
      - {name: slope_index, data_type: double, description: "Rise in fitted life expectancy from the very worst off to the very best off, in years."}
      - {name: slope_index_se, data_type: double, description: "Its standard error, in years."}
      - {name: slope_index_lower_95, data_type: double, description: "Lower bound of its 95% interval, in years."}
      - {name: slope_index_upper_95, data_type: double, description: "Upper bound of its 95% interval, in years."}
      - {name: relative_index, data_type: double, description: Fitted life expectancy of the very best off over that of the very worst off.}
      - {name: relative_index_lower_95, data_type: double, description: Lower bound of its 95% interval.}
      - {name: relative_index_upper_95, data_type: double, description: Upper bound of its 95% interval.}
      - {name: status, data_type: varchar, description: '{{ doc("status") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}

  - name: inequality_trends
    description: One row for each population, sex and measure of inequality, with its linear trend.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, measure, direction]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: measure, data_type: varchar, description: "gap or slope_index, as in inequality_indices."}
      - {name: direction, data_type: varchar, description: "Which subgroup has rank 1, and whether that is known or assumed."}
      - {name: first_year, data_type: integer, description: '{{ doc("first_year") }}'}
      - {name: last_year, data_type: integer, description: '{{ doc("last_year") }}'}
      - {name: years, data_type: integer, description: Number of years fitted.}
      - {name: mean, data_type: double, description: "The measure's mean over them, in years."}
      - {name: slope, data_type: double, description: "Its change, in years per calendar year; positive if the best off pull ahead."}
      - {name: slope_se, data_type: double, description: "The slope's standard error; NULL with fewer than three years."}
      - {name: lower_95, data_type: double, description: '{{ doc("lower_95") }}'}
      - {name: upper_95, data_type: double, description: '{{ doc("upper_95") }}'}

  - name: subgroup_improvement
    description: One row for each subgroup, period and age, with the yearly rise in life expectancy. Periods overlap.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, first_year, last_year, age]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: first_year, data_type: integer, description: '{{ doc("first_year") }}'}
      - {name: last_year, data_type: integer, description: '{{ doc("last_year") }}'}
      - {name: age, data_type: integer, description: '{{ doc("age") }}'}
      - {name: years, data_type: integer, description: Number of years in the period that have a life table.}
      - {name: yearly_gain, data_type: double, description: "Change from the first to the last of them, in years per calendar year."}
      - {name: yearly_trend, data_type: double, description: "Least-squares slope through all of them, in years per calendar year; less noisy."}

  - name: subgroup_cause_rates
    description: One row for each subgroup, cause, period and age band, with its death rate. Periods overlap.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, cause_scheme, cause, first_year, last_year, first_age]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: first_year, data_type: integer, description: '{{ doc("first_year") }}'}
      - {name: last_year, data_type: integer, description: '{{ doc("last_year") }}'}
      - {name: first_age, data_type: integer, description: First age of the band.}
      - {name: last_age, data_type: integer, description: Last age of the band; NULL if it is open.}
      - {name: deaths, data_type: double, description: '{{ doc("deaths") }}'}
      - {name: exposure, data_type: double, description: '{{ doc("exposure") }}'}
      - {name: death_rate, data_type: double, description: '{{ doc("death_rate") }}'}
      - {name: death_rate_se, data_type: double, description: "Its Poisson standard error, per person-year."}
      - {name: mortality_ratio, data_type: double, description: "Deaths over those expected at the rates of all subgroups together, age by age and year by year."}

  - name: affluence_profiles
    description: One row for each of a register's groups, before and from the freeze age. A figure with fewer than five people (or min_cell_deaths) behind it is NULL.
    data_tests:
      - sound_table: {arguments: {grain: [population, sex, subgroup, first_age]}}
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: first_age, data_type: integer, description: First age of the band.}
      - {name: last_age, data_type: integer, description: Last age of the band.}
      - {name: person_years, data_type: bigint, description: "People alive on 1 January, summed over the years; NULL under min_cell_deaths."}
      - {name: income_mean, data_type: double, description: "Mean of last year's income, in the base year's prices."}
      - {name: income_sd, data_type: double, description: Its standard deviation.}
      - {name: wealth_mean, data_type: double, description: "Mean of last year's wealth, shared between spouses, in the base year's prices."}
      - {name: wealth_sd, data_type: double, description: Its standard deviation.}
      - {name: affluence_mean, data_type: double, description: "Mean of the affluence index, in the base year's prices."}
      - {name: affluence_sd, data_type: double, description: Its standard deviation.}
      - {name: married_share, data_type: double, description: "Share married, from 0 to 1."}
      - {name: urban_share, data_type: double, description: "Share living in a city, from 0 to 1."}
      - {name: higher_education_share, data_type: double, description: "Share with higher education, from 0 to 1."}
