models:
  - name: multinomial_diagnostics
    description: >
      One row for each series that a multinomial model fitted: how its uncertainty was drawn, and
      whether that run converged. R-hat and the effective sizes are the series' own; the other
      figures are those of the joint fit. Empty unless forecast_models names a multinomial model.
    constraints:
      - type: primary_key
        columns: [population, sex, subgroup, cause_scheme, cause, model]
        warn_unsupported: false
    data_tests: [sound_table]
    columns:
      - {name: population, data_type: varchar, description: '{{ doc("population") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("sex") }}'}
      - {name: subgroup, data_type: varchar, description: '{{ doc("subgroup") }}'}
      - {name: cause_scheme, data_type: varchar, description: '{{ doc("cause_scheme") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("cause") }}'}
      - {name: model, data_type: varchar, description: '{{ doc("model") }}'}
      - {name: uncertainty, data_type: varchar, description: "How the parameters were drawn: hessian, bootstrap, metropolis or nuts."}
      - {name: has_priors, data_type: boolean, description: "Whether parameters and forecasts rest on the priors, not on the likelihood alone."}
      - {name: base_deviance, data_type: double, description: "Deviance of the fit that the draws surround; with priors it exceeds that in forecast_fits."}
      - {name: chains, data_type: integer, description: "Number of Markov chains; NULL for independent draws."}
      - {name: draws, data_type: integer, description: "Number of draws in all chains, after warm-up and before thinning."}
      - {name: r_hat, data_type: double, description: "Largest rank-normalised split R-hat of the series' fitted probabilities; under 1.01 is converged."}
      - {name: ess_bulk, data_type: double, description: "Least effective number of draws for the centre of a fitted probability; over 400 is enough."}
      - {name: ess_tail, data_type: double, description: "Least effective number of draws for its 5% and 95% quantiles; over 400 is enough."}
      - {name: divergences, data_type: integer, description: "Number of NUTS transitions that diverged after warm-up; NULL for other methods."}
      - {name: acceptance, data_type: double, description: "Mean probability that a chain accepted a move; NULL for independent draws."}
      - {name: status, data_type: varchar, description: "ok, or unconverged: the forecast is published, but its bounds are in doubt."}
      - {name: reason, data_type: varchar, description: "What has not converged, and the remedy; else NULL."}
      - {name: is_reliable, data_type: boolean, description: '{{ doc("is_reliable") }}'}
