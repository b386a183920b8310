name: own_project
version: 1.0.0
profile: own_project

flags:
  send_anonymous_usage_stats: false

vars:
  data: []  # your files; none builds the simulated demo
