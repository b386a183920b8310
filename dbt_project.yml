name: mortalis
version: 0.2.0
profile: mortalis
require-dbt-version: [">=1.11.0", "<1.12.0"]
test-paths: [tests/dbt]

flags:
  send_anonymous_usage_stats: false

on-run-start:
  - "{{ mortalis.prepare_sources() }}"

# The layers, in order. A model refs only its own layer and those above it.
models:
  mortalis:
    +materialized: mortalis_table
    +access: public
    +persist_docs: {relation: true, columns: true}
    +contract: {enforced: true, alias_types: false}
    staging:
      +schema: staging
      +access: protected
      +materialized: mortalis_view
      +persist_docs: {relation: false, columns: false}
      +contract: {enforced: false}
    # Working models are not published, and may change between versions.
    harmonise: &working
      +schema: intermediate
      +access: protected
      +persist_docs: {relation: false, columns: false}
      +contract: {enforced: false}
    core:
      working: *working
    analysis:
      aging: {working: *working}
      backtests: {working: *working}
      forecasts: {working: *working}
      inequality: {working: *working}
      longevity: {working: *working}
    bi:
      +schema: bi
      +materialized: mortalis_view

seeds:
  mortalis:
    +schema: seeds
    +post-hook: "{{ mortalis.sign(this) }}"

# Written by `python -m scripts.reference` from python_udfs/mortalis/settings/schema.
vars:
  # Input
  data: []  # files, folders and archives to read; none reuses those of the last build
  files: {}  # per file or pattern, what overrides the readers' guesses
  input_tables: []  # in a dbt project, your own models (name) or sources (source.table) to read as input

  # Facts and causes
  open_age: null  # pools the ages from this one into the open interval
  age_grid: common  # common or yearly: whether a series' years meet on one age grid
  source_precedence: []  # sources to prefer, in order, where two cover one series and year
  cause_schemes: [eight]  # groupings of causes to build
  cause_scheme_files: []  # CSV files of ranges that define schemes of your own
  comparability_ratios: published  # published, estimated, none, or the path of a CSV of ratios
  redistribute_ill_defined: false  # spreads deaths of ill-defined cause over the other causes

  # Registers and subgroups
  income_weight: 15  # the affluence index is wealth + income_weight * income
  affluence_groups: 10  # number of equal groups
  affluence_freeze_age: 67  # from this age a person keeps their group
  affluence_ages: [51, 95]  # first and last age counted
  affluence_merged_groups: []  # runs of groups to merge, such as [[1, 2]], or for one sex {male: [[1, 2]]}
  amount_bands: []  # limits between bands of pension amount; with none, affluence_groups equal bands
  price_base_year: 2000  # amounts are deflated to this year's prices
  missing_amounts: mean  # mean or positive_mean: a person's own amounts that fill a missing one
  subgroup_order: []  # subgroup labels from the worst off to the best off
  inequality_periods: []  # further [first, last] years to summarise, beside the whole span and its halves
  inequality_ages: [51, 68, 80]  # first ages of the bands for cause rates by subgroup
  min_cell_deaths: 0  # publishes no cell with fewer deaths than this

  # Life tables
  infant_rule: andreev_kingkade  # andreev_kingkade, coale_demeny or none: the rule for the time lived by infants who die
  old_age_smoothing: kannisto  # kannisto smooths the oldest ages and spreads a low open group; none is the textbook table
  within_interval: hmd  # hmd, constant_hazard or demography: how deaths fall within an age interval
  pooled_years: 1  # width of the moving window of years pooled into each life table, for small populations
  frozen_from_age: 65  # the counterfactual freezes rates from this age
  frozen_at_year: 1950  # the counterfactual freezes rates at this year's, or at a series' nearest
  comparisons: []  # further pairs to decompose, such as [{name: gap, from: {population: DNK}, to: {population: SWE}}]
  max_breaks: 3  # most breaks in a trend of life expectancy

  # Aging, smoothing, trends and expected deaths
  aging_forms: [closed]  # forms of the law to fit: closed, cohort_survival, period_survival, shared_frailty
  aging_start_age: 65  # first age fitted
  aging_evaluate_at: middle  # middle: a rate is the law's average over its age group; start: the law at its first age
  aging_on_smoothed: false  # fits the smoothed surface instead of observed deaths
  smoothing_criterion: bic  # bic or aic: chooses the P-spline penalties
  segments_first_year: null  # first year of life_expectancy_segments and aging_by_segment; by default each series' own
  segments_last_year: null  # their last year
  segments_skip_shocks: true  # leaves years far below the trend, such as wars and pandemics, out of the segments
  reference_populations: []  # populations or published tables that give the expected deaths in actual_vs_expected; `all` stands for all populations together
  expected_age_bands: [0, 20, 40, 50, 60, 70, 80, 90]  # first ages of the bands in actual_vs_expected
  small_area_deaths: 1000  # small_area_longevity is filled if some series has fewer deaths than this in a usual year; 0 leaves it empty

  # Forecasts
  forecast_models: [ensemble, lee_carter]  # models to fit; a costly one runs only when named
  forecast_horizon: 30  # years ahead
  forecast_first_year: 1950  # first year fitted; null is the earliest
  forecast_last_year: null  # last year fitted; null is the latest
  forecast_intervals: observed  # observed, underlying or classic: what the bounds are bounds for
  forecast_options: {}  # per model: ages, years, jump-off, drift window and more
  forecast_paths: 500  # simulated paths behind each interval
  forecast_saved_paths: 0  # paths of each all-cause forecast to publish in forecast_paths
  forecast_levels: []  # levels in percent, such as [50, 90], of further intervals to publish in forecast_bounds
  forecast_top_age: null  # age, such as 120, to which forecasts are carried on by single ages; null keeps the data's
  index_models_for: main  # indices to test in index_models: all, none, or main, those of whole populations and of multinomial and ARIMA fits
  annuity_payments: 1  # payments a year of an annuity: 1, 2, 4 or 12
  annuity_timing: advance  # advance or arrears: when an annuity is paid
  coherent_over: sex  # subgroup, sex or population: the series that a coherent model fits together
  interest_rate: 0.02  # yearly rate at which annuities are discounted
  multinomial_uncertainty: hessian  # hessian, bootstrap, metropolis or nuts: how a multinomial fit's parameters are drawn

  # Backtests, shocks and scenarios
  backtest_origins: null  # years from which backtests forecast; null picks two, [] turns backtests off
  backtest_horizon: 10  # years scored after each origin
  shock_years: null  # years to treat as passing shocks; null detects them, [] allows none
  scenarios: {}  # views of your own, by name; each lands in the forecast tables as a model

  # Computation
  memory_limit: null  # DuckDB's memory limit, such as 4GB; past it, work spills. null fits it to the input
  seed: 1  # starts every simulation; the same seed gives the same tables
  scheduler: null  # address of a Dask scheduler that computes the UDFs' batches
  schema_prefix: ''  # in a dbt project, starts the name of each of Mortalis's schemas, as in mortalis_raw
