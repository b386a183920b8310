name: own_project
version: 1.0.0
profile: own_project

flags:
  send_anonymous_usage_stats: false
  require_ref_searches_node_package_before_root: true  # your models may have the names of Mortalis's

vars:
  mortalis:
    schema_prefix: mortalis_  # its tables go to mortalis_main, clear of yours
    data: []  # your files; with no input at all, the simulated demo is built
    input_tables: []  # your own models (name) or sources (source.table), read as input
