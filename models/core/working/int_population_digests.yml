models:
  - name: int_population_digests
    description: >
      The size of each population's series, and a digest of them, kept so that a rebuild fits only
      the populations whose series have changed.
    config: {tags: [kept], contract: {enforced: true, alias_types: false}}
    columns:
      - {name: population, data_type: varchar, description: "The population."}
      - {name: cells, data_type: bigint, description: "Its rows in the series, causes included."}
      - {name: digest, data_type: varchar, description: "Changes with any of those rows."}
