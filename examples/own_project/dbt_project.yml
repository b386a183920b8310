name: own_project
version: 1.0.0
profile: own_project

flags:
  send_anonymous_usage_stats: false

vars:
  mortalis:
    schema_prefix: mortalis_  # its tables go to mortalis_main, clear of yours
    data: []  # your files; with no input at all, the simulated demo is built
    input_tables: []  # your own models (name) or sources (source.table), read as input
